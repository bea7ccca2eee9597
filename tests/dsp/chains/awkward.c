/* Stereo that needs more than a split: matrix encodings, edges and no room.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

/* An encoder's gains for a left surround, in left and right. The first is Pro
 * Logic II's, the second FFmpeg's, and the third an older one. */
static const double encoders[][2] = { { -0.8718, 0.4899 }, { -0.8660, 0.5 },
  { -0.8165, 0.5774 } };

static Sound
encode (Sound mono, const double *gains, int side)
{
  return side ? sound_pan (mono, -gains[1], -gains[0], 0)
              : sound_pan (mono, gains[0], gains[1], 0);
}

static Sound
source (int kind, double rms)
{
  return kind == 0 ? sound_noise (SECONDS (1), 1, rms, 7)
      : kind == 1  ? sound_speech (SECONDS (1), rms, 7)
                   : sound_sine (SECONDS (1), 1000, rms);
}

/* By how many dB a channel has more of a sound than any other has. */
static double
lead_of (Sound out, int channel, Sound mono)
{
  double others = 0;

  for (int c = 0; c < out.channels; c++)
    if (c != channel)
      others = fmax (others, pow (sound_share (out, c, mono), 2));
  return decibels (pow (sound_share (out, channel, mono), 2) / others);
}

TEST (a_source_encoded_for_one_surround_sounds_there_alone)
{
  static const struct {
    const char *settings;
    int left;
  } cases[] = { { "layout=2", RL }, { "layout=1 method=1 rate=44100", 2 },
    { "layout=6 rate=96000", 6 }, { "layout=15 method=2 frame-size=512", 6 },
    { "layout=11 method=1 rate=22050", 5 } };

  for (int i = 0; i < 30; i++) {
    UpmixConfig config = MIXER (cases[i % 5].settings);
    int side = i % 2, encoder = i / 10, speaker = cases[i % 5].left + side;
    Sound mono = sound_slice (
              source (i % 3, i % 4 ? 0.1 : 1e-4), 0, SECONDS (0.4)),
          out;

    test_case ("case %d", i);
    config.matrix_decode = UPMIX_MATRIX_DECODE_ON;
    out = run (config, encode (mono, encoders[encoder], side));
    EXPECT_NEAR (sound_level (out, speaker), sound_level (mono, 0), 0.5);
    for (int c = 0; c < out.channels; c++)
      if (c != speaker)
        EXPECT_BELOW (sound_level (out, c), sound_level (out, speaker) - 25);
  }
}

TEST (dolby_surround_sounds_in_both_surrounds)
{
  Sound mono = source (0, 0.1);
  Sound out = run (
      MIXER ("matrix-decode=1"), sound_pan (mono, -M_SQRT1_2, M_SQRT1_2, 0));

  EXPECT_NEAR (sound_level (out, RL), sound_level (mono, 0) - 3.01, 0.1);
  EXPECT_NEAR (sound_correlation (out, RL, out, RR), 1, 1e-3);
  EXPECT_ABOVE (rear_to_front (out), 40);
}

TEST (decoding_steers_a_surround_and_keeps_a_talker_in_the_centre)
{
  Sound effect = source (0, 0.02),
        talker = sound_speech (effect.frames, 0.02, 3);

  for (int i = 0; i < 4; i++) {
    Sound in = sound_mix (encode (effect, encoders[0], i % 2), 1,
        sound_pan (talker, 1, 1, 0), M_SQRT1_2);
    Sound out = sound_tail (
        run (MIXER (i / 2 ? "matrix-decode=2" : "matrix-decode=1"), in), 0.5);

    test_case ("case %d", i);
    EXPECT_ABOVE (lead_of (out, RL + i % 2, sound_tail (effect, 0.5)), 15);
    EXPECT_ABOVE (lead_of (out, FC, sound_tail (talker, 0.5)), 15);
  }
}

TEST (decoding_leaves_the_front_stage_alone)
{
  static const double pans[][2] = { { 1, 0 }, { 1, 0.4 }, { 1, 1 }, { 0, 1 } };

  for (int i = 0; i < COUNT (pans); i++) {
    Sound in = sound_pan (source (0, 0.1), pans[i][0], pans[i][1], 0);

    EXPECT_BELOW (sound_error (run (MIXER ("method=1 matrix-decode=1"), in),
                      run (MIXER ("method=1"), in)),
        -70);
  }
}

/* Sources at several pans, with their side signal raised by some factor. */
static Sound
widened (double factor)
{
  Sound sum = sound_noise (SECONDS (1), 2, 0.003, 1);

  for (int i = 0; i < 7; i++) {
    double side = factor * (i - 3) / 3;

    sum = sound_mix (sum, 1,
        sound_pan (
            sound_speech (sum.frames, 0.01, i + 1), 1 + side, 1 - side, 0),
        1);
  }
  return sum;
}

TEST (the_automatic_mode_leaves_wide_and_out_of_phase_stereo_alone)
{
  Sound noise = source (0, 0.05), voice = source (1, 0.05),
        bed = music (noise.frames);
  const Sound inputs[] = { bed, sound_noise (noise.frames, 2, 0.1, 1),
    widened (1), widened (2), widened (3), sound_pan (noise, 1, -1, 0),
    sound_pan (source (2, 0.1), 1, -1, 0), sound_pan (noise, 1, -0.7, 0),
    sound_pan (voice, 1, -0.4, 0), sound_pan (noise, 1, 0.56, 480),
    sound_pan (voice, 1, -0.56, 24),
    sound_mix (bed, 1, sound_pan (voice, 1, -1, 0), 2) };

  for (int i = 0; i < COUNT (inputs); i++) {
    test_case ("input %d", i);
    EXPECT (sound_equal (run (MIXER ("method=2 matrix-decode=2"), inputs[i]),
        run (MIXER ("method=2"), inputs[i])));
  }
}

TEST (wrap_draws_the_edges_round_and_keeps_the_fold_down)
{
  /* The quieter channel in dB, and the least and most that the surround gets.
   */
  static const double pans[][3] = { { -200, 0.99, 1.01 }, { -12, 0.3, 0.7 },
    { -6, 0, 0.01 }, { 0, 0, 0.01 } };
  Sound mono = sound_noise (SECONDS (0.3), 1, 0.1, 1);

  for (int i = 0; i < 4 * COUNT (pans); i++) {
    UpmixConfig config =
        MIXER (i % 4 < 2 ? "wrap=1" : "wrap=0.5 layout=6 method=1");
    const double *pan = pans[i / 4];
    double quiet = pow (10, pan[0] / 20), whole = config.wrap * M_SQRT2;
    int side = i % 2, surround = (i % 4 < 2 ? RL : 6) + side;
    Sound in = sound_pan (mono, side ? quiet : 1, side ? 1 : quiet, 0),
          out = run (config, in);

    test_case ("case %d", i);
    EXPECT_WITHIN (sound_share (out, surround, mono), pan[1] * whole - 1e-4,
        pan[2] * whole);
    EXPECT_BELOW (sound_level (out, surround ^ 1), sound_level (mono, 0) - 60);
    EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
  }
}

TEST (a_voice_that_is_wrapped_takes_its_gain_along)
{
  Sound in = sound_pan (source (1, 0.05), 1, 0, 0);
  Sound out = run (MIXER ("wrap=1 dialogue-gain=6.0206"), in);
  Sound voice = run (MIXER ("output=4"), in);

  EXPECT_BELOW (
      sound_error (sound_fold_down (out), sound_mix (in, 1, voice, 1)), -100);
  EXPECT_BELOW (sound_level (out, FL), sound_level (voice, 0) - 30);
}

/* A chord that is held, which a fixed filter could not decorrelate. */
static Sound
organ (size_t frames)
{
  return sound_mix (sound_mix (sound_sine (frames, 220, 0.1), 1,
                        sound_sine (frames, 277, 0.1), 1),
      1,
      sound_mix (
          sound_sine (frames, 330, 0.1), 1, sound_sine (frames, 440, 0.1), 1),
      1);
}

TEST (fill_gives_mono_a_quiet_and_uncorrelated_room)
{
  static const char *const settings[] = { "", "layout=6 rate=44100",
    "method=1 rate=16000", "layout=11 method=2 frame-size=256" };
  const Sound sources[] = { sound_pink (sound_noise (SECONDS (3), 1, 0.02, 1)),
    organ (SECONDS (3)), sound_speech (SECONDS (3), 1e-4, 1) };

  for (int i = 0; i < COUNT (settings) * COUNT (sources); i++) {
    UpmixConfig config = MIXER (settings[i % COUNT (settings)]);
    Sound mono = sources[i / COUNT (settings)], out;
    double rears = 0;

    test_case ("case %d", i);
    config.fill = 1;
    out =
        run (config, i % 2 ? sound_pan (mono, M_SQRT1_2, M_SQRT1_2, 0) : mono);
    EXPECT_BELOW (sound_error (sound_channel (out, FC), mono), -60);
    for (int c = RL; c < out.channels; c++) {
      rears += sound_power (out, c);
      EXPECT_NEAR (sound_correlation (out, c, out, FC), 0, 0.2);
      for (int other = RL; other < c; other++)
        EXPECT_NEAR (sound_correlation (out, c, out, other), 0, 0.2);
    }
    EXPECT_WITHIN (decibels (rears) - sound_level (out, FC), -15, -5);
  }
}

TEST (fill_is_in_proportion_and_adds_nothing_to_a_recording_with_a_room)
{
  Sound mono = source (0, 0.1), live = music (mono.frames);

  EXPECT_NEAR (rear_to_front (run (MIXER ("fill=0.5"), mono)),
      rear_to_front (run (MIXER ("fill=1"), mono)) - 6.02, 0.01);
  EXPECT_BELOW (sound_error (sound_tail (run (MIXER ("fill=1"), live), 0.5),
                    sound_tail (run (MIXER (""), live), 0.5)),
      -50);
}

/* With this method, all that is centred is the voice. */
TEST (a_voice_that_is_turned_down_gets_no_more_of_a_room)
{
  Sound mono = source (1, 0.1);

  for (int i = 0; i < 2; i++) {
    Sound in = i ? sound_pan (mono, 1, 1, 0) : mono;

    EXPECT_BELOW (
        sound_error (run (MIXER ("method=1 fill=1 dialogue-gain=-20"), in),
            sound_scale (run (MIXER ("method=1 fill=1"), in), 0.1)),
        -50);
  }
}

TEST (steering_lowers_the_heights_with_the_rears)
{
  Sound out = run (MIXER ("layout=13 method=1 steering=1 rear-ratio=-20"),
      sound_noise (SECONDS (12), 2, 0.05, 1));
  double fronts = 0;

  out = sound_tail (out, 1);
  for (int c = FL; c <= FC; c++)
    fronts += sound_power (out, c);
  EXPECT_NEAR (decibels ((sound_power (out, -1) - fronts) / fronts), -20, 1);
}

TEST (the_controls_glide_in_and_leave_no_trace)
{
  static const char *const settings[] = { "fill=1", "wrap=1", "matrix-decode=1",
    "height=1" };
  Sound in =
      sound_mix (sound_pan (sound_sine (SECONDS (1.2), 220, 0.2), 1, 0, 0), 1,
          encode (sound_sine (SECONDS (1.2), 700, 0.02), encoders[0], 1), 1);
  UpmixConfig off = MIXER ("layout=15 method=1");

  for (int i = 0; i < COUNT (settings); i++) {
    UpmixConfig on = MIXER (settings[i]);
    Sound out;

    test_case ("%s", settings[i]);
    on.layout = off.layout;
    on.method = off.method;
    EXPECT_BELOW (sound_roughness (sound_slice (run_changing (off, on, in),
                      SECONDS (0.5), SECONDS (0.5))),
        1e-3);
    out = run_changing (on, off, in);
    EXPECT_BELOW (
        sound_roughness (sound_slice (out, SECONDS (0.5), SECONDS (0.5))),
        1e-3);
    EXPECT_BELOW (
        sound_error (sound_tail (out, 0.2), sound_tail (run (off, in), 0.2)),
        -60);
  }
}
