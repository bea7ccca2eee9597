/* The mixer's controls, each against what it is defined to do.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

/* The best fit of `wanted` to `found`, against `found`, in dB. */
static double
error_but_for_gain (Sound found, Sound wanted)
{
  double gain = sqrt (sound_power (found, -1) / sound_power (wanted, -1));

  return sound_error (found, sound_scale (wanted, gain));
}

static Sound
table_1 (Sound in, Sound parts, int step)
{
  static const double values[] = { 0.5, 0.57, 0.66, 0.76, 0.87, 0, -1.5, -3, -5,
    -7.5, -10.5, -14, -18, -23, -28, -34, -41, -49, -59, -76, -96, 1, 3, 5, 7,
    9, 11, 13, 15, 17, 20 };
  double a = values[step], g = pow (10, a / 20);
  Sound out = sound_new (in.frames, 4);

  for (size_t i = 0; i < in.frames; i++) {
    for (int side = 0; side < 2; side++) {
      double primary = AT (parts, i, side), ambience = AT (parts, i, 2 + side);

      AT (out, i, side) = step < 5
          ? a * AT (in, i, side) + (1 - a) * AT (in, i, !side)
          : step < 21 ? primary + g * ambience
                      : primary;
      AT (out, i, 2 + side) = step < 5 ? 0
          : step < 21                  ? (1 - g) * ambience
                                       : g * ambience;
    }
  }
  return out;
}

/* The dial's slow gain is common to all speakers, so each frame's speakers
 * must be in the table's proportions. */
TEST (the_dial_gives_table_1_at_every_step)
{
  UpmixConfig config = MIXER ("method=1 layout=1 surround-fold-down=0");
  Sound in = music (12000), parts = run (MIXER ("method=1 output=3"), in);

  for (config.envelopment = 0; config.envelopment <= 30; config.envelopment++) {
    Sound out = run (config, in),
          wanted = table_1 (in, parts, config.envelopment);

    test_case ("step %d", config.envelopment);
    for (size_t i = 0; i < in.frames; i += 97)
      EXPECT_BELOW (error_but_for_gain (
                        sound_slice (out, i, 1), sound_slice (wanted, i, 1)),
          -70);
  }
}

TEST (width_surround_and_boost_give_table_1_as_it_stands)
{
  Sound in = music (12000), parts = run (MIXER ("output=3"), in);

#define QUAD "layout=1 surround-fold-down=0 "
  EXPECT_BELOW (sound_error (run (MIXER (QUAD "surround=0 width=0.32"), in),
                    table_1 (in, parts, 2)),
      -100);
  EXPECT_BELOW (sound_error (run (MIXER (QUAD "surround=0.9"), in),
                    sound_mix (table_1 (in, parts, 5), 0.1,
                        table_1 (in, parts, 20), 0.9)),
      -90);
  EXPECT_BELOW (
      sound_error (run (MIXER (QUAD "surround=1 ambience-gain=7"), in),
          table_1 (in, parts, 24)),
      -100);
}

TEST (ambience_can_sound_from_all_speakers)
{
  Sound in = music (12000),
        out = run (MIXER (QUAD "surround=0.5 ambience-gain=6.0206"), in);

  EXPECT_BELOW (
      sound_error (sound_channel (out, FL), sound_channel (in, FL)), -90);
  EXPECT_BELOW (sound_error (sound_channel (out, 2),
                    sound_channel (run (MIXER ("output=2"), in), FL)),
      -90);
}

TEST (the_fold_down_is_exact_at_each_gain)
{
  static const double gains[] = { 1, M_SQRT1_2, 0.5 };
  UpmixConfig config = MIXER ("layout=1 rear-low-pass=3000 steering=2");
  Sound in = music (12000);

  for (int i = 0; i < COUNT (gains); i++) {
    Sound out;

    config.surround_fold_down = i;
    out = run (config, in);
    EXPECT_BELOW (sound_error (sound_mix (sound_channel (out, FL), 1,
                                   sound_channel (out, 2), gains[i]),
                      sound_channel (in, FL)),
        -100);
  }
}

TEST (moved_bass_keeps_its_level_and_copied_bass_follows_the_crossover)
{
  static const double hertz[] = { 30, 50, 120, 480 };

  for (int i = 0; i < COUNT (hertz); i++) {
    Sound in = sound_pan (sound_sine (SECONDS (2), hertz[i], 0.2), 1, 1, 0);
    Sound plain = settled (run (MIXER (""), in)),
          moved = settled (run (MIXER ("lfe=2"), in));
    Sound copied =
        settled (run (MIXER ("lfe=1 lfe-gain=-6 lfe-cutoff=60"), in));
    Sound sum = sound_mix (
        sound_channel (moved, FC), 1, sound_channel (moved, LFE), sqrt (10));

    test_case ("%g Hz", hertz[i]);
    EXPECT_NEAR (sound_level (sum, 0), sound_level (in, -1), 0.05);
    if (hertz[i] <= 50)
      EXPECT_NEAR (
          decibels (sound_power (moved, -1) + 9 * sound_power (moved, LFE)),
          sound_level (in, -1), 0.5);
    EXPECT_NEAR (sound_level (copied, LFE),
        sound_level (in, -1) - 16 - 20 * log10 (1 + pow (hertz[i] / 60, 4)),
        0.1);
    EXPECT (
        sound_equal (sound_channel (copied, FC), sound_channel (plain, FC)));
    EXPECT (sound_power (plain, LFE) == 0);
  }
}

TEST (the_rears_are_delayed_to_the_sample)
{
  static const size_t delays[] = { 1, 480, 1024, 2400 };
  Sound in = music (12000), plain = sound_channel (run (MIXER (""), in), RR);

  for (int i = 0; i < COUNT (delays); i++) {
    UpmixConfig config = MIXER ("");

    config.rear_delay = (double) delays[i] / RATE;
    EXPECT (sound_equal (sound_channel (run (config, in), RR),
        sound_channel (sound_pan (plain, 0, 1, delays[i]), 1)));
  }
}

TEST (the_rear_low_pass_is_of_the_second_order)
{
  Sound in = music (SECONDS (1)), plain = run (MIXER (""), in),
        out = run (MIXER ("rear-low-pass=4000"), in);

  for (int hertz = 1000; hertz <= 16000; hertz *= 2)
    EXPECT_NEAR (decibels (sound_tone_power (out, RL, hertz)
                     / sound_tone_power (plain, RL, hertz)),
        -decibels (1 + pow (hertz / 4000.0, 4)), 0.3);
}

TEST (the_decorrelator_makes_rears_unlike_fronts_at_the_same_level)
{
  Sound in = sound_noise (SECONDS (2), 2, 0.05, 1),
        plain = settled (run (MIXER (""), in));
  Sound out = settled (run (MIXER ("decorrelate=1"), in));

  EXPECT_ABOVE (sound_correlation (plain, FL, plain, RL), 0.7);
  EXPECT_NEAR (sound_correlation (out, FL, out, RL), 0, 0.1);
  EXPECT_NEAR (sound_level (out, RL), sound_level (plain, RL), 0.5);
}

/* The share of the rears' power that lies within 2 ms of a clap. */
static double
crispness (Sound out, size_t period)
{
  double near = 0;

  for (size_t at = period; at + period <= out.frames; at += period)
    near += 96 * sound_power (sound_slice (out, at, 96), RL);
  return near / sound_power (out, RL) / (double) out.frames;
}

TEST (the_decorrelator_does_not_smear_claps)
{
  Sound in = sound_noise (SECONDS (2), 2, 0.1, 1);

  for (size_t i = 0; i < 2 * in.frames; i++)
    in.samples[i] *= 0.02 + exp (-(double) (i / 2 % 2000) / 40);
  EXPECT_NEAR (crispness (run (MIXER ("method=1 decorrelate=1"), in), 2000),
      crispness (run (MIXER ("method=1"), in), 2000), 0.05);
}

TEST (steering_reaches_its_target_slowly)
{
  Sound in = music (SECONDS (14));
  UpmixConfig config = MIXER ("steering=1 rear-gain=-1");

  for (int target = -20; target <= -4; target += 8) {
    Sound out;

    config.rear_ratio = target;
    out = run (config, in);
    EXPECT_NEAR (rear_to_front (sound_tail (out, 2)), target, 0.5);
    EXPECT_NEAR (rear_to_front (sound_slice (out, 0, 9600)),
        rear_to_front (run (MIXER ("rear-gain=-1"), sound_slice (in, 0, 9600))),
        1);
  }
  EXPECT_NEAR (rear_to_front (sound_tail (run (MIXER ("steering=2"), in), 2)),
      -5.8, 0.5);
}

TEST (steering_leaves_dry_sound_in_front)
{
  Sound in =
      sound_mix (sound_pan (sound_speech (SECONDS (8), 0.05, 1), 1, 0.8, 0), 1,
          sound_noise (SECONDS (8), 2, 3e-4, 1), 1);

  EXPECT_BELOW (rear_to_front (run (MIXER ("steering=1 rear-ratio=0"), in)),
      rear_to_front (run (MIXER (""), in)) + 0.1);
}

TEST (no_control_clicks_when_it_changes)
{
  static const char *const changes[] = { "width=0", "ambience-gain=6",
    "envelopment=25", "surround-fold-down=0", "rear-delay=0.02",
    "rear-low-pass=200", "lfe=1", "lfe=2", "match-loudness=1",
    "dialogue-gain=-20", "steering=1", "ceiling=-12" };
  Sound in =
      sound_mix (sound_pan (sound_sine (SECONDS (2), 110, 0.15), 1, 1, 0), 1,
          sound_pan (sound_sine (SECONDS (2), 123, 0.15), 1, -0.5, 0), 1);

  for (int i = 0; i < 2 * COUNT (changes); i++) {
    UpmixConfig configs[] = { MIXER (""), MIXER (changes[i / 2]) };

    test_case ("%s, %s", changes[i / 2], i % 2 ? "off" : "on");
    EXPECT_BELOW (sound_roughness (settled (
                      run_changing (configs[i % 2], configs[!(i % 2)], in))),
        0.01);
  }
}
