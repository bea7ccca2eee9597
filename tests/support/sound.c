/* Test signals, and measures of them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sound.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct Block {
  struct Block *next;
  float samples[];
} Block;

static Block *blocks;

/* Vigna's SplitMix64 */
double
random_uniform (uint64_t *state)
{
  uint64_t z = *state += 0x9e3779b97f4a7c15;

  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return (double) ((z ^ z >> 31) >> 11) * 0x1p-53;
}

double
random_normal (uint64_t *state)
{
  double radius = sqrt (-2 * log (1 - random_uniform (state)));

  return radius * cos (2 * M_PI * random_uniform (state));
}

Sound
sound_new (size_t frames, int channels)
{
  Block *block = calloc (1, sizeof *block + frames * channels * sizeof (float));

  if (!block)
    abort ();
  block->next = blocks;
  blocks = block;
  return (Sound){ block->samples, frames, channels };
}

void
sound_free_all (void)
{
  while (blocks) {
    Block *block = blocks;

    blocks = block->next;
    free (block);
  }
}

Sound
sound_noise (size_t frames, int channels, double rms, uint64_t seed)
{
  Sound sound = sound_new (frames, channels);

  for (size_t i = 0; i < frames * channels; i++)
    sound.samples[i] = rms * random_normal (&seed);
  return sound;
}

Sound
sound_sine (size_t frames, double hertz, double peak)
{
  Sound sound = sound_new (frames, 1);

  for (size_t i = 0; i < frames; i++)
    sound.samples[i] = peak * sin (2 * M_PI * hertz * i / RATE);
  return sound;
}

/* Pulses with a falling spectrum, through three resonators in series. */
static void
add_syllable (Sound out, uint64_t *seed)
{
  double pitch = 105 + 60 * random_uniform (seed);
  double glide = 0.5 * random_uniform (seed) - 0.3;
  double formant[3] = { 350 + 400 * random_uniform (seed),
    1000 + 1000 * random_uniform (seed), 2400 + 600 * random_uniform (seed) };
  double state[3][2] = { { 0 } }, phase = 0, source = 0, last = 0;

  for (size_t i = 0; i < out.frames; i++) {
    double progress = (double) i / out.frames, x;

    phase += pitch * (1 + glide * progress) / RATE;
    x = (phase >= 1) + 0.004 * random_normal (seed);
    phase -= floor (phase);
    source = 0.98 * source + x;
    x = source - last;
    last = source;
    for (int f = 0; f < 3; f++) {
      double radius = exp (-M_PI * (90 + 40 * f) / RATE);
      double angle =
          2 * M_PI * formant[f] * (1 + 0.4 * glide * progress) / RATE;
      double a = 2 * radius * cos (angle), b = -radius * radius;

      x = (1 - a - b) * x + a * state[f][0] + b * state[f][1];
      state[f][1] = state[f][0];
      state[f][0] = x;
    }
    out.samples[i] = x * sqrt (sin (M_PI * progress));
  }
}

Sound
sound_speech (size_t frames, double rms, uint64_t seed)
{
  Sound sound = sound_new (frames, 1);

  for (size_t at = 0; at + SECONDS (0.3) <= frames;) {
    size_t length = SECONDS (0.14 + 0.16 * random_uniform (&seed));

    add_syllable (sound_slice (sound, at, length), &seed);
    at += length + SECONDS (0.02 + 0.1 * random_uniform (&seed));
  }
  return sound_scale (sound, rms / sqrt (sound_power (sound, 0)));
}

Sound
sound_slice (Sound sound, size_t start, size_t frames)
{
  if (start + frames > sound.frames)
    abort ();
  return (
      Sound){ &AT (sound, start, 0), frames, sound.channels, sound.speakers };
}

Sound
sound_channel (Sound sound, int channel)
{
  Sound out = sound_new (sound.frames, 1);

  for (size_t i = 0; i < sound.frames; i++)
    out.samples[i] = AT (sound, i, channel);
  return out;
}

Sound
sound_pan (Sound mono, double left, double right, size_t right_delay)
{
  Sound out = sound_new (mono.frames, 2);

  for (size_t i = 0; i < mono.frames; i++) {
    AT (out, i, 0) = left * mono.samples[i];
    AT (out, i, 1) =
        i < right_delay ? 0 : right * mono.samples[i - right_delay];
  }
  return out;
}

Sound
sound_mix (Sound a, double gain_a, Sound b, double gain_b)
{
  Sound out = sound_new (a.frames, a.channels);

  if (a.frames != b.frames || a.channels != b.channels)
    abort ();
  for (size_t i = 0; i < a.frames * a.channels; i++)
    out.samples[i] = gain_a * a.samples[i] + gain_b * b.samples[i];
  out.speakers = a.speakers;
  return out;
}

Sound
sound_scale (Sound sound, double gain)
{
  return sound_mix (sound, gain, sound, 0);
}

Sound
sound_join (Sound a, Sound b)
{
  Sound out = sound_new (a.frames + b.frames, a.channels);
  size_t size = a.channels * sizeof (float);

  memcpy (out.samples, a.samples, a.frames * size);
  memcpy (&AT (out, a.frames, 0), b.samples, b.frames * size);
  out.speakers = a.speakers;
  return out;
}

/* A sum of low-passes two octaves apart, each 6 dB below the one before. */
Sound
sound_pink (Sound white)
{
  Sound out = sound_new (white.frames, white.channels);

  for (int c = 0; c < white.channels; c++) {
    for (int pole = 0; pole < 6; pole++) {
      double hertz = 20 << 2 * pole, step = -expm1 (-2 * M_PI * hertz / RATE);
      double state = 0;

      for (size_t i = 0; i < white.frames; i++) {
        state += step * (AT (white, i, c) - state);
        AT (out, i, c) += state * 8 / (1 << pole);
      }
    }
  }
  return out;
}

Sound
sound_clip (Sound sound, double gain)
{
  Sound out = sound_scale (sound, gain);

  for (size_t i = 0; i < out.frames * out.channels; i++)
    out.samples[i] = fmaxf (-1, fminf (out.samples[i], 1));
  return out;
}

int
sound_position (Sound sound, int channel)
{
  static const int usual[] = { 0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0xd0f, 0xc3f,
    0, 0x3c3f, 0, 0x33c3f };
  int mask = sound.speakers ? sound.speakers : usual[sound.channels];

  while (channel-- > 0)
    mask &= mask - 1;
  return __builtin_ctz (mask);
}

Sound
sound_fold_down (Sound sound)
{
  static const double gains[TRR + 1][2] = {
    [FL] = { 1, 0 },
    [FR] = { 0, 1 },
    [FC] = { M_SQRT1_2, M_SQRT1_2 },
    [RL] = { M_SQRT1_2, 0 },
    [RR] = { 0, M_SQRT1_2 },
    [RC] = { 0.5, 0.5 },
    [SL] = { M_SQRT1_2, 0 },
    [SR] = { 0, M_SQRT1_2 },
    [TFL] = { M_SQRT1_2, 0 },
    [TFR] = { 0, M_SQRT1_2 },
    [TRL] = { M_SQRT1_2, 0 },
    [TRR] = { 0, M_SQRT1_2 },
  };
  Sound out = sound_new (sound.frames, 2);
  int position[32];

  for (int c = 0; c < sound.channels; c++)
    position[c] = sound_position (sound, c);
  for (size_t i = 0; i < sound.frames; i++) {
    for (int side = 0; side < 2; side++) {
      double sum = 0;

      for (int c = 0; c < sound.channels; c++)
        sum += gains[position[c]][side] * AT (sound, i, c);
      AT (out, i, side) = sum;
    }
  }
  return out;
}

double
decibels (double power_ratio)
{
  return 10 * log10 (power_ratio + 1e-60);
}

double
sound_power (Sound sound, int channel)
{
  double sum = 0;

  for (size_t i = 0; i < sound.frames; i++)
    for (int c = 0; c < sound.channels; c++)
      if (c == channel || channel < 0)
        sum += (double) AT (sound, i, c) * AT (sound, i, c);
  return sum / sound.frames;
}

double
sound_level (Sound sound, int channel)
{
  return decibels (sound_power (sound, channel));
}

double
sound_peak (Sound sound)
{
  float peak = 0;

  for (size_t i = 0; i < sound.frames * sound.channels; i++)
    peak = fmaxf (peak, fabsf (sound.samples[i]));
  return peak;
}

double
sound_correlation (Sound a, int channel_a, Sound b, int channel_b)
{
  double sum = 0;

  for (size_t i = 0; i < a.frames; i++)
    sum += (double) AT (a, i, channel_a) * AT (b, i, channel_b);
  return sum / a.frames
      / sqrt (sound_power (a, channel_a) * sound_power (b, channel_b));
}

double
sound_error (Sound sound, Sound reference)
{
  return sound_level (sound_mix (sound, 1, reference, -1), -1)
      - sound_level (reference, -1);
}

double
sound_tone_power (Sound sound, int channel, double hertz)
{
  double re = 0, im = 0;

  for (size_t i = 0; i < sound.frames; i++) {
    double x = AT (sound, i, channel) * (1 - cos (2 * M_PI * i / sound.frames));

    re += x * cos (2 * M_PI * hertz * i / RATE) / sound.frames;
    im += x * sin (2 * M_PI * hertz * i / RATE) / sound.frames;
  }
  return 2 * (re * re + im * im);
}

double
sound_roughness (Sound s)
{
  Sound difference = sound_new (s.frames, s.channels);

  for (size_t i = 4; i < s.frames; i++)
    for (int c = 0; c < s.channels; c++)
      AT (difference, i, c) = AT (s, i, c) - 4.0 * AT (s, i - 1, c)
          + 6.0 * AT (s, i - 2, c) - 4.0 * AT (s, i - 3, c) + AT (s, i - 4, c);
  return sound_peak (difference);
}

bool
sound_is_finite (Sound sound)
{
  for (size_t i = 0; i < sound.frames * sound.channels; i++)
    if (!isfinite (sound.samples[i]))
      return false;
  return true;
}

bool
sound_equal (Sound a, Sound b)
{
  if (a.frames != b.frames || a.channels != b.channels)
    return false;
  for (size_t i = 0; i < a.frames * a.channels; i++)
    if (a.samples[i] != b.samples[i])
      return false;
  return true;
}

Sound
sound_notch (Sound sound, double hertz)
{
  double radius = exp (-M_PI * 35 / RATE);
  double zero = 2 * cos (2 * M_PI * hertz / RATE);
  Sound out = sound_scale (sound, 1);

  for (int pass = 0; pass < 3 * out.channels; pass++) {
    double a = 0, b = 0;

    for (size_t i = 0; i < out.frames; i++) {
      double w = AT (out, i, pass / 3) + radius * (zero * a - radius * b);

      AT (out, i, pass / 3) = w - zero * a + b;
      b = a;
      a = w;
    }
  }
  return out;
}

double
rear_to_front (Sound s)
{
  return decibels ((sound_power (s, RL) + sound_power (s, RR))
      / (sound_power (s, FL) + sound_power (s, FR) + sound_power (s, FC)));
}

double
sound_share (Sound sound, int channel, Sound mono)
{
  double cross = 0, power = 0;

  for (size_t i = 0; i < sound.frames; i++) {
    cross += (double) AT (sound, i, channel) * AT (mono, i, 0);
    power += (double) AT (mono, i, 0) * AT (mono, i, 0);
  }
  return cross / power;
}

Sound
sound_place (Sound mono, int channels, const double *gains)
{
  Sound out = sound_new (mono.frames, channels);

  for (size_t i = 0; i < mono.frames; i++)
    for (int c = 0; c < channels; c++)
      AT (out, i, c) = gains[c] * mono.samples[i];
  return out;
}

Sound
sound_widen (Sound sound, int channels, double rms)
{
  Sound out = sound_noise (sound.frames, channels, rms, 99);

  for (size_t i = 0; i < sound.frames; i++)
    for (int c = 0; c < sound.channels; c++)
      AT (out, i, c) = AT (sound, i, c);
  return out;
}

Sound
sound_tail (Sound sound, double seconds)
{
  return sound_slice (
      sound, sound.frames - SECONDS (seconds), SECONDS (seconds));
}
