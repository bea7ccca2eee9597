/* Test signals, and measures of them. No GLib, so the core's tests can run
 * anywhere.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RATE 48000
#define SECONDS(s) ((size_t) ((s) *RATE))

/* Interleaved. Sounds live until the program ends, or sound_free_all(). */
typedef struct {
  float *samples;
  size_t frames;
  int channels;
  int speakers; /* GStreamer's mask, or 0 for the usual one of that count */
} Sound;

/* The channels of 5.1. */
enum {
  FL,
  FR,
  FC,
  LFE,
  RL,
  RR
};

/* The positions that the layouts have beyond those. */
enum {
  RC = 8,
  SL = 10,
  SR,
  TFL,
  TFR,
  TRL = 16,
  TRR
};

#define AT(sound, frame, channel) \
  ((sound).samples[(size_t) (frame) * (sound).channels + (channel)])

/* Seeded: uniform in [0, 1), and normal. */
double random_uniform (uint64_t *state);
double random_normal (uint64_t *state);

Sound sound_new (size_t frames, int channels);
void sound_free_all (void);

/* Mono, but for the noise, whose channels are independent. */
Sound sound_noise (size_t frames, int channels, double rms, uint64_t seed);
Sound sound_sine (size_t frames, double hertz, double peak);
/* Voiced syllables with a moving pitch and formants, and pauses between. */
Sound sound_speech (size_t frames, double rms, uint64_t seed);

/* These make a new sound, but for sound_slice(). */
Sound sound_slice (Sound sound, size_t start, size_t frames);
Sound sound_channel (Sound sound, int channel);
Sound sound_tail (Sound sound, double seconds); /* a slice too */
Sound sound_place (Sound mono, int channels, const double *gains);
/* Adds channels of noise. */
Sound sound_widen (Sound sound, int channels, double rms);
Sound sound_pan (Sound mono, double left, double right, size_t right_delay);
Sound sound_mix (Sound a, double gain_a, Sound b, double gain_b);
Sound sound_scale (Sound sound, double gain);
/* Amplified, and then clipped at full scale. */
Sound sound_clip (Sound sound, double gain);
Sound sound_join (Sound a, Sound b);
Sound sound_pink (Sound white);
/* Without a band of 100 Hz round that frequency, by a notch of order 6. */
Sound sound_notch (Sound sound, double hertz);
/* The position of a channel's speaker, as the number of its bit. */
int sound_position (Sound sound, int channel);
/* ITU-R BS.775, from any of the layouts. Heights count as surrounds do, and the
 * rear centre is shared between the two surrounds. */
Sound sound_fold_down (Sound sound);

double decibels (double power_ratio);
/* Mean square of a channel, or the sum of those for a channel of -1. */
double sound_power (Sound sound, int channel);
double sound_level (Sound sound, int channel); /* the same in dB */
double sound_peak (Sound sound);
double rear_to_front (Sound five_one); /* in dB */
double sound_correlation (Sound a, int channel_a, Sound b, int channel_b);
/* The gain at which a channel holds that signal, by least squares. */
double sound_share (Sound sound, int channel, Sound mono);
/* The difference against the reference, in dB. */
double sound_error (Sound sound, Sound reference);
/* Mean square of the component at that frequency, through a Hann window. */
double sound_tone_power (Sound sound, int channel, double hertz);
/* The largest fourth difference: tiny for low tones, large at a click. */
double sound_roughness (Sound sound);
bool sound_is_finite (Sound sound);
bool sound_equal (Sound a, Sound b);
