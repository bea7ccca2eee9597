/* Surround input under the controls, and the speakers that it leaves free.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

#define MASK_5_1 0x3f
#define MASK_5_1_SIDE 0xc0f
#define MASK_7_1 0xc3f

static UpmixConfig
processing (int mask, UpmixLayout layout, const char *settings)
{
  UpmixConfig config = MIXER (settings);

  test_case ("%#x to layout %d with %s", mask, layout, settings);
  config.surround_input = UPMIX_SURROUND_INPUT_PROCESS;
  config.speakers = mask;
  config.channels = __builtin_popcount (mask);
  config.layout = layout;
  return config;
}

/* Independent noise in those of the speakers that are also in `sounding`. */
static Sound
noise_in (int mask, int sounding, double seconds, double rms)
{
  Sound sound =
      sound_noise (SECONDS (seconds), __builtin_popcount (mask), rms, 1);

  sound.speakers = mask;
  for (int c = 0; c < sound.channels; c++)
    for (size_t i = 0;
         i < sound.frames && !(sounding >> sound_position (sound, c) & 1); i++)
      AT (sound, i, c) = 0;
  return sound;
}

TEST (each_speaker_gain_changes_its_own_channels_and_no_other)
{
  static const struct {
    int mask;
    UpmixLayout layout;
  } layouts[] = { { MASK_5_1, UPMIX_LAYOUT_5_1 },
    { MASK_5_1_SIDE, UPMIX_LAYOUT_5_1_SIDE }, { MASK_7_1, UPMIX_LAYOUT_7_1 },
    { 0x33c3f, UPMIX_LAYOUT_7_1_4 } };
  static const struct {
    const char *setting;
    int speakers;
    double decibels;
  } gains[] = { { "center-gain=6", 0x4, 6 },
    { "center-gain=-12 rate=44100", 0x4, -12 }, { "front-gain=-3", 0x3, -3 },
    { "lfe-gain=-10", 0x8, -10 }, { "rear-gain=4 rate=96000", ~0xf, 4 } };

  for (int i = 0; i < COUNT (layouts) * COUNT (gains); i++) {
    int mask = layouts[i % COUNT (layouts)].mask, g = i / COUNT (layouts);
    Sound in = noise_in (mask, ~0, 0.1, 0.05);
    Sound out = run (processing (mask, layouts[i % COUNT (layouts)].layout,
                         gains[g].setting),
        in);

    for (int c = 0; c < in.channels; c++) {
      Sound before = sound_channel (in, c), after = sound_channel (out, c);

      if (gains[g].speakers >> sound_position (in, c) & 1)
        EXPECT_BELOW (
            sound_error (
                after, sound_scale (before, pow (10, gains[g].decibels / 20))),
            -120);
      else
        EXPECT (sound_equal (after, before));
    }
  }
}

TEST (the_gains_act_on_channels_that_are_mixed_down)
{
  Sound in = noise_in (MASK_5_1, ~0, 0.2, 0.05), wanted = sound_scale (in, 1);

  for (size_t i = 0; i < in.frames; i++) {
    AT (wanted, i, FC) *= 2;
    AT (wanted, i, RL) *= 0.5f * M_SQRT1_2;
    AT (wanted, i, RR) *= 0.5f * M_SQRT1_2;
  }
  EXPECT_BELOW (
      sound_error (
          run (processing (MASK_5_1, UPMIX_LAYOUT_STEREO,
                   "center-gain=6.0206 rear-gain=-6.0206 surround-fold-down=2"),
              in),
          sound_fold_down (wanted)),
      -100);
}

TEST (a_pair_of_surrounds_spreads_to_sides_and_rears)
{
  static const int inputs[] = { MASK_5_1, MASK_5_1_SIDE, 0x33, 0xd0f };
  static const char *const settings[] = { "", "rate=44100",
    "method=1 rate=96000", "frame-size=512" };

  for (int i = 0; i < COUNT (inputs) * COUNT (settings); i++) {
    int mask = inputs[i % COUNT (inputs)];
    Sound in = noise_in (mask, 0xc30, 0.6, i % 3 ? 0.1 : 1e-4);
    Sound out = run (
        processing (mask, UPMIX_LAYOUT_7_1, settings[i / COUNT (inputs)]), in);
    double each = sound_level (in, -1) - 3;

    EXPECT_BELOW (
        sound_error (sound_fold_down (out), sound_fold_down (in)), -100);
    for (int c = 0; c < out.channels; c++) {
      if (c < RL)
        EXPECT (sound_power (out, c) == 0);
      else
        EXPECT_WITHIN (sound_level (out, c), each - 9, each);
    }
  }
}

TEST (what_both_surrounds_share_goes_to_the_rear_centre)
{
  Sound mono = sound_noise (SECONDS (0.3), 1, 0.05, 1);
  Sound in = sound_place (mono, 6, (double[]){ 0, 0, 0, 0, 1, 1 });
  Sound out = run (processing (MASK_5_1, UPMIX_LAYOUT_6_1, ""), in);

  EXPECT_NEAR (sound_share (out, 4, mono), M_SQRT2, 0.01);
  EXPECT_BELOW (sound_level (out, 5), sound_level (mono, 0) - 40);
}

TEST (left_and_right_without_rears_are_upmixed_as_stereo_is)
{
  static const int inputs[] = { 0xb, 0x7 };
  Sound stereo = music (SECONDS (0.5)), in = sound_widen (stereo, 3, 0.05);

  for (int i = 0; i < COUNT (inputs); i++) {
    UpmixConfig config = processing (inputs[i], UPMIX_LAYOUT_7_1_4, "");
    Sound wanted = run (MIXER ("layout=15"), stereo);

    for (size_t n = 0; n < in.frames; n++)
      AT (wanted, n, i ? FC : LFE) += AT (in, n, 2);
    EXPECT_BELOW (sound_error (run (config, in), wanted), -120);
  }
}

TEST (ambience_rises_from_the_pair_below_and_more_of_its_treble)
{
  for (int behind = 0; behind < 2; behind++) {
    Sound in = noise_in (MASK_5_1, behind ? 0x30 : 0x3, 1, 0.05);
    Sound out = run (processing (MASK_5_1, UPMIX_LAYOUT_5_1_4, "height=1"), in);
    int above = behind ? 8 : 6;
    double bass = 0, treble = 0;

    EXPECT_ABOVE (sound_level (out, above), sound_level (in, -1) - 9);
    EXPECT (sound_power (out, behind ? 6 : 8) == 0);
    EXPECT (sound_power (out, behind ? FL : RL) == 0);
    for (int k = 0; k < 20; k++) {
      bass += sound_tone_power (out, above, 100 + 5 * k);
      treble += sound_tone_power (out, above, 5000 + 5 * k);
    }
    EXPECT_ABOVE (decibels (treble / bass), 10);
    out = run (processing (MASK_5_1, UPMIX_LAYOUT_5_1_4, "height=0"), in);
    EXPECT (sound_power (out, above) == 0);
  }
}

TEST (heights_that_the_input_has_get_nothing_more)
{
  Sound in = noise_in (0x303f, ~0, 0.3, 0.05);
  Sound out = run (processing (0x303f, UPMIX_LAYOUT_5_1_4, ""), in);

  EXPECT (sound_equal (sound_channel (out, 6), sound_channel (in, 6)));
  EXPECT_ABOVE (sound_level (out, 8), sound_level (in, RL) - 15);
}

/* Playback raises the LFE by 10 dB. */
TEST (the_bass_of_a_sound_bar_follows_the_lfe_setting)
{
  static const int layouts[] = { UPMIX_LAYOUT_2_1, UPMIX_LAYOUT_3_1,
    UPMIX_LAYOUT_4_1 };
  Sound in = sound_pan (sound_sine (SECONDS (0.6), 40, 0.2), 1, 0, 0);

  for (int i = 0; i < 3 * COUNT (layouts); i++) {
    UpmixConfig config = processing (0x3, layouts[i / 3], "");
    int lfe = config.layout == UPMIX_LAYOUT_3_1 ? 3 : 2;
    Sound out;

    config.lfe = i % 3;
    out = sound_tail (run (config, in), 0.3);
    if (config.lfe == UPMIX_LFE_OFF)
      EXPECT (sound_power (out, lfe) == 0);
    else
      EXPECT_NEAR (sound_level (out, lfe) + 10, sound_level (in, 0), 0.3);
    if (config.lfe == UPMIX_LFE_MOVE)
      EXPECT_BELOW (sound_level (out, FL), sound_level (in, 0) - 35);
    else
      EXPECT_NEAR (sound_level (out, FL), sound_level (in, 0), 0.1);
  }
}

TEST (the_bass_of_any_speaker_joins_the_inputs_own_lfe)
{
  Sound own = sound_sine (SECONDS (1), 70, 0.1),
        bass = sound_sine (own.frames, 30, 0.2);

  for (int c = 0; c < 6; c++) {
    double gains[6] = { 0 };
    Sound in, out;

    gains[c] = c != LFE;
    in = sound_mix (sound_place (bass, 6, gains), 1,
        sound_place (own, 6, (double[]){ 0, 0, 0, 1, 0, 0 }), 1);
    out = sound_tail (
        run (processing (MASK_5_1, UPMIX_LAYOUT_5_1, "lfe=2"), in), 0.5);
    EXPECT_NEAR (sound_share (out, LFE, sound_tail (own, 0.5)), 1, 0.01);
    EXPECT_NEAR (sound_tone_power (out, LFE, 30),
        gains[c] * sound_power (bass, 0) / 10, 1e-4);
  }
}

TEST (a_loud_film_stays_below_the_ceiling_in_every_layout)
{
  Sound in = sound_clip (noise_in (MASK_7_1, ~0, 0.2, 0.1), 6);

  for (int layout = 1; upmix_layout_speakers (layout); layout++) {
    EXPECT_BELOW (
        sound_peak (run (processing (MASK_7_1, layout, "method=1"), in)), 1);
    EXPECT_BELOW (
        sound_peak (run (processing (MASK_7_1, layout,
                             "method=1 dialogue-gain=9 ceiling=-6.0206"),
            in)),
        0.5);
  }
}

TEST (a_channel_that_gets_too_loud_is_lowered_alone)
{
  Sound quiet = noise_in (MASK_7_1, 0x3, 0.3, 0.05),
        tone = sound_sine (quiet.frames, 440, 0.9);

  for (int i = 0; i < 2; i++) {
    Sound in = sound_mix (quiet, 1,
        sound_place (tone, 8, (double[]){ 0, 0, i, 0, !i, 0, !i, 0 }), 1);
    Sound out =
        run (processing (MASK_7_1, UPMIX_LAYOUT_5_1, "center-gain=6"), in);

    EXPECT_WITHIN (sound_peak (out), 0.99, 1);
    for (int c = FL; c <= FR; c++)
      EXPECT (sound_equal (sound_channel (out, c), sound_channel (in, c)));
  }
}

TEST (the_parts_of_surround_add_up_to_its_fold_down)
{
  Sound in = noise_in (MASK_5_1, ~0, 0.3, 0.05),
        parts[UPMIX_OUTPUT_ACCOMPANIMENT + 1];
  UpmixConfig config =
      processing (MASK_5_1, UPMIX_LAYOUT_7_1_4, "center-gain=6 fill=1");

  for (config.output = 1; config.output < COUNT (parts); config.output++)
    parts[config.output] = run (config, in);
  for (int first = UPMIX_OUTPUT_PRIMARY; first < COUNT (parts); first += 3)
    EXPECT_BELOW (sound_error (sound_mix (parts[first], 1, parts[first + 1], 1),
                      sound_fold_down (in)),
        -100);
  for (int c = 0; c < 4; c++)
    EXPECT (sound_equal (sound_channel (parts[UPMIX_OUTPUT_SPLIT], c),
        sound_channel (parts[UPMIX_OUTPUT_PRIMARY + c / 2], c % 2)));
}

TEST (detection_upmixes_padded_stereo_and_processes_the_rest)
{
  static const char *const detect =
      "detect=1 detect-hold=0.2 detect-fade=0.1 center-gain=3 method=2";
  Sound stereo = music (SECONDS (1.5)),
        real = noise_in (MASK_5_1, ~0, 0.5, 0.05);
  Sound in = sound_join (real, sound_widen (stereo, 6, 0));
  Sound out = run (processing (MASK_5_1, UPMIX_LAYOUT_7_1, detect), in);
  Sound upmix = run (MIXER ("layout=6 center-gain=3 method=2"), stereo);
  Sound plain = run (
      processing (MASK_5_1, UPMIX_LAYOUT_7_1, "center-gain=3 method=2"), in);

  EXPECT (sound_equal (
      sound_slice (out, 0, real.frames), sound_slice (plain, 0, real.frames)));
  for (int c = 0; c < out.channels; c++)
    EXPECT_NEAR (sound_level (sound_tail (out, 0.5), c),
        sound_level (sound_tail (upmix, 0.5), c), 0.1);
}

static Sound
chords (size_t frames)
{
  return sound_mix (sound_place (sound_sine (frames, 220, 0.1), 6,
                        (double[]){ 1, 1, 1, 0, 1, 0.5 }),
      1,
      sound_place (sound_sine (frames, 233, 0.1), 6,
          (double[]){ 1, -0.5, 0.5, 0, -0.5, 1 }),
      1);
}

/* A step of size s has a roughness of 3 s, so this bounds any at -70 dBFS. */
TEST (a_seam_in_surround_does_not_click)
{
  Sound in = chords (SECONDS (0.6));

  for (int i = 0; i < 6; i++) {
    UpmixConfig config =
        processing (MASK_5_1, i % 2 ? UPMIX_LAYOUT_7_1_4 : UPMIX_LAYOUT_6_1,
            "dialogue-gain=6 dialogue-ratio=10 fill=1 method=2");
    Upmix *upmix = open_core (&config, in.channels);
    Sound out = room_for (&config, in.frames);
    size_t cut = 20000 + 170 * i;

    push (upmix, sound_slice (in, 0, cut), &out);
    finish (upmix, UPMIX_EDGE_SEAM, &out);
    push (upmix, sound_slice (in, cut, in.frames - cut), &out);
    finish (upmix, UPMIX_EDGE_END, &out);
    EXPECT_BELOW (sound_roughness (sound_slice (out, cut - 1200, 2400)), 1e-3);
  }
}

TEST (silence_and_a_reset_leave_no_trace_with_every_control_on)
{
  UpmixConfig config = processing (0x7, UPMIX_LAYOUT_7_1_4,
      "dialogue-gain=6 dialogue-ratio=10 fill=1 wrap=1 matrix-decode=1 lfe=2 "
      "match-loudness=1");
  Sound in = sound_widen (music (10000), 3, 0.05),
        out = room_for (&config, 20000);
  Upmix *upmix = open_core (&config, in.channels);

  EXPECT (sound_peak (run (config, sound_new (10000, 3))) == 0);
  push (upmix, sound_noise (20000, 3, 0.3, 5), &out);
  upmix_reset (upmix);
  out.frames = 0;
  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  EXPECT (sound_equal (out, run (config, in)));
  config.method = UPMIX_METHOD_GEOMETRIC;
  expect_builds_agree (config, in, -80);
}
