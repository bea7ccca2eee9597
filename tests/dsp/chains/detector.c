/* Detection of stereo in surround.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

static Sound
padded_stereo (double seconds)
{
  return sound_widen (music (SECONDS (seconds)), 6, 1.5e-5);
}

#define DETECTING(settings) MIXER ("speakers=63 detect=1 " settings)

TEST (stereo_padded_with_dither_is_upmixed_after_the_hold)
{
  Sound in = padded_stereo (13), out = run (DETECTING (""), in);

  EXPECT (sound_equal (
      sound_slice (out, 0, SECONDS (9.9)), sound_slice (in, 0, SECONDS (9.9))));
  EXPECT_WITHIN (sound_level (sound_slice (out, SECONDS (10.4), 9600), RL)
          - sound_level (sound_tail (out, 1), RL),
      -8, -4);
  EXPECT_ABOVE (rear_to_front (sound_tail (out, 1)), -15);
  EXPECT_BELOW (sound_error (sound_fold_down (out), sound_fold_down (in)), -60);
}

TEST (the_upmix_has_settled_when_it_fades_in)
{
  Sound in = sound_widen (music (SECONDS (3)), 6, 0);
  Sound late = run (DETECTING ("match-loudness=1 detect-hold=2.4 "
                               "detect-fade=0.1"),
      in);
  Sound at_once = run (DETECTING ("match-loudness=1 detect-hold=0 "
                                  "detect-fade=0"),
      in);

  EXPECT_BELOW (
      sound_error (sound_tail (late, 0.4), sound_tail (at_once, 0.4)), -100);
}

TEST (no_cuts_are_reported_before_the_upmix_is_heard)
{
  UpmixConfig config =
      DETECTING ("detect-hold=2 ceiling=-6 report=1 report-interval=100");
  Sound in = sound_widen (sound_pan (sound_sine (RATE, 200, 1), 1, 1, 0), 6, 0);
  Upmix *upmix = open_core (&config, 6);
  Sound out = room_for (&config, in.frames);
  UpmixMeter meter;

  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  EXPECT (sound_equal (out, in));
  EXPECT (upmix_read_meter (upmix, &meter, sizeof meter));
  EXPECT (meter.handed_back == 0 && meter.limited == 0);
}

TEST (real_surround_with_a_pause_is_left_alone_however_loud)
{
  Sound real = sound_noise (RATE, 6, 0.5, 1);
  Sound in = sound_join (sound_join (sound_join (real, padded_stereo (2)),
                             sound_new (SECONDS (11), 6)),
      real);

  EXPECT (sound_equal (run (DETECTING (""), in), in));
}

TEST (real_surround_is_exact_from_its_first_sample_and_comes_without_a_click)
{
  Sound tone =
      sound_widen (sound_pan (sound_sine (RATE, 200, 0.3), 1, 1, 0), 6, 0);

  for (size_t start = 30000; start < 31100; start += 173) {
    for (int c = FC; c <= RR; c++) {
      Sound in = sound_scale (tone, 1), out;

      for (size_t i = start; i < in.frames; i++)
        AT (in, i, c) = 0.1 * cos ((double) i);
      out = run (DETECTING ("detect-hold=0.1 detect-fade=0.1"), in);
      EXPECT_ABOVE (sound_level (sound_slice (out, 20000, 4800), FC), -11);
      EXPECT_BELOW (
          sound_roughness (sound_slice (out, 4000, start - 4000)), 3e-3);
      EXPECT (sound_equal (sound_slice (out, start, RATE - start),
          sound_slice (in, start, RATE - start)));
    }
  }
}

TEST (a_dropout_does_not_restart_the_hold)
{
  UpmixConfig config = DETECTING ("detect-hold=0.5 detect-threshold=-60");
  Upmix *upmix = open_core (&config, 6);
  Sound out = room_for (&config, RATE);

  push (upmix, sound_widen (music (RATE), 6, 5e-4), &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  EXPECT (upmix_is_upmixing (upmix));
  upmix_reset (upmix);
  EXPECT (!upmix_is_upmixing (upmix));
}
