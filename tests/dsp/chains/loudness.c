/* Loudness, true peak and the meter, as libebur128 measures them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

#include <ebur128.h>

typedef struct {
  double loudness, true_peak;
} Reading;

static Reading
read_at (Sound sound, int rate)
{
  static const int channels[] = { [FL] = EBUR128_LEFT,
    EBUR128_RIGHT,
    EBUR128_CENTER,
    EBUR128_UNUSED,
    EBUR128_Mp135,
    EBUR128_Mm135,
    [RC] = EBUR128_Mp180,
    [SL] = EBUR128_Mp090,
    EBUR128_Mm090,
    EBUR128_Up045,
    EBUR128_Um045,
    [TRL] = EBUR128_Up135,
    EBUR128_Um135 };
  bool has_sides = false;
  ebur128_state *state = ebur128_init (
      sound.channels, rate, EBUR128_MODE_I | EBUR128_MODE_TRUE_PEAK);
  Reading reading = { 0, -INFINITY };

  for (int c = 0; c < sound.channels; c++)
    has_sides |= sound_position (sound, c) == SL;
  for (int c = 0; c < sound.channels; c++) {
    int position = sound_position (sound, c);

    /* A lone pair of surrounds stands at 110 degrees. */
    ebur128_set_channel (state, c,
        has_sides || (position != RL && position != RR) ? channels[position]
            : position == RL                            ? EBUR128_LEFT_SURROUND
                             : EBUR128_RIGHT_SURROUND);
  }
  ebur128_add_frames_float (state, sound.samples, sound.frames);
  ebur128_loudness_global (state, &reading.loudness);
  for (int c = 0; c < sound.channels; c++) {
    double peak;

    ebur128_true_peak (state, c, &peak);
    reading.true_peak = fmax (reading.true_peak, decibels (peak * peak));
  }
  ebur128_destroy (&state);
  return reading;
}

static double
loudness (Sound sound)
{
  return read_at (sound, RATE).loudness;
}

static Sound
pink (double seconds, double correlation)
{
  return sound_pink (sound_mix (
      sound_pan (sound_noise (SECONDS (seconds), 1, 0.02, 1), 1, 1, 0),
      sqrt (correlation), sound_noise (SECONDS (seconds), 2, 0.02, 2),
      sqrt (1 - correlation)));
}

TEST (the_upmix_is_about_as_loud_as_the_input_and_can_be_held_to_it)
{
  UpmixConfig config = MIXER ("match-loudness=1");

  for (int i = 0; i <= 2; i++) {
    Sound in = pink (2, i / 2.0);
    double wanted = loudness (in);

    test_case ("correlation %g", i / 2.0);
    EXPECT_NEAR (loudness (run (MIXER (""), in)), wanted, 2);
    for (config.layout = 1; upmix_layout_speakers (config.layout);
         config.layout++)
      EXPECT_NEAR (loudness (run (config, in)), wanted, 0.5);
  }
}

TEST (surround_input_keeps_its_loudness_in_other_layouts)
{
  static const int layouts[] = { UPMIX_LAYOUT_STEREO, UPMIX_LAYOUT_3_1,
    UPMIX_LAYOUT_7_1_4 };
  UpmixConfig config = MIXER (
      "surround-input=1 speakers=0x3f method=1 match-loudness=1 rear-gain=-6");
  Sound in = sound_pink (sound_noise (SECONDS (2), 6, 0.02, 1));

  config.channels = in.channels;
  for (int i = 0; i < COUNT (layouts); i++) {
    config.layout = layouts[i];
    EXPECT_NEAR (loudness (run (config, in)), loudness (in), 0.5);
  }
}

TEST (the_dial_keeps_the_loudness_even_just_after_a_turn)
{
  UpmixConfig config = MIXER ("");
  Sound in = pink (3, 0.5);
  double wanted = loudness (in);

  for (config.envelopment = 0; config.envelopment <= 30;
       config.envelopment += 5) {
    test_case ("step %d", config.envelopment);
    EXPECT_NEAR (loudness (run (config, in)), wanted, 0.5);
    EXPECT_NEAR (loudness (sound_tail (
                     run_changing (MIXER ("envelopment=12"), config, in), 1)),
        wanted, 0.5);
  }
}

TEST (the_matching_gain_does_not_pump)
{
  Sound in =
      sound_mix (sound_pan (sound_speech (SECONDS (10), 0.1, 1), 1, 1, 0), 1,
          pink (10, 0), 0.5);
  /* The guard would act on the peaks, and not alike in the two. */
  Sound plain = run (MIXER ("guard=0 surround=1"), in),
        matched = run (MIXER ("guard=0 surround=1 match-loudness=1"), in);
  double before = 0;

  for (size_t at = SECONDS (3); at < in.frames; at += SECONDS (0.1)) {
    double gain = sound_level (sound_slice (matched, at, 480), -1)
        - sound_level (sound_slice (plain, at, 480), -1);

    if (at > SECONDS (3))
      EXPECT_NEAR (gain, before, 0.02);
    before = gain;
  }
}

TEST (the_true_peak_stays_below_the_ceiling)
{
  Sound noise = sound_scale (pink (1, 0.7), 25),
        between = sound_new (RATE / 2, 2), in;

  for (size_t i = 0; i < 2 * noise.frames; i++)
    noise.samples[i] = fmaxf (-1, fminf (noise.samples[i], 1));
  for (size_t i = 0; i < between.frames; i++)
    AT (between, i, 0) =
        (i & 2 ? 0.88 : -0.88) * sin (M_PI * i / between.frames);
  in = sound_join (between, noise);
  EXPECT_ABOVE (read_at (run (MIXER ("ceiling=-1"), in), RATE).true_peak, 0);
  EXPECT_WITHIN (
      read_at (run (MIXER ("ceiling=-1 true-peak=1"), in), RATE).true_peak,
      -1.5, -1);
  EXPECT_WITHIN (
      read_at (run (MIXER ("ceiling=-1 true-peak=1 frame-size=512"), in), RATE)
          .true_peak,
      -1.5, -1);
}

TEST (the_meter_agrees_at_any_rate)
{
  static const int rates[] = { 8000, 44100, 48000, 192000 };
  Sound in = pink (4, 0.5);

  for (int i = 0; i < COUNT (rates); i++) {
    UpmixConfig config = MIXER ("report=1 report-interval=100");
    Sound out = room_for (&config, in.frames);
    UpmixMeter meter;
    Upmix *upmix;

    test_case ("%d Hz", rates[i]);
    config.rate = rates[i];
    upmix = open_core (&config, 2);
    push (upmix, in, &out);
    EXPECT (!upmix_read_meter (upmix, &meter, sizeof meter));
    finish (upmix, UPMIX_EDGE_END, &out);
    EXPECT (upmix_read_meter (upmix, &meter, sizeof meter)
        && meter.frames == in.frames);
    EXPECT_NEAR (meter.loudness_in, read_at (in, rates[i]).loudness,
        rates[i] < 44100 ? 0.3 : 0.1);
    EXPECT_NEAR (meter.loudness_out, read_at (out, rates[i]).loudness,
        rates[i] < 44100 ? 0.3 : 0.1);
    EXPECT_NEAR (
        meter.rear_level - meter.front_level, rear_to_front (out), 0.01);
    EXPECT_NEAR (meter.peak[RL],
        20 * log10 (sound_peak (sound_channel (out, RL))), 0.001);
    EXPECT (meter.peak[LFE] == UPMIX_SILENCE && meter.handed_back == 0
        && meter.limited == 0);
  }
}

/* The sound stops in mid-hop, and the ambience rings on in the padding. */
TEST (the_meter_counts_only_what_goes_out)
{
  UpmixConfig config = MIXER ("output=2 report=1 report-interval=100");
  Sound in = music (1500), out = room_for (&config, in.frames);
  Upmix *upmix = open_core (&config, 2);
  UpmixMeter meter;

  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  EXPECT (upmix_read_meter (upmix, &meter, sizeof meter));
  EXPECT_NEAR (meter.rear_level, sound_level (out, -1), 0.001);
  for (int c = out.channels; c < UPMIX_MAX_OUTPUTS; c++)
    EXPECT (meter.peak[c] == UPMIX_SILENCE);
}
