/* Where the voice goes: the outputs, the centre speaker and the dialogue gain.
 * These hold however good the estimate is.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

static Sound
talker (double left, double right)
{
  return sound_pan (sound_speech (RATE, 0.05, 1), left, right, 0);
}

static Sound
film (void)
{
  return sound_mix (talker (1, 0.6), 1, music (RATE), 0.2);
}

static Sound
part (UpmixOutput output, UpmixMethod method, Sound in)
{
  UpmixConfig config = MIXER ("");

  config.output = output;
  config.method = method;
  return run (config, in);
}

static Sound
voice_of (Sound in)
{
  return part (UPMIX_OUTPUT_VOICE, UPMIX_METHOD_AUTO, in);
}

static UpmixConfig
voice_in_center (const char *settings)
{
  UpmixConfig config = MIXER (settings);

  config.center_source = UPMIX_CENTER_SOURCE_VOICE;
  return config;
}

TEST (voice_and_accompaniment_add_up_to_the_input)
{
  Sound in = film (), mono = sound_channel (in, 0);
  const Sound inputs[] = { in, mono };
  const Sound wanted[] = { in, sound_pan (mono, M_SQRT1_2, M_SQRT1_2, 0) };

  for (UpmixMethod method = 0; upmix_method_nick (method); method++) {
    for (int i = 0; i < COUNT (inputs); i++) {
      Sound voice = part (UPMIX_OUTPUT_VOICE, method, inputs[i]);
      Sound rest = part (UPMIX_OUTPUT_ACCOMPANIMENT, method, inputs[i]);

      test_case ("%s, input %d", upmix_method_nick (method), i);
      EXPECT_BELOW (
          sound_error (sound_mix (voice, 1, rest, 1), wanted[i]), -120);
      EXPECT_ABOVE (sound_level (voice, -1), sound_level (wanted[i], -1) - 40);
    }
  }
}

TEST (to_other_methods_the_voice_is_the_centre)
{
  Sound centered = talker (1, 1), left = talker (1, 0);

  EXPECT_BELOW (
      sound_error (
          part (UPMIX_OUTPUT_VOICE, UPMIX_METHOD_PCA, centered), centered),
      -60);
  EXPECT_BELOW (
      sound_error (
          part (UPMIX_OUTPUT_ACCOMPANIMENT, UPMIX_METHOD_PCA, left), left),
      -60);
}

TEST (dialogue_gain_adds_the_voice_in_every_layout)
{
  Sound in = film (), voice = voice_of (in);
  UpmixConfig configs[] = { MIXER ("guard=0 dialogue-gain=6.0206 center=0.7"),
    voice_in_center ("guard=0 dialogue-gain=6.0206 center=0.7") };

  for (UpmixConfig *c = configs; c < configs + COUNT (configs); c++)
    for (c->layout = 0; upmix_layout_speakers (c->layout); c->layout++)
      EXPECT_BELOW (
          sound_error (
              sound_mix (sound_fold_down (run (*c, in)), 1, in, -1), voice),
          -60);
}

TEST (the_centre_speaker_can_get_the_voice_alone)
{
  Sound in = sound_mix (
      talker (1, 1), 1, sound_pan (sound_sine (RATE, 60, 0.1), 1, 1, 0), 1);
  Sound mono = sound_channel (in, 0), out = run (voice_in_center (""), in);
  Sound wanted = sound_scale (sound_channel (voice_of (in), 0), M_SQRT2);

  EXPECT_BELOW (sound_error (sound_channel (out, FC), wanted), -60);
  EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
  out = run (voice_in_center (""), sound_scale (mono, M_SQRT2));
  EXPECT_BELOW (sound_error (sound_channel (out, FC), wanted), -60);
}

TEST (the_fold_down_stays_exact_with_the_voice_in_the_centre)
{
  UpmixConfig config = voice_in_center ("");

  for (config.layout = 0; upmix_layout_speakers (config.layout);
       config.layout++)
    EXPECT_BELOW (
        sound_error (sound_fold_down (run (config, film ())), film ()), -100);
}
