/* Uhle's centre scaling against his equations, and the dialogue gain.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

/* Equal mean powers of 1 before the right channel's gain. */
static Sound
pair (size_t frames, double coherence, double right_gain)
{
  Sound noise = sound_noise (frames, 2, 0.05, 1);

  for (size_t i = 0; i < frames; i++)
    AT (noise, i, 1) = right_gain
        * (coherence * AT (noise, i, 0)
            + sqrt (1 - coherence * coherence) * AT (noise, i, 1));
  return noise;
}

static double
gain_of (UpmixConfig config, Sound in)
{
  return sound_level (sound_tail (run (config, in), 0.5), -1)
      - sound_level (sound_tail (in, 0.5), -1);
}

/* (9), and (12) to (15). */
static double
weight (const UpmixConfig *config, double coherence, double g)
{
  double beta = sqrt (config->diffuseness + 1);
  double r =
      pow ((1 + pow (g * g, beta)) / pow (1 + g * g + 2 * coherence * g, beta),
          1 / (2 * beta - 1));
  const double curves[2][2] = { { 1.5 - r, 0.5 / r }, { r, 1.5 - 0.5 / r } };

  return 20 * config->impact
      * log10 (curves[config->mode == UPMIX_MODE_ATTENUATE][config->curve]);
}

TEST (the_four_curves_follow_coherence_and_level_difference)
{
  static const double coherences[] = { 0, 0.4, 0.8, 1 },
                      differences[] = { 0, -6, 12, -20 };
  UpmixConfig config = CENTER ("frame-size=64 center-time-constant=10");

  for (int i = 0; i < COUNT (coherences) * COUNT (differences); i++) {
    double coherence = coherences[i / 4], g = pow (10, differences[i % 4] / 20);
    Sound in = pair (SECONDS (5), coherence, g);

    for (int curve = 0; curve < 8; curve++) {
      config.mode = curve & 1 ? UPMIX_MODE_ATTENUATE : UPMIX_MODE_EXTRACT;
      config.curve = curve >> 1 & 1;
      config.diffuseness = curve & 4 ? 3 : 0;
      test_case ("coherence %g, %g dB, curve %d", coherence, differences[i % 4],
          curve);
      EXPECT_NEAR (gain_of (config, in), weight (&config, coherence, g), 0.4);
    }
  }
}

TEST (the_range_is_six_decibels_times_the_impact)
{
  Sound mono = sound_noise (RATE, 1, 0.1, 1);

  for (int i = 0; i < 10; i++) {
    UpmixConfig extract = CENTER ("mode=1"), attenuate = CENTER ("mode=2");
    int impact = 2 * (i / 2);

    extract.impact = attenuate.impact = impact;
    extract.curve = attenuate.curve = i % 2;
    EXPECT_NEAR (
        gain_of (attenuate, sound_pan (mono, 1, 1, 0)), -6.0206 * impact, 0.02);
    EXPECT_NEAR (
        gain_of (extract, sound_pan (mono, 1, 0, 0)), -6.0206 * impact, 0.02);
    EXPECT_NEAR (
        gain_of (extract, sound_pan (mono, 1, -1, 0)), -6.0206 * impact, 0.02);
  }
}

TEST (a_delay_makes_notches_that_phase_compensation_removes)
{
  static const double hertz[] = { 848, 1696, 2544 };

  for (int i = 0; i < COUNT (hertz); i++) {
    Sound in =
        sound_pan (sound_sine (RATE, hertz[i] * RATE / 44100, 0.3), 1, 1, 26);

    EXPECT_NEAR (
        gain_of (CENTER ("rate=44100 mode=1"), in), i == 1 ? 0 : -18.06, 0.1);
    EXPECT_NEAR (
        gain_of (CENTER ("rate=44100 mode=1 phase-compensation=1"), in), 0,
        0.1);
  }
}

TEST (delayed_speech_is_still_attenuated)
{
  Sound in = sound_pan (sound_speech (SECONDS (2), 0.1, 1), 1, 1, 26);

  EXPECT_BELOW (
      sound_level (
          run (CENTER ("rate=44100 mode=2 phase-compensation=1"), in), -1)
          - sound_level (in, -1),
      -15);
  EXPECT_ABOVE (sound_level (run (CENTER ("rate=44100 mode=2"), in), -1)
          - sound_level (in, -1),
      -10);
}

TEST (scaling_changes_the_centre_and_leaves_the_rest)
{
  Sound in =
      sound_mix (sound_pan (sound_sine (SECONDS (2), 1000, 0.1), 1, 1, 0), 1,
          sound_pan (sound_sine (SECONDS (2), 3000, 0.1), 1, 0, 0), 1);

  for (int gain = -12; gain <= 12; gain += 8) {
    UpmixConfig config = CENTER ("");
    Sound out;

    config.gain = gain;
    out = settled (run (config, in));
    EXPECT_NEAR (
        decibels (sound_tone_power (out, 0, 1000) / 0.005), gain, 0.05);
    EXPECT_NEAR (decibels (sound_tone_power (out, 0, 3000) / 0.005), 0, 0.05);
  }
  EXPECT (sound_equal (run (CENTER (""), in), in));
}

TEST (any_count_of_channels_shares_one_weight_and_the_lfe_has_none)
{
  static const double ones[] = { 1, 1, 1, 1, 1, 1, 1, 1 };
  Sound mono = sound_noise (RATE, 1, 0.1, 1), out;

  for (int channels = 2; channels <= 8; channels++)
    EXPECT_NEAR (gain_of (CENTER ("mode=2 impact=1"),
                     sound_place (mono, channels, ones)),
        -20 * log10 (channels), 0.02);
  out =
      run (CENTER ("mode=2 impact=1 speakers=63"), sound_place (mono, 6, ones));
  EXPECT (sound_equal (sound_channel (out, LFE), mono));
  EXPECT_NEAR (sound_share (out, RR, mono), 0.2, 1e-3);
}

TEST (the_dry_share_is_a_crossfade)
{
  Sound in = music (20000);

  EXPECT_BELOW (sound_error (run (CENTER ("mode=1 dry=0.25"), in),
                    sound_mix (run (CENTER ("mode=1"), in), 0.75, in, 0.25)),
      -100);
}

/* What varies from bin to bin and frame to frame is not a copy of the input. */
TEST (smoothing_evens_out_the_weights)
{
  static const char *const settings[] = { "mode=1 center-time-constant=0.03",
    "mode=1 center-time-constant=0.03 time-smoothing=0.3",
    "mode=1 center-time-constant=0.03 frequency-smoothing=500" };
  Sound in = pair (SECONDS (3), 0.5, 1);
  double unevenness[3];

  for (int i = 0; i < 3; i++)
    unevenness[i] = 1
        - pow (
            sound_correlation (sound_tail (run (CENTER (settings[i]), in), 1),
                0, sound_tail (in, 1), 0),
            2);
  EXPECT_BELOW (unevenness[1], unevenness[0] / 3);
  EXPECT_BELOW (unevenness[2], unevenness[0] / 3);
}

TEST (the_vector_builds_agree)
{
  expect_builds_agree (CENTER ("mode=1 diffuseness=2 phase-compensation=1 "
                               "time-smoothing=0.1 frequency-smoothing=100"),
      sound_widen (music (10000), 5, 0.02), -80);
}

TEST (dialogue_gain_raises_the_centre_of_other_methods_in_every_layout)
{
  Sound mono = sound_noise (20000, 1, 0.05, 1), in = sound_pan (mono, 1, 1, 0);
  UpmixConfig config = MIXER ("method=1 dialogue-gain=6.0206 center=0.7");

  for (config.layout = 0; upmix_layout_speakers (config.layout);
       config.layout++) {
    EXPECT_BELOW (
        sound_error (sound_fold_down (run (config, in)), sound_scale (in, 2)),
        -60);
    EXPECT_BELOW (sound_error (sound_fold_down (run (config, mono)),
                      sound_scale (in, M_SQRT2)),
        -60);
  }
}

TEST (dialogue_gain_back_at_zero_leaves_no_trace)
{
  Sound in = music (SECONDS (2));

  EXPECT (sound_equal (
      sound_tail (
          run_changing (MIXER ("dialogue-gain=9"), MIXER (""), in), 0.8),
      sound_tail (run (MIXER (""), in), 0.8)));
}

TEST (each_source_of_the_centre_takes_mono_and_leaves_a_side)
{
  Sound mono = sound_noise (20000, 1, 0.05, 1), in = music (20000),
        before = { 0 };
  UpmixConfig config = MIXER ("");

  for (; config.center_source <= UPMIX_CENTER_SOURCE_UHLE;
       config.center_source++) {
    Sound out = run (config, in);

    EXPECT_NEAR (
        sound_share (run (config, sound_pan (mono, 1, 1, 0)), FC, mono),
        M_SQRT2, 1e-3);
    EXPECT_BELOW (
        sound_level (run (config, sound_pan (mono, 1, 0, 0)), FC), -80);
    EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
    if (before.samples)
      EXPECT_ABOVE (sound_error (out, before), -40);
    before = out;
  }
}
