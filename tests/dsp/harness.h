/* Runs the core's tests, and reports in the Test Anything Protocol.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/cpu.h"
#include "sound.h"

#include <math.h>
#include <upmix.h>

typedef struct Test {
  const char *name;
  void (*run) (void);
  struct Test *next;
} Test;

void test_register (Test *test);
/* Ends the test unless low <= value <= high. */
void test_expect (double value, double low, double high, const char *what,
    const char *file, int line);
/* Names the case in a loop, for the report of a failure. */
void test_case (const char *format, ...)
    __attribute__ ((format (printf, 1, 2)));

#define TEST(name) \
  static void test_##name (void); \
  __attribute__ ((constructor)) static void register_##name (void) \
  { \
    static Test test = { #name, test_##name }; \
    test_register (&test); \
  } \
  static void test_##name (void)

#define EXPECT_WITHIN(value, low, high) \
  test_expect (value, low, high, #value, __FILE__, __LINE__)
#define EXPECT(condition) EXPECT_WITHIN (!!(condition), 1, 1)
#define EXPECT_BELOW(value, high) EXPECT_WITHIN (value, -INFINITY, high)
#define EXPECT_ABOVE(value, low) EXPECT_WITHIN (value, low, INFINITY)
#define EXPECT_NEAR(value, wanted, margin) \
  EXPECT_WITHIN (value, (wanted) - (margin), (wanted) + (margin))

/* A loop over the builds of the kernels that this processor can run. */
#define FOR_BUILDS(cpu) \
  for (UpmixCpu cpu = UPMIX_CPU_PLAIN; (cpu) <= UPMIX_CPU_AVX512; (cpu)++) \
    if (test_case ("build %d", cpu), upmix_cpu_is_usable (cpu))

#define COUNT(array) ((int) (sizeof (array) / sizeof (array)[0]))

/* The defaults, changed by pairs such as "surround=1 frame-size=512". */
UpmixConfig config_of (UpmixKind kind, const char *settings);
#define MIXER(settings) config_of (UPMIX_KIND_MIXER, settings)
#define CENTER(settings) config_of (UPMIX_KIND_CENTER, settings)
#define UNMIXER(settings) config_of (UPMIX_KIND_UNMIXER, settings)
#define RATER(settings) config_of (UPMIX_KIND_INTELLIGIBILITY, settings)

/* An Upmix for sounds with that many channels. It ends with the test. */
Upmix *open_core (UpmixConfig *config, int channels);
/* Appends the output to `out`, whose frames count what is there so far. */
void push (Upmix *upmix, Sound in, Sound *out);
void finish (Upmix *upmix, UpmixEdge edge, Sound *out);
/* An empty sound with room for the output. */
Sound room_for (const UpmixConfig *config, size_t frames);

/* The whole of a sound through a new Upmix. */
Sound run (UpmixConfig config, Sound in);
/* All but the first and last half second. */
Sound settled (Sound sound);
/* A noise to the left of the centre, over a quieter one from all round. */
Sound music (size_t frames);
/* Runs the first half with one configuration and the rest with another. */
Sound run_changing (UpmixConfig before, UpmixConfig after, Sound in);
/* Checks that the size of the blocks does not change the output, and that the
 * latency is the most that is ever held back. */
void expect_blocks_agree (UpmixConfig config, Sound in);
/* Checks that each build of the kernels comes this close to the plain one. */
void expect_builds_agree (UpmixConfig config, Sound in, double decibels);
