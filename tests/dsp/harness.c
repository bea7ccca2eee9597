/* Runs the core's tests, and reports in the Test Anything Protocol.
 * Arguments pick the tests whose names contain them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Test *tests, **last_test = &tests;
static jmp_buf failure;
static char current_case[256];
static Upmix *opened[512];
static int opened_count;

void
test_register (Test *test)
{
  *last_test = test;
  last_test = &test->next;
}

void
test_case (const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it is, just above */
  vsnprintf (current_case, sizeof current_case, format, arguments);
  va_end (arguments);
}

void
test_expect (double value, double low, double high, const char *what,
    const char *file, int line)
{
  if (value >= low && value <= high)
    return;
  printf ("# %s:%d: %s is %g, not in [%g, %g] %s\n", file, line, what, value,
      low, high, current_case);
  longjmp (failure, 1);
}

UpmixConfig
config_of (UpmixKind kind, const char *settings)
{
  UpmixConfig config;

  upmix_config_init (&config, sizeof config, kind);
  while (*(settings += strspn (settings, " "))) {
    int length = (int) strcspn (settings, "=");
    const UpmixSetting *setting;
    char name[64], *end;

    snprintf (name, sizeof name, "%.*s", length, settings);
    setting = upmix_setting_find (name);
    EXPECT (setting);
    EXPECT (upmix_setting_set (
                setting, &config, strtod (settings + length + 1, &end))
        == UPMIX_OK);
    settings = end;
  }
  return config;
}

Upmix *
open_core (UpmixConfig *config, int channels)
{
  config->channels = channels;
  EXPECT (opened_count < COUNT (opened));
  EXPECT_WITHIN (
      upmix_create (config, &opened[opened_count]), UPMIX_OK, UPMIX_OK);
  return opened[opened_count++];
}

static UpmixBuffer
buffer_at (Sound sound, size_t frame)
{
  return upmix_buffer_interleaved (
      &AT (sound, frame, 0), UPMIX_FORMAT_F32, sound.channels);
}

void
push (Upmix *upmix, Sound in, Sound *out)
{
  UpmixBuffer from = buffer_at (in, 0), to = buffer_at (*out, out->frames);
  size_t promised = upmix_output_frames (upmix, in.frames);

  EXPECT (upmix_process (upmix, &from, in.frames, &to) == promised);
  out->frames += promised;
}

void
finish (Upmix *upmix, UpmixEdge edge, Sound *out)
{
  UpmixBuffer to = buffer_at (*out, out->frames);

  out->frames += upmix_drain (upmix, edge, &to);
}

Sound
room_for (const UpmixConfig *config, size_t frames)
{
  UpmixShape shape;
  Sound room;

  EXPECT (upmix_config_shape (config, &shape) == UPMIX_OK);
  room = sound_new (frames, shape.channels);
  room.speakers = shape.speakers;
  return sound_slice (room, 0, 0);
}

Sound
run (UpmixConfig config, Sound in)
{
  Upmix *upmix = open_core (&config, in.channels);
  Sound out = room_for (&config, in.frames);

  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  upmix_destroy (opened[--opened_count]);
  EXPECT (out.frames == in.frames);
  EXPECT (sound_is_finite (out));
  return out;
}

Sound
settled (Sound sound)
{
  return sound_slice (sound, SECONDS (0.5), sound.frames - SECONDS (1));
}

Sound
music (size_t frames)
{
  return sound_mix (sound_pan (sound_noise (frames, 1, 0.05, 1), 1, 0.6, 0), 1,
      sound_noise (frames, 2, 0.03, 2), 1);
}

Sound
run_changing (UpmixConfig before, UpmixConfig after, Sound in)
{
  Upmix *upmix = open_core (&before, in.channels);
  Sound out = room_for (&before, in.frames);
  size_t half = in.frames / 2;

  push (upmix, sound_slice (in, 0, half), &out);
  after.channels = in.channels;
  EXPECT (upmix_update (upmix, &after) == UPMIX_OK);
  push (upmix, sound_slice (in, half, in.frames - half), &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  return out;
}

void
expect_blocks_agree (UpmixConfig config, Sound in)
{
  static const size_t blocks[] = { 1, 7, 4097 };
  Sound whole = run (config, in);
  UpmixShape shape;

  upmix_config_shape (&config, &shape);
  for (int i = 0; i < COUNT (blocks); i++) {
    Upmix *upmix = open_core (&config, 2);
    Sound out = room_for (&config, in.frames);
    size_t worst = 0;

    for (size_t at = 0; at < in.frames; at += blocks[i]) {
      push (upmix, sound_slice (in, at, blocks[i]), &out);
      worst = fmax (worst, upmix_held_frames (upmix));
    }
    finish (upmix, UPMIX_EDGE_END, &out);
    EXPECT (sound_equal (out, whole));
    EXPECT_WITHIN (worst, blocks[i] == 1 ? shape.latency : 0, shape.latency);
  }
}

void
expect_builds_agree (UpmixConfig config, Sound in, double decibels)
{
  Sound plain;

  config.cpu = UPMIX_CPU_PLAIN;
  config.channels = in.channels;
  plain = run (config, in);
  for (config.cpu++; config.cpu <= UPMIX_CPU_AVX512; config.cpu++) {
    Upmix *upmix;

    test_case ("%s, build %d", upmix_method_nick (config.method), config.cpu);
    if (upmix_create (&config, &upmix) == UPMIX_ERROR_CPU) {
      EXPECT (config.cpu > UPMIX_CPU_BASELINE);
      continue;
    }
    upmix_destroy (upmix);
    EXPECT_BELOW (sound_error (run (config, in), plain), decibels);
  }
}

static bool
passes (const Test *test)
{
  current_case[0] = 0;
  if (setjmp (failure))
    return false;
  test->run ();
  return true;
}

int
main (int argc, char **argv)
{
  int count = 0, failed = 0;

  for (const Test *test = tests; test; test = test->next) {
    bool chosen = argc == 1, ok;

    for (int i = 1; i < argc; i++)
      chosen |= strstr (test->name, argv[i]) != NULL;
    if (!chosen)
      continue;
    ok = passes (test);
    failed += !ok;
    printf ("%s %d - %s\n", ok ? "ok" : "not ok", ++count, test->name);
    fflush (stdout);
    while (opened_count > 0)
      upmix_destroy (opened[--opened_count]);
    sound_free_all ();
  }
  printf ("1..%d\n", count);
  return failed > 0;
}
