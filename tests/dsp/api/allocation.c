/* The core allocates only at creation, and under 2 MB at 48 kHz.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

#include <malloc.h>
#include <stdlib.h>

void *__libc_memalign (size_t alignment, size_t size);

static size_t allocated;

/* FFTW's allocations come here too. */
void *
memalign (size_t alignment, size_t size)
{
  allocated += size;
  return __libc_memalign (alignment, size);
}

void *
aligned_alloc (size_t alignment, size_t size)
{
  return memalign (alignment, size);
}

void *
malloc (size_t size)
{
  return memalign (16, size);
}

/* Returns the bytes that creation took. */
static size_t
expect_none_while_running (UpmixConfig config, int channels)
{
  Sound in = sound_noise (3 * config.frame_size + 5000, channels, 0.4, 1), out;
  size_t before, created;
  Upmix *upmix;

  open_core (&config, channels); /* so that FFTW's planner exists */
  out = room_for (&config, 2 * in.frames);
  before = allocated;
  upmix = open_core (&config, channels);
  created = allocated;
  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_SEAM, &out);
  upmix_update (upmix, &config);
  push (upmix, in, &out);
  upmix_reset (upmix);
  EXPECT_NEAR (allocated - created, 0, 0);
  return created - before;
}

TEST (every_method_and_kind)
{
  UpmixConfig config = MIXER (
      "layout=6 lfe=2 match-loudness=1 true-peak=1 decorrelate=1 report=1");

  for (; upmix_method_nick (config.method); config.method++)
    EXPECT_WITHIN (expect_none_while_running (config, 2), 1e5, 2e6);
  EXPECT_WITHIN (expect_none_while_running (CENTER (""), 8), 1e5, 2e6);
  EXPECT_WITHIN (
      expect_none_while_running (UNMIXER ("speakers=0xc3f unmix-output=3"), 8),
      1e5, 2e6);
}

TEST (every_frame_size)
{
  UpmixConfig config = MIXER ("method=1");
  UpmixShape shape;

  for (config.frame_size = 32768; config.frame_size > 0;
       config.frame_size = shape.frame_size - 64) {
    upmix_config_shape (&config, &shape);
    test_case ("%d", shape.frame_size);
    expect_none_while_running (config, 2);
  }
}
