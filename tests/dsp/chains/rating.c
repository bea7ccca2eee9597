/* UPMIX_KIND_INTELLIGIBILITY: what its ratings cover, and what they must not
 * depend on. test_passages.py checks the features.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

/* A talker so many dB above a noise. Being synthetic, it takes over a second to
 * pass for a voice. */
static Sound
talk (double seconds, double ratio)
{
  size_t frames = SECONDS (seconds);

  return sound_mix (sound_pan (sound_speech (frames, 0.05, 1), 1, 1, 0), 1,
      sound_noise (frames, 2, 0.05, 2), pow (10, -ratio / 20));
}

static size_t
feed (Upmix *upmix, Sound in)
{
  UpmixBuffer buffer =
      upmix_buffer_interleaved (in.samples, UPMIX_FORMAT_F32, in.channels);

  return upmix_process (upmix, &buffer, in.frames, NULL);
}

static UpmixIntelligibility
total_of (const Upmix *upmix)
{
  UpmixIntelligibility total;

  EXPECT (upmix_read_total_intelligibility (upmix, &total, sizeof total));
  return total;
}

static UpmixIntelligibility
rate (UpmixConfig config, Sound in)
{
  Upmix *upmix = open_core (&config, in.channels);
  size_t analysed = feed (upmix, in);

  EXPECT (analysed + upmix_drain (upmix, UPMIX_EDGE_END, NULL) == in.frames);
  return total_of (upmix);
}

static void
expect_alike (UpmixIntelligibility a, UpmixIntelligibility b, double margin)
{
  EXPECT_NEAR (a.duration, b.duration, 1e-9);
  EXPECT_NEAR (a.score, b.score, margin);
  EXPECT_NEAR (a.voice_share, b.voice_share, margin);
  EXPECT_NEAR (a.voice_to_accompaniment, b.voice_to_accompaniment, 20 * margin);
}

TEST (it_has_no_output_and_frames_of_about_43_ms)
{
  static const int rates[] = { 8000, 11025, 16000, 22050, 32000, 44100, 48000,
    96000, 384000 };
  UpmixConfig config = RATER ("frame-size=512 channels=12");
  UpmixShape shape;

  for (int i = 0; i < COUNT (rates); i++) {
    test_case ("%d Hz", config.rate = rates[i]);
    EXPECT (upmix_config_shape (&config, &shape) == UPMIX_OK);
    EXPECT (shape.channels == 0);
    EXPECT_NEAR ((double) shape.frame_size / config.rate, 0.0427, 0.0043);
  }
}

TEST (neither_level_nor_build_matters)
{
  Sound in = talk (2, 3);
  UpmixConfig config = RATER ("");
  UpmixIntelligibility usual = rate (config, in);

  EXPECT_NEAR (usual.voice_to_accompaniment, 3, 3);
  expect_alike (rate (config, sound_scale (in, 1e-4)), usual, 1e-3);
  expect_alike (rate (config, sound_scale (in, 30)), usual, 1e-3);
  FOR_BUILDS (cpu) {
    config.cpu = cpu;
    expect_alike (rate (config, in), usual, 1e-3);
  }
}

TEST (surround_counts_as_its_fold_down_and_mono_as_both_sides)
{
  Sound voice = sound_speech (SECONDS (2), 0.05, 1);
  Sound surround = sound_mix (sound_noise (voice.frames, 6, 0.02, 2), 1,
      sound_place (voice, 6, (double[]){ 0, 0, 1, 9, 0, 0 }), 1);
  Sound mono = sound_channel (surround, FC);

  expect_alike (rate (RATER ("speakers=0x3f"), surround),
      rate (RATER (""), sound_fold_down (surround)), 1e-3);
  expect_alike (rate (RATER (""), mono),
      rate (RATER (""), sound_pan (mono, 1, 1, 0)), 1e-3);
}

TEST (without_a_voice_there_is_no_score)
{
  const Sound sounds[] = { sound_new (0, 2), sound_new (RATE / 2, 2),
    music (RATE), sound_sine (RATE, 440, 0.5) };

  for (int i = 0; i < COUNT (sounds); i++) {
    UpmixIntelligibility result = rate (RATER (""), sounds[i]);

    test_case ("sound %d", i);
    EXPECT (result.rating == UPMIX_RATING_NO_VOICE && result.voice_share == 0);
    EXPECT (isnan (result.score) && isnan (result.voice_to_accompaniment));
    EXPECT_NEAR (result.duration, (double) sounds[i].frames / RATE, 1e-9);
  }
}

TEST (intervals_keep_to_their_grid_and_leave_the_total_alone)
{
  UpmixConfig config = RATER ("report=1 report-interval=0.3");
  Upmix *upmix = open_core (&config, 2);
  Sound in = talk (2, 6);
  UpmixIntelligibility part = { 0 };
  double end = 0;
  int count = 0;

  for (size_t at = 0; at < in.frames; at += 100) {
    feed (upmix, sound_slice (in, at, 100));
    if (upmix_read_intelligibility (upmix, &part, sizeof part)) {
      end += part.duration;
      count++;
      EXPECT_WITHIN (end - 0.3 * count, -1e-9, 1024.0 / RATE);
    }
    total_of (upmix);
  }
  upmix_drain (upmix, UPMIX_EDGE_END, NULL);
  EXPECT (count == 6 && upmix_read_intelligibility (upmix, &part, sizeof part));
  EXPECT_NEAR (end + part.duration, 2, 1e-9);
  EXPECT (!upmix_read_intelligibility (upmix, &part, sizeof part));
  expect_alike (total_of (upmix), rate (RATER (""), in), 0);
}

/* The pause ends the first passage, and so does the end of each stream. */
TEST (a_loud_scene_does_not_hide_a_buried_one)
{
  Sound clear = talk (2, 30), buried = sound_scale (talk (2, -3), 0.03);
  Sound first = sound_join (clear, sound_new (SECONDS (2.5), 2));
  UpmixIntelligibility a = rate (RATER (""), first);
  UpmixIntelligibility b = rate (RATER (""), buried), both;
  UpmixConfig config = RATER ("");
  Upmix *upmix = open_core (&config, 2);
  double time_a = a.voice_share * a.duration;
  double time_b = b.voice_share * b.duration;

  feed (upmix, first);
  upmix_drain (upmix, UPMIX_EDGE_END, NULL);
  feed (upmix, buried);
  upmix_drain (upmix, UPMIX_EDGE_END, NULL);
  both = total_of (upmix);
  EXPECT_ABOVE (a.score - b.score, 0.1);
  EXPECT_NEAR (both.score,
      (time_a * a.score + time_b * b.score) / (time_a + time_b), 1e-6);
  EXPECT_NEAR (both.voice_share, (time_a + time_b) / 6.5, 1e-6);
  EXPECT_NEAR (time_a, 2, 0.5);

  upmix_reset (upmix);
  EXPECT (total_of (upmix).duration == 0 && isnan (total_of (upmix).score));
}

TEST (the_total_carries_on_in_another_format)
{
  UpmixConfig stereo = RATER (""), mono = RATER ("rate=16000");
  Upmix *before = open_core (&stereo, 2), *after = open_core (&mono, 1);

  feed (before, talk (2, 10));
  upmix_drain (before, UPMIX_EDGE_END, NULL);
  upmix_continue_from (after, before);
  feed (after, sound_new (16000, 1));
  upmix_drain (after, UPMIX_EDGE_END, NULL);
  EXPECT_NEAR (total_of (after).duration, 3, 1e-9);
  EXPECT_NEAR (total_of (after).score, total_of (before).score, 0);
}

TEST (other_kinds_have_no_rating)
{
  UpmixConfig config = MIXER ("report=1");
  Upmix *upmix = open_core (&config, 2);
  UpmixIntelligibility result;

  EXPECT (!upmix_read_intelligibility (upmix, &result, sizeof result));
  EXPECT (!upmix_read_total_intelligibility (upmix, &result, sizeof result));
}
