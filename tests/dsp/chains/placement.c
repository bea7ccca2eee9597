/* Where simple sounds end up. Each test is a kind of fault that users have
 * reported of other upmixers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

/* The default method, and the paper's. */
static const char *const methods[] = { "method=0", "method=1" };

#define FOR_METHODS(config) \
  for (int m = 0; m < COUNT (methods) \
       && (test_case ("%s", methods[m]), (config) = MIXER (methods[m]), 1); \
       m++)

TEST (every_method_and_layout_folds_down_to_the_input)
{
  Sound in = sound_mix (sound_pan (sound_speech (RATE / 2, 0.05, 1), 1, 0.5, 9),
      1, sound_noise (RATE / 2, 2, 0.02, 2), 1);
  UpmixConfig config = MIXER ("");

  for (config.method = 0; upmix_method_nick (config.method); config.method++) {
    for (config.layout = 0; upmix_layout_speakers (config.layout);
         config.layout++) {
      test_case (
          "%s, layout %d", upmix_method_nick (config.method), config.layout);
      EXPECT_BELOW (sound_error (sound_fold_down (run (config, in)), in), -120);
    }
  }
}

TEST (degenerate_input_stays_finite_and_in_proportion_at_any_level)
{
  static const double pans[][2] = { { 1, 1 }, { 1, 0 }, { 0, 1 }, { 1, -1 } };
  static const double levels[] = { 0.1, 1e-7, 1e-18, 100 };
  Sound noise = sound_noise (12000, 1, 1, 1);
  UpmixConfig config = MIXER ("");

  for (config.method = 0; upmix_method_nick (config.method); config.method++) {
    for (int i = 0; i < COUNT (pans) * COUNT (levels); i++) {
      const double *pan = pans[i / 4], level = levels[i % 4];
      Sound in = sound_pan (noise, pan[0] * level, pan[1] * level, 0);

      test_case ("%s, case %d", upmix_method_nick (config.method), i);
      EXPECT_BELOW (
          sound_level (run (config, in), -1) - sound_level (in, -1), 1);
    }
  }
}

/* With a memory much shorter than a hop, the old mean is all but gone, and
 * what its rounding leaves may outweigh the new sound. */
TEST (a_sudden_hush_stays_in_proportion_with_any_memory)
{
  static const double levels[] = { 0, 1e-7, 1e-5, 1e-4 };
  static const double memories[] = { 1e-6, 0.00125, 0.0015 };
  Sound noise = sound_noise (8192, 2, 0.1, 1);
  UpmixConfig config = MIXER ("guard=0");

  for (config.method = 0; upmix_method_nick (config.method); config.method++) {
    for (int i = 0; i < COUNT (memories) * COUNT (levels); i++) {
      Sound hush = sound_scale (noise, levels[i % 4]);
      Sound out;

      config.time_constant = memories[i / 4];
      out = run (config, sound_join (noise, hush));
      test_case ("%s, case %d", upmix_method_nick (config.method), i);
      EXPECT_BELOW (sound_peak (out), 3 * sound_peak (noise));
      EXPECT_BELOW (sound_peak (sound_slice (out, 8192 + 2048, 4096)),
          3 * sound_peak (hush));
    }
  }
}

TEST (mono_in_stereo_goes_to_the_centre)
{
  Sound mono = sound_noise (RATE, 1, 0.1, 1);
  UpmixConfig config;

  FOR_METHODS (config) {
    Sound out = run (config, sound_pan (mono, 1, 1, 0));

    EXPECT_BELOW (
        sound_error (sound_channel (out, FC), sound_scale (mono, M_SQRT2)),
        -60);
    EXPECT_BELOW (rear_to_front (out), -60);
  }
}

TEST (opposite_phase_stays_out_of_the_centre)
{
  Sound in = sound_pan (sound_noise (RATE, 1, 0.1, 1), 1, -1, 0);
  UpmixConfig config;

  FOR_METHODS (config)
    EXPECT_BELOW (
        sound_level (run (config, in), FC) - sound_level (in, 0), -60);
}

TEST (one_sided_sound_stays_in_front)
{
  Sound left = sound_pan (sound_noise (RATE, 1, 0.1, 1), 1, 0, 0);
  Sound hiss = sound_pan (sound_noise (RATE, 1, 3.2e-5, 2), 0, 1, 0);
  UpmixConfig config;

  FOR_METHODS (config) {
    EXPECT_BELOW (rear_to_front (run (config, left)), -40);
    EXPECT_BELOW (
        rear_to_front (run (config, sound_mix (left, 1, hiss, 1))), -40);
  }
}

/* The direction of the speakers' sum, with the fronts at 30 degrees, is that
 * of the stereo pair by the tangent law. */
TEST (a_source_halfway_keeps_its_angle)
{
  double left = cos (M_PI / 8), right = sin (M_PI / 8);
  Sound in = sound_pan (sound_noise (RATE, 1, 0.1, 1), left, right, 0);
  UpmixConfig config;

  FOR_METHODS (config) {
    Sound out = run (config, in);
    double l = sqrt (sound_power (out, FL)), c = sqrt (sound_power (out, FC));

    EXPECT_BELOW (sound_level (out, FR) - sound_level (out, FL), -40);
    EXPECT_NEAR (atan2 (l * sin (M_PI / 6), l * cos (M_PI / 6) + c),
        atan ((left - right) / (left + right) * tan (M_PI / 6)),
        2 * M_PI / 180);
  }
}

TEST (three_tones_stay_in_their_speakers)
{
  static const double hertz[] = { [FL] = 440, [FR] = 2500, [FC] = 1000 };
  static const double pans[][2] = { { 1, 0 }, { 0, 1 },
    { M_SQRT1_2, M_SQRT1_2 } };
  Sound in = sound_new (SECONDS (2), 2);
  UpmixConfig config;

  for (int i = 0; i < 3; i++)
    in = sound_mix (in, 1,
        sound_pan (
            sound_sine (in.frames, hertz[i], 0.2), pans[i][0], pans[i][1], 0),
        1);
  FOR_METHODS (config) {
    Sound out = settled (run (config, in));

    for (int tone = 0; tone < 3; tone++) {
      for (int c = 0; c < 6; c++) {
        double level = decibels (sound_tone_power (out, c, hertz[tone]) / 0.02);

        EXPECT_WITHIN (
            level, c == tone ? -0.5 : -INFINITY, c == tone ? 0.5 : -30);
      }
    }
  }
}

TEST (a_slowly_panned_sine_is_not_distorted)
{
  static const double hertz[] = { 220, 1000, 3333 };
  UpmixConfig config;

  for (int f = 0; f < COUNT (hertz); f++) {
    Sound in = sound_pan (sound_sine (SECONDS (5), hertz[f], 0.5), 1, 1, 0);

    for (size_t i = 0; i < in.frames; i++) {
      AT (in, i, 0) *= cos (M_PI_2 * i / in.frames);
      AT (in, i, 1) *= sin (M_PI_2 * i / in.frames);
    }
    FOR_METHODS (config)
      EXPECT_BELOW (
          decibels (sound_power (
                        settled (sound_notch (run (config, in), hertz[f])), -1)
              / 0.125),
          -60);
  }
}

TEST (silence_around_speech_gives_exact_zeros)
{
  Sound silence = sound_new (RATE / 2, 2);
  Sound speech = sound_pan (sound_speech (RATE, 0.1, 1), 1, 0.8, 5);
  Sound in = sound_join (sound_join (silence, speech), silence);
  UpmixConfig config = MIXER ("");

  for (config.method = 0; upmix_method_nick (config.method); config.method++) {
    Sound out = run (config, in);

    test_case ("%s", upmix_method_nick (config.method));
    EXPECT (sound_peak (sound_slice (out, 0, SECONDS (0.4))) == 0);
    EXPECT (sound_peak (sound_slice (out, SECONDS (1.6), SECONDS (0.4))) == 0);
    EXPECT (sound_peak (out) > 0.1);
  }
}

TEST (independent_noise_sounds_from_all_round_and_evenly)
{
  static const UpmixLayout layouts[] = { UPMIX_LAYOUT_QUAD, UPMIX_LAYOUT_5_0,
    UPMIX_LAYOUT_5_1, UPMIX_LAYOUT_5_1_SIDE, UPMIX_LAYOUT_7_1,
    UPMIX_LAYOUT_3_0 };
  Sound in = sound_noise (SECONDS (2), 2, 0.1, 1);
  UpmixConfig config;

  FOR_METHODS (config) {
    for (int i = 0; i < COUNT (layouts); i++) {
      Sound out;

      config.layout = layouts[i];
      out = run (config, in);
      for (int c = 0; c + 1 < out.channels; c += 2) {
        if (c == FC && out.channels != 4)
          c += out.channels == 5 ? 1 : 2;
        EXPECT_WITHIN (sound_level (out, c) - sound_level (in, 0), -15, 0);
        EXPECT_NEAR (sound_level (out, c), sound_level (out, c + 1), 0.5);
      }
    }
  }
}

TEST (sides_and_rears_differ_and_share_the_power)
{
  Sound in = sound_pink (sound_noise (SECONDS (3), 2, 0.05, 1));
  Sound five = run (MIXER (""), in), seven = run (MIXER ("layout=6"), in);

  for (int c = RL; c <= RR; c++) {
    EXPECT_NEAR (sound_correlation (seven, c, seven, c + 2), 0, 0.05);
    EXPECT_NEAR (sound_level (seven, c), sound_level (five, c) - 3, 1);
    EXPECT_NEAR (sound_level (seven, c + 2), sound_level (five, c) - 3, 1);
  }
}

TEST (mono_goes_to_the_centre_or_to_both_fronts)
{
  Sound in = sound_noise (10000, 1, 0.1, 1);
  Sound five = run (MIXER (""), in), quad = run (MIXER ("layout=1"), in);

  EXPECT (sound_equal (sound_channel (five, FC), in));
  EXPECT (sound_power (five, -1) == sound_power (five, FC));
  EXPECT_BELOW (
      sound_error (sound_channel (quad, FL), sound_scale (in, M_SQRT1_2)),
      -120);
  EXPECT (sound_equal (sound_channel (quad, FL), sound_channel (quad, FR)));
  EXPECT (sound_power (quad, 2) + sound_power (quad, 3) == 0);
}

TEST (each_gain_scales_its_own_speakers)
{
  static const double gains[] = { -3, -3, 2, 0, -9, -9 };
  Sound in = sound_mix (sound_pan (sound_noise (20000, 1, 0.05, 1), 1, 1, 0), 1,
      sound_noise (20000, 2, 0.03, 2), 1);
  Sound plain = run (MIXER (""), in);
  Sound out = run (MIXER ("front-gain=-3 center-gain=2 rear-gain=-9"), in);

  for (int c = 0; c < 6; c++)
    EXPECT_NEAR (sound_level (out, c) - sound_level (plain, c), gains[c], 1e-3);
}
