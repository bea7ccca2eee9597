/* The default method on the faults of broadcast upmixers, and its invariances.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

static Sound
centered (Sound mono)
{
  return sound_pan (mono, 1, 1, 0);
}

static Sound
talk (size_t frames)
{
  return sound_mix (sound_pan (sound_speech (frames, 0.05, 1), 1, 0.7, 3), 1,
      sound_pink (sound_noise (frames, 2, 0.01, 2)), 1);
}

/* How much of a source is in the rears against the fronts, in dB. */
static double
rear_share (Sound out, Sound source)
{
  double power[6];

  for (int c = 0; c < 6; c++)
    power[c] = pow (sound_share (out, c, source), 2);
  return decibels (
      (power[RL] + power[RR]) / (power[FL] + power[FR] + power[FC]));
}

static Sound
crowd (size_t frames, bool pink, double rms)
{
  Sound noise = sound_noise (frames, 2, 1, 2);

  noise = pink ? sound_pink (noise) : noise;
  return sound_scale (noise, rms / sqrt (sound_power (noise, 0)));
}

TEST (an_announcer_stays_out_of_the_rears)
{
  Sound speech = sound_speech (SECONDS (4), 0.05, 1);

  for (int pink = 0; pink < 2; pink++)
    EXPECT_BELOW (
        rear_share (run (MIXER (""),
                        sound_mix (centered (speech), 1,
                            crowd (speech.frames, pink, 0.05 / sqrt (10)), 1)),
            speech),
        -20);
}

TEST (the_crowd_does_not_collapse_during_speech)
{
  Sound speech = sound_speech (SECONDS (2), 0.05, 1),
        pause = sound_new (SECONDS (2), 1);
  Sound talker = sound_join (sound_join (pause, speech), pause);

  for (int pink = 0; pink < 2; pink++) {
    Sound noise = crowd (talker.frames, pink, 0.05 / sqrt (10));
    Sound out = run (MIXER (""), sound_mix (centered (talker), 1, noise, 1));
    double level[3];

    for (size_t i = 0; i < 3; i++)
      level[i] =
          sound_level (
              settled (sound_slice (out, i * pause.frames, pause.frames)), RL)
          - sound_level (
              settled (sound_slice (noise, i * pause.frames, pause.frames)), 0);
    test_case ("pink %d", pink);
    EXPECT_NEAR (level[1], level[0], 2);
    EXPECT_NEAR (level[1], level[2], 2);
  }
}

/* The power of some channels near a frequency. */
static double
band_power (Sound sound, int channels, double hertz)
{
  double sum = 0;

  for (size_t at = 0; at + 1024 <= sound.frames; at += 512)
    for (int c = 0; c < channels; c++)
      sum += sound_tone_power (sound_slice (sound, at, 1024), c, hertz);
  return sum;
}

TEST (an_off_centre_talker_does_not_sound_hollow)
{
  Sound in =
      sound_pan (sound_speech (SECONDS (1.5), 0.05, 1), 1, M_SQRT1_2, 24);
  Sound out = run (MIXER (""), in);

  EXPECT_BELOW (rear_to_front (out), -20);
  for (int hertz = 125; hertz <= 4000; hertz += 125)
    EXPECT_NEAR (
        decibels (band_power (out, 3, hertz) / band_power (in, 2, hertz)), 0,
        3);
}

TEST (a_held_organ_note_over_ambience_stays_in_front)
{
  static const double pitches[] = { 98, 262, 587 };

  for (int p = 0; p < COUNT (pitches); p++) {
    Sound organ = sound_new (SECONDS (8), 1), out;

    for (int n = 1; n <= 6; n++)
      organ = sound_mix (
          organ, 1, sound_sine (organ.frames, n * pitches[p], 0.05 / n), 1);
    out = run (MIXER (""),
        sound_mix (centered (organ), 1, crowd (organ.frames, true, 0.03), 1));
    test_case ("%g Hz", pitches[p]);
    EXPECT_BELOW (rear_share (sound_tail (out, 2), sound_tail (organ, 2)), -20);
  }
}

TEST (the_level_does_not_matter)
{
  UpmixConfig config = MIXER ("guard=0 dialogue-gain=6");
  Sound in = talk (RATE), loud;

  in = sound_scale (in, 1 / sound_peak (in));
  loud = run (config, in);
  for (int down = 20; down <= 80; down += 30) {
    double gain = pow (10, -down / 20.0);

    EXPECT_BELOW (sound_error (run (config, sound_scale (in, gain)),
                      sound_scale (loud, gain)),
        -80);
  }
}

static Sound
mirrored (Sound sound)
{
  Sound out = sound_new (sound.frames, sound.channels);

  for (size_t i = 0; i < sound.frames; i++)
    for (int c = 0; c < sound.channels; c++)
      AT (out, i, c) = AT (sound, i, c / 2 == 1 ? c : c ^ 1);
  return out;
}

TEST (swapping_left_and_right_mirrors_the_result)
{
  UpmixConfig config = MIXER ("dialogue-gain=6");
  Sound in = talk (RATE);

  EXPECT_BELOW (
      sound_error (mirrored (run (config, mirrored (in))), run (config, in)),
      -80);
}

/* At 8 kHz, and with long frames, an hour is quickly over. */
TEST (the_result_is_the_same_after_an_hour)
{
  UpmixConfig config = MIXER ("rate=8000 frame-size=2048 layout=1");
  Sound minute = talk (469 * 1024), out = room_for (&config, minute.frames),
        second = { 0 };
  Upmix *upmix = open_core (&config, 2);

  for (int i = 0; i < 60; i++) {
    out.frames = 0;
    push (upmix, minute, &out);
    if (i == 1)
      second = sound_scale (out, 1);
  }
  EXPECT_BELOW (sound_error (out, second), -80);
}

TEST (the_ambience_is_the_same_whether_or_not_the_voice_is_wanted)
{
  Sound in = talk (RATE);

  for (int size = 512; size <= 2048; size *= 4) {
    UpmixConfig plain = MIXER ("guard=0"),
                voiced = MIXER ("guard=0 dialogue-gain=9");
    Sound a, b;

    plain.frame_size = voiced.frame_size = size;
    a = run (plain, in);
    b = run (voiced, in);
    EXPECT (!sound_equal (a, b));
    for (size_t i = 0; i < in.frames; i++)
      EXPECT (AT (a, i, RL) == AT (b, i, RL));
  }
}

/* The network of the voice does not run until then, but it must not start from
 * nothing. */
TEST (a_voice_that_is_raised_in_mid_stream_is_known_at_once)
{
  UpmixConfig raised = MIXER ("guard=0 dialogue-gain=9"),
              plain = MIXER ("guard=0");
  Sound in = talk (SECONDS (3)), out = room_for (&raised, in.frames);
  size_t change = SECONDS (2), soon = change + SECONDS (0.1);
  Upmix *upmix = open_core (&plain, 2);

  push (upmix, sound_slice (in, 0, change), &out);
  EXPECT (upmix_update (upmix, &raised) == UPMIX_OK);
  push (upmix, sound_slice (in, change, in.frames - change), &out);
  out = sound_slice (out, soon, SECONDS (0.3));
  /* Against what the raising changes. */
  EXPECT_BELOW (
      sound_error (out, sound_slice (run (raised, in), soon, out.frames))
          - sound_error (out, sound_slice (run (plain, in), soon, out.frames)),
      -40);
}

TEST (the_vector_builds_agree_on_the_voice)
{
  expect_builds_agree (MIXER ("dialogue-gain=9"), talk (RATE / 2), -80);
}
