/* Speakers to ears: directions, the room, the guard, seams and fades.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "dummy_head.h"

#define FIVE_ONE "speakers=0x3f"

static Sound
alone (Sound mono, int speakers, int channel)
{
  double gains[UPMIX_MAX_SURROUND_INPUTS] = { 0 };
  Sound sound;

  gains[channel] = 1;
  sound = sound_place (mono, __builtin_popcount (speakers), gains);
  sound.speakers = speakers;
  return sound;
}

static Sound
click (void)
{
  Sound sound = sound_new (SECONDS (0.06), 1);

  sound.samples[0] = 0.1f;
  return sound;
}

static Sound
tones (size_t frames)
{
  Sound sound = sound_new (frames, 6);

  for (int c = 0; c < 6; c++) {
    Sound tone = sound_sine (frames, 200 + 70 * c, 0.04);

    for (size_t i = 0; i < frames; i++)
      AT (sound, i, c) = tone.samples[i];
  }
  return sound;
}

/* The angles are within those of ITU-R BS.775 and BS.2051. */
TEST (each_speaker_gets_the_responses_of_its_direction)
{
  static const struct {
    int speakers, channel, azimuth, elevation;
  } cases[] = { { 0x4, 0, 0 }, { 0x1, 0, 0 }, { 0x3, 0, -30 }, { 0x3, 1, 30 },
    { 0x33, 2, -110 }, { 0x3f, FC, 0 }, { 0x3f, RL, -110 }, { 0x3f, RR, 110 },
    { 0xc0f, 4, -110 }, { 0xd0f, 4, 180 }, { 0xc3f, 5, 135 }, { 0xc3f, 6, -90 },
    { 0x33c3f, 8, -45, 45 }, { 0x33c3f, 11, 135, 45 }, { 0xff, 7, 15 } };
  DummyHead head = dummy_head ();
  Sound noise = sound_noise (1500, 1, 0.02, 1);
  double gain = 0;

  for (int i = 0; i < COUNT (cases); i++) {
    Sound out = render (BINAURAL (AS_MEASURED), head,
        alone (noise, cases[i].speakers, cases[i].channel));
    Sound wanted =
        dummy_head_hears (head, cases[i].azimuth, cases[i].elevation, noise);

    /* The level is the head's own, and the same for every speaker. */
    if (i == 0)
      gain = sound_share (out, 0, sound_channel (wanted, 0));
    test_case ("channel %d of %#x", cases[i].channel, cases[i].speakers);
    EXPECT_ABOVE (gain, 0.01);
    EXPECT_BELOW (sound_error (out, sound_scale (wanted, gain)), -100);
  }
}

TEST (the_lfe_reaches_both_ears_10_db_above_its_channel)
{
  Sound in = alone (sound_sine (SECONDS (0.3), 50, 0.1), 0x3f, LFE);

  for (int equalize = 0; equalize < 2; equalize++) {
    UpmixConfig config = BINAURAL ("");
    Sound out;

    config.equalize = equalize;
    out = sound_tail (render (config, dummy_head (), in), 0.2);
    EXPECT (sound_equal (sound_channel (out, 0), sound_channel (out, 1)));
    EXPECT_NEAR (sound_level (out, -1), sound_level (in, LFE) + 10, 0.01);
  }
}

TEST (bass_in_the_lfe_and_in_the_centre_adds_up)
{
  Sound tone = sound_sine (SECONDS (0.3), 60, 0.1);
  Sound in = sound_place (tone, 6, (double[6]){ [FC] = 1, [LFE] = 0.316 });
  Sound out = render (BINAURAL (FIVE_ONE), dummy_head (), in);

  EXPECT_NEAR (
      sound_level (sound_tail (out, 0.2), -1), sound_level (tone, 0) + 6, 1);
}

/* At 1 kHz the weighting of ITU-R BS.1770 is the same on both sides. */
TEST (match_loudness_gives_the_ears_the_power_of_the_speakers)
{
  Sound in = sound_place (sound_sine (SECONDS (0.6), 1000, 0.05), 6,
      (double[6]){ [FL] = 1, [FR] = 1, [FC] = 1 });
  Sound out =
      render (BINAURAL (FIVE_ONE " match-loudness=1"), dummy_head (), in);

  EXPECT_NEAR (
      sound_level (sound_tail (out, 0.1), -1), sound_level (in, -1), 0.1);
}

TEST (match_loudness_does_not_lower_the_rest_for_the_lfe)
{
  Sound in = sound_mix (alone (sound_sine (SECONDS (0.6), 60, 0.1), 0x3f, LFE),
      1, alone (sound_sine (SECONDS (0.6), 1000, 0.003), 0x3f, FC), 1);
  Sound out =
      render (BINAURAL (FIVE_ONE " match-loudness=1"), dummy_head (), in);

  EXPECT_NEAR (
      sound_level (sound_tail (out, 0.1), -1), sound_level (in, LFE) + 10, 0.2);
}

/* A sound that begins late in a hop reaches the ears only in the next. */
TEST (match_loudness_does_not_raise_an_onset)
{
  DummyHead head = dummy_head ();

  for (size_t onset = 0; onset < 256; onset += 31) {
    Sound in =
        sound_join (sound_new (onset, 1), sound_noise (3000, 1, 0.01, 1));

    test_case ("after %zu frames", onset);
    EXPECT_BELOW (sound_peak (render (BINAURAL ("match-loudness=1"), head, in)),
        M_SQRT2 * sound_peak (render (BINAURAL (""), head, in)));
  }
}

TEST (the_surrounds_get_more_of_the_room_than_the_centre_at_the_same_loudness)
{
  static const int channels[] = { FC, FL, RL };
  DummyHead head = dummy_head ();
  Sound noise = sound_pink (sound_noise (SECONDS (0.5), 1, 0.02, 1));
  double before = -30;

  for (int i = 0; i < COUNT (channels); i++) {
    Sound in = alone (click (), 0x3f, channels[i]);
    Sound dry = render (BINAURAL ("room=0"), head, in);
    Sound wet = render (BINAURAL (""), head, in);
    double late = sound_level (sound_tail (wet, 0.05), -1);

    test_case ("channel %d", channels[i]);
    EXPECT_ABOVE (late, sound_level (sound_tail (dry, 0.05), -1) + 20);
    EXPECT_ABOVE (sound_error (wet, dry), before + 1);
    EXPECT (sound_peak (sound_tail (wet, 0.02)) < 1e-7);
    before = sound_error (wet, dry);

    in = alone (noise, 0x3f, channels[i]);
    EXPECT_NEAR (sound_level (render (BINAURAL ("room=1"), head, in), -1),
        sound_level (render (BINAURAL ("room=0"), head, in), -1), 1.5);
  }
}

TEST (the_room_makes_the_ears_differ_for_the_centre)
{
  Sound in = alone (sound_noise (SECONDS (0.2), 1, 0.02, 1), 0x4, 0);
  Sound dry = render (BINAURAL ("room=0"), dummy_head (), in);
  Sound wet = render (BINAURAL ("room=1"), dummy_head (), in);

  EXPECT_ABOVE (sound_correlation (dry, 0, dry, 1), 0.9999);
  EXPECT_WITHIN (sound_correlation (wet, 0, wet, 1), 0.7, 0.97);
}

TEST (the_guard_holds_the_ceiling_and_moves_no_sound)
{
  DummyHead head = dummy_head ();
  Sound in = sound_clip (sound_noise (SECONDS (0.3), 6, 1, 1), 1);
  Sound bare = render (BINAURAL (FIVE_ONE " guard=0"), head, in);
  Sound held = render (BINAURAL (FIVE_ONE " ceiling=-3"), head, in);

  EXPECT_ABOVE (sound_peak (bare), 2);
  EXPECT_WITHIN (sound_peak (held), 0.65, pow (10, -3.0 / 20));
  for (size_t i = 0; i < in.frames; i++)
    EXPECT_NEAR (AT (held, i, 0) * AT (bare, i, 1),
        AT (held, i, 1) * AT (bare, i, 0), 1e-5);
  in = sound_scale (in, 0.02);
  EXPECT (sound_equal (render (BINAURAL (FIVE_ONE), head, in),
      render (BINAURAL (FIVE_ONE " guard=0"), head, in)));
}

TEST (the_latency_is_at_most_6_ms_at_every_rate)
{
  UpmixConfig config = BINAURAL ("");
  UpmixShape shape;

  for (config.rate = UPMIX_MIN_RATE; config.rate <= UPMIX_MAX_RATE;
       config.rate += 25) {
    test_case ("%d Hz", config.rate);
    EXPECT (upmix_config_shape (&config, &shape) == UPMIX_OK);
    EXPECT_WITHIN ((double) shape.latency / config.rate, 0.002, 0.006);
  }
  expect_blocks_agree (BINAURAL (""), music (4097 * 7));
}

TEST (without_a_renderer_it_folds_down)
{
  Sound in = sound_noise (2000, 6, 0.05, 1);

  EXPECT_BELOW (
      sound_error (run (BINAURAL (FIVE_ONE), in), sound_fold_down (in)), -120);
}

TEST (neither_the_build_nor_the_frame_size_changes_the_sound)
{
  static const int sizes[] = { 0, 64, 960, 4096 };
  UpmixConfig config = BINAURAL (FIVE_ONE);
  DummyHead head = dummy_head ();
  Sound in = sound_noise (6000, 6, 0.02, 1), wanted = render (config, head, in);

  FOR_BUILDS (cpu) {
    config.cpu = cpu;
    config.frame_size = sizes[cpu % COUNT (sizes)];
    EXPECT_BELOW (sound_error (render (config, head, in), wanted), -100);
  }
}

TEST (the_sound_rings_on_across_a_seam_but_not_across_an_end)
{
  UpmixConfig config = BINAURAL (FIVE_ONE);
  UpmixConfig other = BINAURAL (FIVE_ONE " frame-size=960");
  DummyHead head = dummy_head ();
  Sound in = sound_noise (6000, 6, 0.02, 1), whole = render (config, head, in);

  for (size_t cut = 1; cut < 5000; cut += 1279) {
    Sound rest = sound_slice (in, cut, in.frames - cut);
    Upmix *first = open_core (&config, 6), *second = first;
    Sound out = room_for (&config, in.frames);

    test_case ("cut at %zu", cut);
    wear (first, &config, head);
    push (first, sound_slice (in, 0, cut), &out);
    finish (first, UPMIX_EDGE_SEAM, &out);
    if (cut % 2) {
      second = open_core (&other, 6);
      wear (second, &other, head);
      upmix_continue_from (second, first);
    }
    push (second, rest, &out);
    finish (second, UPMIX_EDGE_END, &out);
    EXPECT_BELOW (sound_error (out, whole), -100);

    out.frames = 0;
    push (second, in, &out);
    finish (second, UPMIX_EDGE_END, &out);
    EXPECT_BELOW (sound_error (out, whole), -100);
  }
}

/* A step of size s has a roughness of 3 s, so this bounds any at -80 dBFS. */
TEST (every_change_is_a_fade_that_ends_at_the_new_sound)
{
  DummyHead heads[] = { dummy_head (), dummy_head_new (44100, 2000, 500) };
  Sound in = tones (SECONDS (0.3));
  uint64_t seed = 1;

  for (int changes = 1; changes <= 6; changes++) {
    UpmixConfig config = BINAURAL (FIVE_ONE);
    Upmix *upmix = open_core (&config, 6);
    Sound out = room_for (&config, in.frames);
    Sound before = render (config, heads[0], in), after;
    size_t at = SECONDS (0.1), head = 0;

    test_case ("%d changes", changes);
    wear (upmix, &config, heads[0]);
    push (upmix, sound_slice (in, 0, at), &out);
    for (int i = 0; i < changes; i++) {
      size_t frames = (size_t) (random_uniform (&seed) * 600);

      if (changes != 2)
        wear (upmix, &config, heads[head ^= 1]);
      config.equalize ^= changes % 2 == 0 && i == 0;
      config.room = changes > 1 ? random_uniform (&seed) : config.room;
      EXPECT (upmix_update (upmix, &config) == UPMIX_OK);
      push (upmix, sound_slice (in, at, frames), &out);
      at += frames;
    }
    push (upmix, sound_slice (in, at, in.frames - at), &out);
    finish (upmix, UPMIX_EDGE_END, &out);
    after = sound_tail (render (config, heads[head], in), 0.05);
    EXPECT_ABOVE (sound_error (sound_tail (before, 0.05), after), -30);
    EXPECT_BELOW (sound_error (sound_tail (out, 0.05), after), -100);
    EXPECT_BELOW (sound_roughness (sound_tail (out, 0.22)), 3e-4);
  }
}

TEST (a_renderer_for_another_stream_is_refused)
{
  static const char *const others[] = { "rate=44100", "frame-size=256",
    "channels=1", "cpu=1" };
  UpmixConfig config = BINAURAL (""), mixer = MIXER ("");
  Upmix *upmix = open_core (&config, 2);
  DummyHead dummy = dummy_head ();
  UpmixRenderer *renderer, *made;
  UpmixHead *head;

  EXPECT (upmix_head_create (&dummy.set, &head) == UPMIX_OK);
  for (int i = 0; i < COUNT (others); i++) {
    config = BINAURAL (others[i]);
    EXPECT (upmix_renderer_create (head, &config, &made) == UPMIX_OK);
    renderer = made;
    EXPECT (upmix_swap_renderer (upmix, &renderer) == UPMIX_ERROR_FIXED);
    EXPECT (upmix_swap_renderer (open_core (&mixer, 2), &renderer)
        == UPMIX_ERROR_FIXED);
    EXPECT (renderer == made);
    upmix_renderer_destroy (renderer);
  }
  EXPECT (upmix_renderer_create (head, &mixer, &made) == UPMIX_ERROR_SETTING);
  config = BINAURAL ("channels=3");
  EXPECT (upmix_renderer_create (head, &config, &made) == UPMIX_ERROR_CHANNELS);
  EXPECT (!made);
  upmix_head_destroy (head);
}
