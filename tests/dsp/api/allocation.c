/* The core allocates only at creation, and under 2 MB at 48 kHz.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "dummy_head.h"

#include <malloc.h>
#include <stdlib.h>

void *__libc_memalign (size_t alignment, size_t size);

static size_t allocated;
/* How many of the core's own allocations succeed before one fails. */
static long until_failure = -1;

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
  return until_failure-- == 0 ? NULL : memalign (alignment, size);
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

#define EVERYTHING \
  "surround-input=1 layout=15 speakers=0xc3f detect=1 dialogue-ratio=9 " \
  "fill=1 wrap=1 matrix-decode=2"

TEST (surround_input_and_alignment)
{
  expect_none_while_running (MIXER (EVERYTHING " channels=8"), 8);
  expect_none_while_running (MIXER ("align=1"), 2);
}

TEST (a_rating)
{
  UpmixConfig config = RATER ("report=1 report-interval=0");
  Sound in = sound_speech (SECONDS (2), 0.1, 1);
  UpmixBuffer from = upmix_buffer_interleaved (in.samples, UPMIX_FORMAT_F32, 1);
  Upmix *upmix = open_core (&config, 1);
  size_t before = allocated;
  UpmixIntelligibility result;

  upmix_process (upmix, &from, in.frames, NULL);
  upmix_drain (upmix, UPMIX_EDGE_END, NULL);
  EXPECT (upmix_read_intelligibility (upmix, &result, sizeof result));
  EXPECT_ABOVE (result.voice_share, 0.5);
  EXPECT_NEAR (allocated - before, 0, 0);
  open_core (&config, 12);
  EXPECT_WITHIN (allocated - before, 1e5, 2e6);
}

TEST (a_change_of_head)
{
  UpmixConfig config = BINAURAL ("speakers=0x3f true-peak=1 report=1");
  Sound in = sound_noise (2000, 6, 0.4, 1), out;
  Upmix *upmix = open_core (&config, 6);
  DummyHead dummy = dummy_head ();
  UpmixRenderer *renderers[2];
  UpmixHead *head;
  size_t before;

  out = room_for (&config, 2 * in.frames);
  upmix_head_create (&dummy.set, &head);
  for (int i = 0; i < 2; i++)
    upmix_renderer_create (head, &config, &renderers[i]);
  upmix_head_destroy (head);
  before = allocated;
  for (int i = 0; i < 2; i++) {
    EXPECT (upmix_swap_renderer (upmix, &renderers[i]) == UPMIX_OK);
    push (upmix, in, &out);
    finish (upmix, UPMIX_EDGE_SEAM, &out);
  }
  EXPECT_NEAR (allocated - before, 0, 0);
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

static void
expect_each_failure_is_reported (UpmixConfig config, int channels)
{
  config.channels = channels;
  for (long failing = 0;; failing++) {
    UpmixStatus status;
    Upmix *upmix;
    bool failed;

    until_failure = failing;
    status = upmix_create (&config, &upmix);
    failed = until_failure < 0;
    until_failure = -1;
    upmix_destroy (upmix);
    EXPECT (status == (failed ? UPMIX_ERROR_MEMORY : UPMIX_OK));
    EXPECT (failed ? !upmix : failing > 5);
    if (!failed)
      return;
  }
}

TEST (creation_fails_cleanly_wherever_memory_runs_out)
{
  UpmixConfig config =
      MIXER ("layout=6 speakers=0xc3f detect=1 center-source=2 format=1");

  for (; upmix_method_nick (config.method); config.method++)
    expect_each_failure_is_reported (config, 8);
  expect_each_failure_is_reported (MIXER (EVERYTHING), 8);
  expect_each_failure_is_reported (MIXER ("align=1"), 2);
  expect_each_failure_is_reported (CENTER (""), 2);
  expect_each_failure_is_reported (UNMIXER ("speakers=0x3f unmix-output=3"), 6);
  expect_each_failure_is_reported (BINAURAL ("speakers=0x3f"), 6);
  expect_each_failure_is_reported (RATER (""), 2);
}

TEST (so_do_heads_and_renderers)
{
  UpmixConfig config = BINAURAL ("rate=44100 channels=3 speakers=0xb");
  DummyHead dummy = dummy_head ();
  bool failed = true;

  for (long failing = 0; failed; failing++) {
    UpmixRenderer *renderer = NULL;
    UpmixStatus status;
    UpmixHead *head;

    until_failure = failing;
    status = upmix_head_create (&dummy.set, &head);
    if (head)
      status = upmix_renderer_create (head, &config, &renderer);
    failed = until_failure < 0;
    until_failure = -1;
    upmix_renderer_destroy (renderer);
    upmix_head_destroy (head);
    EXPECT (status == (failed ? UPMIX_ERROR_MEMORY : UPMIX_OK));
    EXPECT (failed ? !renderer : failing > 5);
  }
}
