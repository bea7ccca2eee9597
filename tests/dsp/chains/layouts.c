/* Every layout to every other, against ITU-R BS.775.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

/* GStreamer's masks, in the order of UpmixLayout from quad on. */
static const int masks[] = { 0x33, 0x3f, 0xc0f, 0x37, 0x7, 0xc3f, 0x3, 0xb, 0xf,
  0x3b, 0xd0f, 0x303f, 0x3303f, 0x3c3f, 0x33c3f };
/* Other inputs that files have: mono, 3.0 and 4.0 with a rear centre, 5.0 with
 * sides, 6.1 with rears, and one without left and right. */
static const int others[] = { 0x4, 0x103, 0x107, 0xc07, 0x13f, 0x3c };

#define HAS(mask, position) ((mask) >> (position) &1)
#define H M_SQRT1_2

/* The first of some positions that a mask has, or else the front. */
static int
first_of (int mask, const int *positions, int count)
{
  for (int i = 0; i < count; i++)
    if (HAS (mask, positions[i]))
      return positions[i];
  return FL;
}

/* The gain at one position of a layout, of the sound for another. */
static double
downmix (int from, int to, int mask)
{
  int side = from % 2, left;

  if (HAS (mask, from) || from == LFE)
    return from == to;
  if (from == FC)
    return to <= FR ? H : 0;
  if (from == RC) {
    left = first_of (mask, (int[]){ RL, SL }, 2);
    return to / 2 != left / 2 ? 0 : left == FL ? 0.5 : H;
  }
  left = from >= TRL ? first_of (mask, (int[]){ TFL, RL, SL }, 3)
      : from >= TFL  ? FL
                     : first_of (mask, (int[]){ SL, RL }, 2);
  return to != left + side ? 0 : left == FL ? H : 1;
}

/* They have whole cycles in the tenth of a second that is measured, and so are
 * orthogonal there. */
static Sound
tone (int position)
{
  static const int rank[] = { 3, 9, 6, 0, 12, 1, 0, 0, 4, 0, 7, 10, 2, 5, 0, 0,
    8, 11 };

  return sound_sine (
      SECONDS (0.25), position == LFE ? 60 : 300 + 430 * rank[position], 0.05);
}

static Sound
middle (Sound sound)
{
  return sound_slice (sound, SECONDS (0.1), SECONDS (0.1));
}

static Sound
silence_for (int mask, size_t frames)
{
  Sound sound = sound_new (frames, __builtin_popcount (mask));

  sound.speakers = mask;
  return sound;
}

static UpmixConfig
from_to (int mask, int layout, int turn)
{
  UpmixConfig config = MIXER ("surround-input=1");

  test_case ("%#x to %#x", mask, masks[layout]);
  config.speakers = mask;
  config.layout = UPMIX_LAYOUT_QUAD + layout;
  /* The network is slow under the sanitizers, so it gets every fourth pair. */
  config.method = turn % 4 ? UPMIX_METHOD_GEOMETRIC : UPMIX_METHOD_AUTO;
  return config;
}

#define INPUTS (COUNT (masks) + COUNT (others))
#define INPUT(i) ((i) < COUNT (masks) ? masks[i] : others[(i) -COUNT (masks)])

TEST (a_tone_in_each_speaker_keeps_its_place_in_every_layout)
{
  for (int i = 0; i < INPUTS; i++) {
    Sound in = silence_for (INPUT (i), SECONDS (0.25)), tones[12];

    for (int c = 0; c < in.channels; c++) {
      tones[c] = tone (sound_position (in, c));
      for (size_t n = 0; n < in.frames; n++)
        AT (in, n, c) = AT (tones[c], n, 0);
    }
    for (int layout = 0; layout < COUNT (masks); layout++) {
      Sound out = middle (run (from_to (INPUT (i), layout, i + layout), in));

      EXPECT (out.speakers == masks[layout]);
      for (int from = 0; from < in.channels; from++)
        for (int to = 0; to < out.channels; to++)
          EXPECT_NEAR (sound_share (out, to, middle (tones[from])),
              downmix (sound_position (in, from), sound_position (out, to),
                  masks[layout]),
              0.02);
    }
    sound_free_all ();
  }
}

TEST (every_layout_folds_down_as_its_input_does)
{
  static const double ones[12] = { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 };

  for (int i = 0; i < INPUTS; i++) {
    int channels = __builtin_popcount (INPUT (i));
    Sound in = sound_mix (sound_noise (6000, channels, 0.03, i + 1), 1,
        sound_place (sound_noise (6000, 1, 0.02, 99), channels, ones), 1);

    in.speakers = INPUT (i);
    for (int layout = 0; layout < COUNT (masks); layout++) {
      UpmixConfig config = from_to (INPUT (i), layout, i + layout + 2);
      uint64_t seed = 100 * i + layout;

      config.surround = random_uniform (&seed);
      config.center = random_uniform (&seed);
      config.height = random_uniform (&seed);
      config.wrap = random_uniform (&seed);
      EXPECT_BELOW (sound_error (sound_fold_down (run (config, in)),
                        sound_fold_down (in)),
          -100);
    }
    sound_free_all ();
  }
}

TEST (a_layout_to_itself_is_not_changed)
{
  for (int layout = 0; layout < COUNT (masks); layout++) {
    Sound in = sound_noise (5000, __builtin_popcount (masks[layout]), 0.1, 1);

    EXPECT (sound_equal (run (from_to (masks[layout], layout, 0), in), in));
  }
}

/* Each with the nearest speaker of 7.1.4, or the left one of the nearest pair.
 */
TEST (the_positions_that_no_layout_has_go_to_the_nearest)
{
  static const struct {
    int from, to;
    double gain;
  } cases[] = { { 6, FL, 1 }, { 7, FR, 1 }, { 9, LFE, 1 }, { 14, TFL, H },
    { 15, TFL, H }, { 18, TFL, 1 }, { 19, TFR, 1 }, { 20, TRL, H },
    { 21, FC, 1 }, { 22, FL, 1 }, { 23, FR, 1 }, { 24, FL, 1 }, { 25, FR, 1 },
    { 26, SL, 1 }, { 27, SR, 1 }, { 28, TRL, 1 }, { 29, TRR, 1 } };
  Sound mono = sound_noise (3000, 1, 0.1, 1);

  for (int i = 0; i < COUNT (cases); i++) {
    Sound in = sound_place (mono, 3, (double[]){ 0, 0, 1 });
    Sound out =
        run (from_to (0x3 | 1 << cases[i].from, COUNT (masks) - 1, 1), in);
    int channel = __builtin_popcount (out.speakers & ((1 << cases[i].to) - 1));

    EXPECT_NEAR (sound_share (out, channel, mono), cases[i].gain, 1e-6);
    EXPECT_NEAR (sound_level (out, -1), sound_level (mono, 0), 1e-3);
  }
}

TEST (independent_noise_sounds_in_every_speaker_of_every_layout)
{
  Sound in = sound_noise (SECONDS (1), 2, 0.05, 1);

  for (int layout = 0; layout < COUNT (masks); layout++) {
    Sound out = sound_tail (run (from_to (0x3, layout, 0), in), 0.6);

    for (int c = 0; c < out.channels; c++) {
      int position = sound_position (out, c);

      if (position == FC || position == LFE)
        continue;
      EXPECT_ABOVE (sound_level (out, c), sound_level (in, 0) - 13);
      if (position % 2)
        EXPECT_NEAR (sound_level (out, c), sound_level (out, c - 1), 0.5);
    }
  }
}

TEST (channels_that_cannot_be_placed_are_refused)
{
  static const char *const refused[] = { "surround-input=1 channels=6",
    "surround-input=1 channels=3 speakers=0x40000003",
    "channels=6 speakers=0x3f" };
  UpmixConfig config;
  UpmixShape shape;

  for (int i = 0; i < COUNT (refused); i++) {
    config = MIXER (refused[i]);
    EXPECT (upmix_config_shape (&config, &shape) == UPMIX_ERROR_CHANNELS);
  }
  config = MIXER ("surround-input=1 channels=12 speakers=0x33c3f");
  EXPECT (upmix_config_shape (&config, &shape) == UPMIX_OK);
  config.surround_input = UPMIX_SURROUND_INPUT_PASS;
  EXPECT (upmix_config_shape (&config, &shape) == UPMIX_ERROR_SETTING);
  config = MIXER ("surround-input=1 speakers=0x3bc3f");
  config.channels = 13;
  EXPECT (upmix_config_shape (&config, &shape) == UPMIX_ERROR_SETTING);
}
