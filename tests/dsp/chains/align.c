/* `align`: what it undoes, what it leaves alone, and the stream's promises.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

#define ON "method=1 align=1 report=1 report-interval=0 "
#define OFF "method=1 "

typedef struct {
  Sound out;
  double lag; /* as reported at the end, in frames */
  bool inverted;
  int changes; /* of the report */
} Result;

static Result
observe (UpmixConfig config, Sound in)
{
  Upmix *upmix = open_core (&config, 2);
  Result result = { .out = room_for (&config, in.frames) };

  for (size_t at = 0, count = 1; count > 0; at += count) {
    UpmixMeter meter;

    count = (size_t) fmin (1024, (double) (in.frames - at));
    if (count > 0)
      push (upmix, sound_slice (in, at, count), &result.out);
    else
      finish (upmix, UPMIX_EDGE_END, &result.out);
    if (!upmix_read_meter (upmix, &meter, sizeof meter))
      continue;
    result.changes += meter.align_delay * config.rate != result.lag
        || meter.align_inverted != result.inverted;
    result.lag = meter.align_delay * config.rate;
    result.inverted = meter.align_inverted;
  }
  EXPECT (result.out.frames == in.frames);
  return result;
}

/* With right so many frames late, or left if that is negative. */
static Sound
skewed (Sound in, int lag, double right_gain)
{
  Sound out = sound_new (in.frames, 2);

  for (size_t i = (size_t) fmax (-lag, 0); i < in.frames; i++)
    AT (out, i, 0) = AT (in, i - (size_t) fmax (-lag, 0), 0);
  for (size_t i = (size_t) fmax (lag, 0); i < in.frames; i++)
    AT (out, i, 1) =
        (float) right_gain * AT (in, i - (size_t) fmax (lag, 0), 1);
  return out;
}

/* Noise with nothing near half the rate, as a sum of Gaussian pulses. Each has
 * a value at any time, so the lag may have a fraction, and may drift. */
static Sound
smooth_noise (size_t frames, double first_lag, double last_lag)
{
  Sound heights = sound_noise (frames / 4 + 64, 1, 0.05, 7);
  Sound out = sound_new (frames, 2);

  for (size_t i = 0; i < frames; i++)
    for (int c = 0; c < 2; c++) {
      double lag =
          first_lag + (last_lag - first_lag) * (double) i / (double) frames;
      double time = ((double) i - c * lag) / 4 + 32;

      for (size_t k = (size_t) time - 3; k <= (size_t) time + 4; k++) {
        double x = time - (double) k;

        AT (out, i, c) += AT (heights, k, 0) * (float) exp (-x * x);
      }
    }
  return out;
}

static Sound
talker (size_t frames)
{
  return sound_pan (sound_speech (frames, 0.05, 1), 1, 1, 0);
}

static Sound
source (size_t frames, uint64_t seed, double right_db, int lag)
{
  return skewed (sound_pan (sound_noise (frames, 1, 0.05, seed), 1, 1, 0), lag,
      pow (10, right_db / 20));
}

static Sound
plus (Sound a, Sound b)
{
  return sound_mix (a, 1, b, 1);
}

/* The last third, less the end, for which a late channel has no sound. */
static Sound
late_part (Sound sound)
{
  return sound_slice (sound, sound.frames * 2 / 3, sound.frames / 4);
}

static void
expect_undone (UpmixConfig config, Sound straight, int lag, double right_gain)
{
  Result result = observe (config, skewed (straight, lag, right_gain));

  EXPECT_NEAR (result.lag, lag, 1e-9);
  EXPECT (result.inverted == (right_gain < 0));
  EXPECT_WITHIN (result.changes, 1, 1);
  EXPECT_BELOW (sound_error (sound_fold_down (late_part (result.out)),
                    late_part (skewed (straight, 0, fabs (right_gain)))),
      -100);
}

static void
expect_untouched (const char *name, Sound in)
{
  Result result;

  test_case ("%s", name);
  result = observe (MIXER (ON), in);
  EXPECT_WITHIN (result.changes, 0, 0);
  EXPECT (sound_equal (result.out, run (MIXER (OFF), in)));
}

TEST (a_skewed_tape_keeps_its_centre)
{
  static const int lags[] = { 1, 2, 5, -1, -5 };
  Sound in = music (RATE), straight = late_part (run (MIXER (OFF), in));

  for (int i = 0; i < COUNT (lags); i++) {
    test_case ("%d frames", lags[i]);
    expect_undone (MIXER (ON), in, lags[i], 1);
    EXPECT_NEAR (
        sound_level (late_part (run (MIXER (ON), skewed (in, lags[i], 1))), FC),
        sound_level (straight, FC), 1);
  }
}

TEST (late_speech_leaves_the_rears_and_takes_dialogue_gain)
{
  Sound in = skewed (talker (SECONDS (2)), 576, 1);
  Sound out = late_part (run (MIXER ("align=1"), in));
  Sound raised = late_part (run (MIXER ("align=1 dialogue-gain=6"), in));
  Sound straight = run (MIXER ("dialogue-gain=6"), talker (SECONDS (2)));

  EXPECT_BELOW (rear_to_front (out), -30);
  EXPECT_NEAR (
      sound_level (raised, FC), sound_level (late_part (straight), FC), 1);
  EXPECT_NEAR (sound_level (raised, FC) - sound_level (out, FC), 6, 1);
}

TEST (any_lag_is_undone_with_or_without_an_inversion)
{
  static const int lags[] = { 0, 3, -24, 100, -576, 960, -960 };
  Sound in = talker (SECONDS (2));

  for (int i = 0; i < COUNT (lags); i++) {
    test_case ("%d frames", lags[i]);
    expect_undone (MIXER (ON), in, lags[i], -1);
    if (lags[i] != 0)
      expect_undone (MIXER (ON), in, lags[i], 1);
  }
  test_case ("a tone");
  expect_undone (
      MIXER (ON), sound_pan (sound_sine (RATE, 440, 0.3), 1, 1, 0), 0, -1);
}

TEST (level_and_balance_do_not_matter_where_a_fault_is_certain)
{
  Sound one = source (RATE, 1, 0, 0);
  Sound two = plus (sound_pan (sound_speech (RATE, 0.05, 1), 1, 0.4, 0),
      sound_pan (sound_speech (RATE, 0.05, 2), 0.4, 1, 0));

  expect_undone (MIXER (ON), sound_scale (one, 0.006), 576, 1);
  expect_undone (MIXER (ON "guard=0"), sound_clip (one, 20), 576, 1);
  expect_undone (MIXER (ON), one, 576, 0.6);
  expect_undone (MIXER (ON), one, 2, 0.6);
  expect_undone (MIXER (ON), one, 24, -0.6);
  expect_undone (MIXER (ON), two, 24, 1);
}

TEST (every_rate_and_frame_size_reaches_20_ms)
{
  static const int cases[][2] = { { 8000, 0 }, { 8000, 64 }, { 11025, 4096 },
    { 44100, 192 }, { 48000, 32768 }, { 96000, 960 }, { 384000, 0 } };

  for (int i = 0; i < COUNT (cases); i++) {
    UpmixConfig config = MIXER (ON);

    test_case ("%d Hz, frame size %d", cases[i][0], cases[i][1]);
    config.rate = cases[i][0];
    config.frame_size = cases[i][1];
    expect_undone (config, source (config.rate * 2 / 3, 1, 0, 0),
        config.rate / (i % 2 ? 50 : -50), 1);
  }
}

/* An error of e frames leaves omega e, and omega is about 0.25 here. */
TEST (a_fraction_is_undone_by_every_build)
{
  static const double lags[] = { 0.2, 0.5, 2.75, 40.4 };
  Sound straight = late_part (smooth_noise (RATE / 2, 0, 0));

  for (int i = 0; i < COUNT (lags); i++) {
    Sound in = smooth_noise (RATE / 2, lags[i], lags[i]);
    UpmixConfig config = MIXER (ON);

    FOR_BUILDS (cpu) {
      Result result;

      config.cpu = cpu;
      result = observe (config, in);
      EXPECT_NEAR (result.lag, lags[i], 0.01);
      EXPECT_WITHIN (result.changes, 1, 1);
      EXPECT_BELOW (
          sound_error (sound_fold_down (late_part (result.out)), straight),
          -52);
    }
  }
}

/* The mean of a drift from 2 to 2.6 frames lies in its second half. */
TEST (a_drift_is_followed)
{
  EXPECT_WITHIN (
      observe (MIXER (ON), smooth_noise (SECONDS (4), 2, 2.6)).lag, 2.3, 2.6);
}

TEST (sound_recordings_are_untouched)
{
  Sound speech = sound_speech (RATE, 0.05, 1), mix = music (RATE);
  Sound middle = source (RATE, 1, 0, 0),
        side = skewed (source (RATE, 2, 0, 0), 0, -1);

  expect_untouched ("music", mix);
  expect_untouched ("speech", talker (RATE));
  expect_untouched ("silence", sound_new (RATE, 2));
  expect_untouched ("left only", sound_pan (speech, 1, 0, 0));
  expect_untouched ("independent noise", sound_noise (RATE, 2, 0.1, 1));
  expect_untouched ("a talker between spaced microphones",
      sound_pan (speech, 1, M_SQRT1_2, 24));
  expect_untouched ("three sources between them",
      plus (plus (source (RATE, 1, 0, 30), source (RATE, 2, 0, -50)),
          source (RATE, 3, 0, 12)));
  expect_untouched ("one nearly midway", source (RATE, 1, -0.5, 10));
  expect_untouched ("one beside a weak one",
      sound_mix (source (RATE, 1, 0, 3), 1, source (RATE, 2, 0, -50), 0.4));
  expect_untouched ("sources that take turns",
      sound_join (
          source (RATE / 2, 1, -3, 50), source (SECONDS (3), 2, 0, -20)));
  expect_untouched ("widened diffuse sound",
      sound_mix (sound_noise (RATE, 2, 0.05, 3), 1, side, 1.2));
  expect_untouched ("a delayed instrument",
      sound_mix (middle, 1, source (RATE, 2, 0, 600), 2));
  expect_untouched (
      "an instrument out of phase", sound_mix (talker (RATE), 1, side, 0.2));
  expect_untouched ("complementary combs",
      plus (middle,
          skewed (sound_pan (sound_channel (source (RATE, 1, 0, -400), 0), 0.7,
                      0.7, 0),
              0, -1)));
}

TEST (periodic_sounds_are_untouched)
{
  Sound tone = sound_sine (RATE + 960, 440, 0.3),
        buzz = sound_new (RATE + 960, 1);

  for (int k = 1; k <= 20; k++)
    buzz = plus (buzz, sound_sine (buzz.frames, 110.0 * k, 0.1 / k));
  expect_untouched (
      "a tone", sound_slice (sound_pan (tone, 1, 1, 20), 960, RATE));
  expect_untouched (
      "a buzz", sound_slice (sound_pan (buzz, 1, 1, 576), 960, RATE));
}

TEST (a_sound_programme_ends_the_correction_and_a_pause_does_not)
{
  static const int lags[] = { 1, 576, 0 };
  Sound next = music (SECONDS (0.6)), hiss = source (RATE, 5, 0, 0);

  for (int i = 0; i < COUNT (lags); i++) {
    Sound faulty = skewed (source (RATE, 3, 0, 0), lags[i], lags[i] ? 1 : -1);
    Result result = observe (MIXER (ON), sound_join (faulty, next));

    test_case ("%d frames", lags[i]);
    EXPECT (result.lag == 0 && !result.inverted);
    EXPECT_WITHIN (result.changes, 2, 2);
    result = observe (MIXER (ON),
        sound_join (sound_join (faulty, sound_scale (hiss, 0.001)), faulty));
    EXPECT_WITHIN (result.changes, 1, 1);
  }
}

/* The peak falls from 1 to 0.075 in 2.6 time constants of 3 s. */
TEST (unrelated_channels_end_the_correction_slowly)
{
  Sound in = sound_join (
      source (RATE, 1, 0, 576), sound_noise (SECONDS (8), 2, 0.05, 2));

  EXPECT_NEAR (
      observe (MIXER (ON), sound_slice (in, 0, SECONDS (3))).lag, 576, 1e-9);
  EXPECT (observe (MIXER (ON), in).lag == 0);
}

TEST (a_faulty_programme_is_found_after_another)
{
  Sound faulty = source (SECONDS (2.5), 3, 0, 300);

  EXPECT_NEAR (
      observe (MIXER (ON), sound_join (music (RATE), faulty)).lag, 300, 1e-9);
  EXPECT_NEAR (
      observe (MIXER (ON), sound_join (source (RATE, 1, 0, -900), faulty)).lag,
      300, 1e-9);
}

TEST (a_matrix_encoded_input_keeps_its_polarity)
{
  Sound in = skewed (source (RATE / 2, 1, 0, 0), 5, -1);
  Result result = observe (MIXER (ON "matrix-decode=1"), in);

  EXPECT_NEAR (result.lag, 5, 1e-9);
  EXPECT (!result.inverted);
}

TEST (block_size_does_not_matter_and_latency_is_the_worst_hold_back)
{
  UpmixConfig config = MIXER (ON "true-peak=1"),
              off = MIXER (OFF "true-peak=1");
  UpmixShape shape, without;

  upmix_config_shape (&config, &shape);
  upmix_config_shape (&off, &without);
  EXPECT (shape.latency == without.latency + RATE / 40);
  expect_blocks_agree (config, smooth_noise (4097 * 7, 2.5, 2.5));
}

static Sound
run_with_seam (UpmixConfig before, UpmixConfig after, Sound in, size_t cut)
{
  Upmix *first = open_core (&before, 2), *second = open_core (&after, 2);
  Sound out = room_for (&before, in.frames);

  push (first, sound_slice (in, 0, cut), &out);
  finish (first, UPMIX_EDGE_SEAM, &out);
  upmix_continue_from (second, first);
  push (second, sound_slice (in, cut, in.frames - cut), &out);
  finish (second, UPMIX_EDGE_END, &out);
  EXPECT (out.frames == in.frames);
  return out;
}

TEST (short_streams_and_seams_are_untouched_too)
{
  static const size_t cuts[] = { 0, 1, 1023, 1024, 1200, 2224, 2225, 5000 };
  Sound in = music (6000);

  for (int i = 0; i < COUNT (cuts); i++) {
    Sound start = sound_slice (in, 0, cuts[i]);

    test_case ("%zu frames", cuts[i]);
    EXPECT (sound_equal (run (MIXER (ON), start), run (MIXER (OFF), start)));
    EXPECT (sound_equal (run_with_seam (MIXER (ON), MIXER (ON), in, cuts[i]),
        run_with_seam (MIXER (OFF), MIXER (OFF), in, cuts[i])));
    EXPECT (sound_equal (run_with_seam (MIXER (ON), MIXER (OFF), in, cuts[i]),
        run_with_seam (MIXER (OFF), MIXER (ON), in, cuts[i])));
  }
}

/* Noise shows the fault, and a tone then shows any click. A step of size s has
 * a roughness of 3 s, so this bounds any at -70 dBFS. */
TEST (a_seam_does_not_click_and_keeps_the_correction)
{
  static const char *const next[] = { ON, ON "frame-size=256 method=2", OFF };
  Sound straight = sound_join (source (RATE / 3, 1, 0, 0),
      sound_pan (sound_sine (RATE / 3, 220, 0.2), 1, 1, 0));
  Sound in = skewed (straight, 950, -1);

  for (int i = 0; i < 3 * COUNT (next); i++) {
    size_t cut = 24000 + 130 * i;
    Sound out = run_with_seam (MIXER (ON), MIXER (next[i % 3]), in, cut);

    test_case ("cut at %zu", cut);
    EXPECT_BELOW (sound_roughness (sound_slice (out, cut - 2000, 4000)), 1e-3);
    EXPECT_BELOW (
        sound_error (sound_fold_down (sound_slice (out, cut + 1000, 2000)),
            sound_slice (i % 3 == 2 ? in : straight, cut + 1000, 2000)),
        -100);
  }
}

/* With no surrounds to steer to, decoding only ends the inversion's correction.
 */
TEST (a_correction_comes_and_goes_without_a_click)
{
  Sound tone = sound_pan (sound_sine (RATE, 220, 0.2), 1, 1, 0);
  Sound in = skewed (tone, 0, -1);
  Sound out = run_changing (
      MIXER (ON "layout=7"), MIXER (ON "layout=7 matrix-decode=1"), in);

  EXPECT_BELOW (sound_error (sound_fold_down (sound_slice (out, 21000, 1000)),
                    sound_slice (tone, 21000, 1000)),
      -100);
  EXPECT_BELOW (
      sound_error (sound_fold_down (late_part (out)), late_part (in)), -100);
  EXPECT_BELOW (
      sound_roughness (sound_fold_down (sound_slice (out, 4800, 38400))), 1e-3);
}

TEST (held_frames_come_back_as_they_went_in_and_leave_no_trace)
{
  UpmixConfig config = MIXER (ON);
  Sound in = source (20000, 1, 0, 576), out = room_for (&config, in.frames);
  Sound back = sound_new (in.frames, 2);
  UpmixBuffer to = upmix_buffer_interleaved (back.samples, UPMIX_FORMAT_F32, 2);
  Upmix *upmix = open_core (&config, 2);

  push (upmix, in, &out);
  back.frames = upmix_take_back (upmix, &to);
  EXPECT (
      sound_equal (back, sound_slice (in, out.frames, in.frames - out.frames)));
  out.frames = 0;
  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  EXPECT (sound_equal (out, run (config, in)));
}

TEST (doubles_keep_their_precision)
{
  static double in[2 * 9000], out[2][2 * 9000];
  uint64_t seed = 1;

  for (int i = 0; i < COUNT (in); i++)
    in[i] = 0.1 * random_normal (&seed);
  for (int align = 0; align < 2; align++) {
    UpmixConfig config = MIXER (OFF "surround=0 center=0 frame-size=192");
    UpmixBuffer from = upmix_buffer_interleaved (in, UPMIX_FORMAT_F64, 2);
    UpmixBuffer to = upmix_buffer_interleaved (out[align], UPMIX_FORMAT_F64, 2);

    config.align = align;
    config.format = UPMIX_FORMAT_F64;
    config.layout = UPMIX_LAYOUT_STEREO;
    EXPECT_ABOVE (
        upmix_process (open_core (&config, 2), &from, 9000, &to), 7000);
  }
  for (int i = 0; i < 2 * 7000; i++)
    EXPECT (out[1][i] == in[i] && out[0][i] == in[i]);
}
