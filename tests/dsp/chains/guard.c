/* No clipping.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

TEST (a_full_scale_centred_sine_neither_clips_nor_distorts)
{
  static const double hertz[] = { 40, 220, 997, 9000 };

  for (int i = 0; i < 2 * COUNT (hertz); i++) {
    Sound in = sound_pan (sound_sine (SECONDS (2), hertz[i / 2], 1), 1, 1, 0);
    Sound out = run (MIXER (i % 2 ? "frame-size=512" : ""), in);

    test_case ("case %d", i);
    EXPECT_WITHIN (sound_peak (out), 0.99, 1);
    EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
    EXPECT_BELOW (
        sound_level (settled (sound_notch (out, hertz[i / 2])), -1), -70);
  }
}

TEST (no_sample_passes_the_ceiling)
{
  static const char *const settings[] = { "", "frame-size=64",
    "frame-size=512 layout=6",
    "ceiling=-6 layout=1 surround=1 surround-fold-down=2",
    "ceiling=-1 lfe=1 lfe-gain=10",
    "center-gain=20 rear-gain=20 dialogue-gain=15",
    "envelopment=30 frame-size=960", "layout=7 ceiling=-20" };
  Sound burst = sound_join (
      sound_new (3001, 2), sound_clip (sound_pink (music (9000)), 12));
  Sound in =
      sound_join (sound_join (burst, sound_clip (music (5000), 100)), burst);

  for (int i = 0; i < COUNT (settings); i++) {
    UpmixConfig config = MIXER (settings[i]);
    double ceiling = pow (10, config.ceiling / 20);

    test_case ("%s", settings[i]);
    EXPECT_WITHIN (sound_peak (run (config, in)), 0.98 * ceiling, ceiling);
  }
}

TEST (the_surrounds_hand_back_too)
{
  UpmixConfig config =
      MIXER ("method=1 surround=1 surround-fold-down=2 layout=1");
  Sound in = sound_noise (RATE, 2, 0.19, 1), out = run (config, in);

  EXPECT_WITHIN (sound_peak (out), 0.99, 1);
  for (int side = 0; side < 2; side++)
    EXPECT_BELOW (sound_error (sound_mix (sound_channel (out, side), 1,
                                   sound_channel (out, 2 + side), 0.5),
                      sound_channel (in, side)),
        -100);
}

/* A tone on the left and a quieter one in the centre, with a peak of 1. */
static Sound
two_tones (size_t frames, double left, double center)
{
  return sound_mix (sound_pan (sound_sine (frames, left, 1), 1, 0, 0), 1 / 1.3,
      sound_pan (sound_sine (frames, center, 1), 1, 1, 0), 0.3 / 1.3);
}

TEST (a_clipped_master_folds_down_exactly)
{
  static const char *const settings[] = { "", "layout=1", "layout=5",
    "layout=6", "frame-size=64", "frame-size=512", "frame-size=8192",
    "method=1 surround=1", "method=2 center=0.5", "center-source=2",
    "steering=2 rear-low-pass=3000", "lfe=1 lfe-gain=10" };
  const Sound masters[] = { sound_clip (two_tones (RATE / 2, 440, 1000), 3),
    sound_clip (two_tones (RATE / 2, 55, 70), 3),
    sound_clip (sound_pink (music (RATE / 2)), 20),
    sound_clip (music (RATE / 2), 1000) };

  for (int i = 0; i < COUNT (settings) * COUNT (masters); i++) {
    Sound in = masters[i % COUNT (masters)];
    Sound out = run (MIXER (settings[i / COUNT (masters)]), in);

    test_case (
        "master %d, %s", i % COUNT (masters), settings[i / COUNT (masters)]);
    EXPECT_BELOW (sound_peak (out), 1);
    EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
  }
}

TEST (a_master_within_a_lower_ceiling_folds_down_exactly)
{
  Sound in = sound_scale (sound_clip (two_tones (RATE / 2, 440, 1000), 3), 0.5);
  Sound out = run (MIXER ("ceiling=-6"), in);

  EXPECT_BELOW (sound_peak (out), pow (10, -6.0 / 20));
  EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
}

/* Low tones that swell for 40 ms from that frame on. A hyperbolic tangent
 * flattens them at full scale, and leaves them smooth. */
static Sound
swelling_at (size_t start, size_t frames)
{
  Sound sound = two_tones (frames, 70, 190);

  for (size_t i = 0; i < 2 * frames; i++) {
    size_t frame = i / 2;
    double phase = fmin (fmax (((double) frame - start) / 1920, 0), 1);

    sound.samples[i] =
        tanh (sound.samples[i] * (0.7 + 8 * pow (sin (M_PI * phase), 2)));
  }
  return sound;
}

/* Where a gain turns from steady to a slope s, the fourth difference of a
 * signal of size a is 2 a s. The attack takes 256 frames, and no share is
 * above 1. */
TEST (a_front_is_relieved_without_a_click_wherever_the_hop_ends)
{
  for (size_t start = 8000; start < 9024; start += 13) {
    Sound in = swelling_at (start, 14000), out = run (MIXER (""), in);

    test_case ("from frame %zu", start);
    EXPECT_ABOVE (
        sound_peak (sound_channel (run (MIXER ("guard=0"), in), FL)), 1.02);
    EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
    EXPECT_BELOW (sound_roughness (sound_slice (out, 4000, 8000)), 2.0 / 256);
  }
}

TEST (the_upmix_is_back_soon_after_a_front_was_relieved)
{
  Sound in = swelling_at (8000, 20000);
  size_t later = 8000 + 1920 + SECONDS (0.06);

  EXPECT_BELOW (sound_error (sound_slice (run (MIXER (""), in), later, 4000),
                    sound_slice (run (MIXER ("guard=0"), in), later, 4000)),
      -100);
}

TEST (a_fold_down_that_is_given_up_costs_the_centre_nothing)
{
  Sound in = sound_clip (two_tones (RATE, 440, 1000), 3);
  Sound out = sound_tail (run (MIXER ("front-gain=-0.1"), in), 0.5);
  Sound open = sound_tail (run (MIXER ("front-gain=-0.1 guard=0"), in), 0.5);

  EXPECT_NEAR (sound_level (out, FC) - sound_level (out, FL),
      sound_level (open, FC) - sound_level (open, FL), 0.1);
}

TEST (the_guard_is_the_same_in_every_build)
{
  Sound in = sound_clip (sound_pink (music (RATE / 2)), 20);

  expect_builds_agree (
      MIXER ("method=2 ceiling=-1 true-peak=1 front-gain=3"), in, -60);
}

TEST (the_guard_is_idle_until_needed_and_again_after)
{
  Sound quiet = music (SECONDS (2)),
        loud = sound_pan (sound_sine (4800, 500, 1), 1, 1, 0);
  Sound in = sound_join (sound_join (quiet, loud), quiet),
        open = run (MIXER ("guard=0"), in);

  EXPECT_ABOVE (sound_peak (open), 1.3);
  for (int true_peak = 0; true_peak < 2; true_peak++) {
    Sound out = run (MIXER (true_peak ? "true-peak=1" : ""), in);

    EXPECT (sound_equal (sound_slice (out, 0, SECONDS (1.9)),
        sound_slice (open, 0, SECONDS (1.9))));
    EXPECT (sound_equal (sound_tail (out, 1), sound_tail (open, 1)));
  }
}

TEST (the_shortest_usual_frame_stays_within_eleven_milliseconds)
{
  UpmixConfig config = MIXER ("frame-size=512 true-peak=1");
  UpmixShape shape;

  upmix_config_shape (&config, &shape);
  EXPECT_BELOW (shape.latency, 0.011 * RATE);
}
