/* The stream's promises: length, timing, formats, seams and bad input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

#include <float.h>
#include <string.h>

TEST (a_click_keeps_its_time_at_every_frame_size)
{
  static const int sizes[] = { 0, 1, 64, 192, 512, 960, 1000, 1024, 4096,
    32768 };
  Sound in = sound_new (SECONDS (1.2), 2);

  AT (in, RATE, 0) = AT (in, RATE, 1) = 0.5f;
  for (int i = 0; i < COUNT (sizes); i++) {
    UpmixConfig config = MIXER ("");
    Sound out;

    test_case ("frame size %d", sizes[i]);
    config.frame_size = sizes[i];
    out = run (config, in);
    EXPECT_NEAR (AT (out, RATE, FC), 0.5 * M_SQRT2, 1e-3);
    EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
  }
}

TEST (first_and_last_frames_survive)
{
  static const size_t lengths[] = { 1, 10, 100, 1023, 1024, 1025, 2048, 5000 };

  for (int i = 0; i < COUNT (lengths); i++) {
    Sound in = sound_new (lengths[i], 2);

    test_case ("%zu frames", lengths[i]);
    AT (in, 0, 0) = AT (in, lengths[i] - 1, 1) = 0.5f;
    EXPECT_BELOW (
        sound_error (sound_fold_down (run (MIXER (""), in)), in), -100);
  }
  EXPECT (run (MIXER (""), sound_new (0, 2)).frames == 0);
}

TEST (block_size_does_not_matter_and_latency_is_the_worst_hold_back)
{
  expect_blocks_agree (MIXER (""), music (3 * 4097 * 7));
}

TEST (the_frame_follows_the_rate)
{
  static const int rates[] = { 8000, 11025, 16000, 22050, 32000, 44100, 48000,
    88200, 96000, 176400, 192000, 384000 };
  Sound in = music (40000);

  for (int i = 0; i < COUNT (rates); i++) {
    UpmixConfig config = MIXER ("");
    UpmixShape shape;

    test_case ("%d Hz", rates[i]);
    config.rate = rates[i];
    upmix_config_shape (&config, &shape);
    EXPECT_NEAR ((double) shape.frame_size / rates[i], 0.043, 0.0045);
    EXPECT_BELOW (sound_error (sound_fold_down (run (config, in)), in), -100);
  }
}

TEST (every_build_of_the_kernels_agrees_with_the_plain_one)
{
  UpmixConfig config = MIXER ("frame-size=960");
  Sound in = music (20001);

  for (config.method = 1; upmix_method_nick (config.method); config.method++)
    expect_builds_agree (config, in, -80);
}

TEST (bad_samples_count_as_silence)
{
  static const float bad[] = { NAN, INFINITY, -INFINITY, FLT_MAX, -1e10f };
  Sound clean = music (20000), dirty = sound_scale (clean, 1);

  for (int i = 0; i < COUNT (bad); i++) {
    AT (dirty, 3001 * i, i % 2) = bad[i];
    AT (clean, 3001 * i, i % 2) = 0;
  }
  for (int method = 0; upmix_method_nick (method); method++) {
    UpmixConfig config = MIXER ("");
    Upmix *upmix;
    Sound out = room_for (&config, dirty.frames);

    test_case ("%s", upmix_method_nick (method));
    config.method = method;
    upmix = open_core (&config, 2);
    push (upmix, dirty, &out);
    finish (upmix, UPMIX_EDGE_END, &out);
    EXPECT (upmix_bad_samples (upmix) == COUNT (bad));
    EXPECT (sound_equal (out, run (config, clean)));
  }
}

TEST (denormals_are_flushed_and_the_callers_mode_comes_back)
{
  volatile float tiny = FLT_MIN;
  Sound in = sound_noise (8192, 2, 1e-40, 1);

  EXPECT (sound_peak (in) > 0);
  EXPECT (sound_peak (run (MIXER (""), in)) == 0);
  EXPECT (tiny / 2 > 0);
}

TEST (a_reset_leaves_no_trace)
{
  Sound in = music (10000);

  for (int method = 0; upmix_method_nick (method); method++) {
    UpmixConfig config = MIXER ("layout=6");
    Sound out = room_for (&config, 30000);
    Upmix *upmix;

    test_case ("%s", upmix_method_nick (method));
    config.method = method;
    upmix = open_core (&config, 2);
    push (upmix, sound_noise (30000, 2, 0.5, 3), &out);
    upmix_reset (upmix);
    out.frames = 0;
    push (upmix, in, &out);
    finish (upmix, UPMIX_EDGE_END, &out);
    EXPECT (sound_equal (out, run (config, in)));
  }
}

static Sound
chord (size_t frames)
{
  return sound_mix (sound_pan (sound_sine (frames, 220, 0.2), 1, 1, 0), 1,
      sound_pan (sound_sine (frames, 233, 0.2), 1, -0.5, 0), 1);
}

/* A step of size s has a roughness of 3 s, so this bounds any at -70 dBFS. */
TEST (a_seam_does_not_click)
{
  Sound in = chord (RATE);

  for (size_t cut = 20000; cut < 21100; cut += 120) {
    for (int swap = 0; swap < 2; swap++) {
      UpmixConfig config = MIXER (""), other = MIXER ("frame-size=1024");
      Upmix *first = open_core (&config, 2);
      Upmix *second = swap ? open_core (&other, 2) : first;
      Sound out = room_for (&config, in.frames);

      test_case ("cut at %zu, swap %d", cut, swap);
      push (first, sound_slice (in, 0, cut), &out);
      finish (first, UPMIX_EDGE_SEAM, &out);
      if (swap)
        upmix_continue_from (second, first);
      push (second, sound_slice (in, cut, in.frames - cut), &out);
      finish (second, UPMIX_EDGE_END, &out);
      EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
      EXPECT_BELOW (sound_roughness (sound_slice (out, cut - 200, 400)), 1e-3);
    }
  }
}

TEST (gains_glide)
{
  UpmixConfig config = MIXER ("");
  Sound in = sound_pan (sound_sine (RATE, 220, 0.3), 1, 1, 0);
  Sound out = room_for (&config, in.frames);
  Upmix *upmix = open_core (&config, 2);

  push (upmix, sound_slice (in, 0, RATE / 2), &out);
  config.center = 0;
  config.front_gain = -6;
  EXPECT (upmix_update (upmix, &config) == UPMIX_OK);
  push (upmix, sound_slice (in, RATE / 2, RATE / 2), &out);
  out = sound_slice (out, RATE / 4, RATE / 2);
  EXPECT_BELOW (sound_roughness (out), 1e-3);
  out = sound_slice (out, 14400, 9600);
  EXPECT (sound_power (out, FC) == 0);
  EXPECT_NEAR (sound_level (out, FL), sound_level (in, 0) - 6, 0.05);
}

TEST (held_frames_can_be_taken_back)
{
  UpmixConfig config = MIXER ("");
  Sound in = music (7000), out = room_for (&config, 7000),
        back = sound_new (7000, 2);
  UpmixBuffer to = upmix_buffer_interleaved (back.samples, UPMIX_FORMAT_F32, 2);
  Upmix *upmix = open_core (&config, 2);

  push (upmix, in, &out);
  back.frames = upmix_take_back (upmix, &to);
  EXPECT (
      sound_equal (back, sound_slice (in, out.frames, in.frames - out.frames)));
}

TEST (a_bad_configuration_is_refused_by_name)
{
  UpmixConfig config = MIXER ("");
  Upmix *upmix = open_core (&config, 2), *none;

  config.surround = NAN;
  EXPECT (upmix_create (&config, &none) == UPMIX_ERROR_SETTING && !none);
  EXPECT (strcmp (upmix_config_fault (&config)->name, "surround") == 0);
  EXPECT (upmix_update (upmix, &config) == UPMIX_ERROR_SETTING);
  config = MIXER ("frame-size=512");
  EXPECT (upmix_update (upmix, &config) == UPMIX_ERROR_FIXED);
  config.rate = UPMIX_MIN_RATE - 1;
  EXPECT (strcmp (upmix_config_fault (&config)->name, "rate") == 0);
  config = MIXER ("channels=3");
  EXPECT (upmix_create (&config, &none) == UPMIX_ERROR_CHANNELS);
}

TEST (a_caller_with_a_shorter_struct_gets_defaults_for_the_rest)
{
  UpmixConfig old;
  Sound in = music (5000);

  memset (&old, 0xff, sizeof old);
  upmix_config_init (&old, offsetof (UpmixConfig, surround), UPMIX_KIND_MIXER);
  EXPECT (isnan (old.surround));
  EXPECT (sound_equal (run (old, in), run (MIXER (""), in)));
}
