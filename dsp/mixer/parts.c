/* The first half of the mixer: from stereo to its parts, as signals.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/parts.h"

#include <math.h>
#include <string.h>

void
upmix_parts_init (UpmixParts *parts, Upmix *upmix)
{
  const UpmixConfig *config = &upmix->config;
  UpmixArena *arena = &upmix->arena;
  UpmixStft *stft = &upmix->stft;
  UpmixSplit *split = &parts->split;
  size_t frame_size = upmix->shape.frame_size;
  bool padded;

  parts->splitter =
      upmix->kernels
          ->splitters[config->method == UPMIX_METHOD_AUTO ? UPMIX_METHOD_BEST
                                                          : config->method];
  padded = 2 * upmix->hop_time <= parts->splitter->padded_frame_time;
  upmix_stft_init (stft, arena, upmix->kernels, frame_size,
      padded ? 2 * frame_size : frame_size);

  *split = (UpmixSplit){ config, stft, upmix->hop_time };
  for (int side = 0; side < 2; side++) {
    split->input[side] = upmix_stft_new_spectrum (stft, arena);
    split->ambience[side] = upmix_stft_new_spectrum (stft, arena);
    if (config->output != UPMIX_OUTPUT_SPEAKERS)
      split->primary[side] = upmix_stft_new_spectrum (stft, arena);
  }
  split->center = upmix_stft_new_spectrum (stft, arena);
  split->voice = upmix_stft_new_spectrum (stft, arena);

  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++)
    parts->synthesized[part] = upmix_stft_new_signal (stft, arena);
  parts->mid = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, upmix->hop);
  parts->low_pass = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, stft->bins);
  parts->state = parts->splitter->create (split, arena);

  /* Scaling the centre to nothing takes away just what is wanted here. */
  if (config->center_source == UPMIX_CENTER_SOURCE_UHLE) {
    parts->uhle = upmix_center_weights_new (stft, arena, 2, config->rate);
    upmix_config_init (
        &parts->uhle_config, sizeof (UpmixConfig), UPMIX_KIND_SCALER);
    parts->uhle_config.gain = -INFINITY;
  }
}

/* The rears' low-pass has the magnitude of Butterworth's second order, and no
 * phase. It acts on the ambience itself, so the fronts keep the rest. */
void
upmix_parts_update (UpmixParts *parts, const Upmix *upmix)
{
  double hertz = upmix->config.output == UPMIX_OUTPUT_SPEAKERS
      ? upmix->config.rear_low_pass
      : 0;

  for (size_t k = 0;
       k < upmix->stft.bins && hertz > 0 && hertz != parts->low_pass_hertz;
       k++) {
    double x =
        (double) k * upmix->config.rate / (double) upmix->stft.size / hertz;

    parts->low_pass[k] = (float) (1 / sqrt (1 + x * x * x * x));
  }
  parts->low_pass_hertz = hertz;
}

static void
extract_center (UpmixParts *parts)
{
  UpmixSplit *split = &parts->split;
  UpmixSpectrum left = split->input[0], right = split->input[1];

  split->stft->kernels->weigh_center (
      &parts->uhle, &parts->uhle_config, split->input);
  for (size_t k = 0; k < split->stft->bins; k++) {
    split->center.re[k] =
        (left.re[k] + right.re[k]) * parts->uhle.change[k] / -2;
    split->center.im[k] =
        (left.im[k] + right.im[k]) * parts->uhle.change[k] / -2;
  }
}

/* At a seam the ambience fades, and the other parts become a share of the
 * input. */
static void
join (UpmixParts *parts, Upmix *upmix)
{
  const float *left = parts->signal[UPMIX_PART_LEFT];
  const float *right = parts->signal[UPMIX_PART_RIGHT];
  const UpmixTerm halves[] = { { left, 0.5f, 0.5f }, { right, 0.5f, 0.5f } };
  const float *reference[UPMIX_PARTS] = {
    [UPMIX_PART_CENTER] = parts->mid,
    parts->mid,
    left,
    right,
  };

  upmix->kernels->mix (parts->mid, halves, 2, upmix->hop);
  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++)
    upmix_seam_join (upmix, part, parts->synthesized[part], reference[part]);
}

static void
synthesize (UpmixParts *parts, const bool wanted[UPMIX_PARTS])
{
  UpmixSplit *split = &parts->split;
  const UpmixSpectrum spectra[UPMIX_PARTS] = {
    [UPMIX_PART_AMBIENCE_LEFT] = split->ambience[0],
    split->ambience[1],
    split->center,
    parts->splitter->own_voice ? split->voice : split->center,
    split->primary[0],
    split->primary[1],
  };

  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++) {
    float *signal = parts->synthesized[part];

    if (wanted[part])
      upmix_stft_synthesize (split->stft, spectra[part], signal);
    else if (parts->running[part])
      memset (signal, 0, 2 * split->stft->hop * sizeof *signal);
    parts->running[part] = wanted[part];
  }
}

static void
subtract_ambience (UpmixSplit *split)
{
  for (int side = 0; side < 2; side++) {
    UpmixSpectrum input = split->input[side], ambience = split->ambience[side];

    for (size_t k = 0; k < split->stft->bins; k++) {
      split->primary[side].re[k] = input.re[k] - ambience.re[k];
      split->primary[side].im[k] = input.im[k] - ambience.im[k];
    }
  }
}

void
upmix_parts_run (
    UpmixParts *parts, Upmix *upmix, const bool wanted[UPMIX_PARTS])
{
  UpmixSplit *split = &parts->split;
  bool mono = upmix->config.channels == 1, any = false;
  const float *const *left = upmix->frame[0];
  const float *const *right = upmix->frame[mono ? 0 : 1];

  parts->signal[UPMIX_PART_LEFT] = left[0];
  parts->signal[UPMIX_PART_RIGHT] = right[0];
  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++) {
    parts->signal[part] = parts->synthesized[part];
    any |= wanted[part];
  }

  if (any) {
    split->wants_primary = wanted[UPMIX_PART_PRIMARY_LEFT];
    split->wants_voice = wanted[UPMIX_PART_VOICE];
    upmix_stft_analyze (split->stft, left, split->input[0]);
    upmix_stft_analyze (split->stft, right, split->input[1]);
    parts->splitter->run (parts->state, split);
    if (split->wants_primary && !parts->splitter->own_primary)
      subtract_ambience (split);
    if (upmix->config.center_source == UPMIX_CENTER_SOURCE_UHLE)
      extract_center (parts);
    for (int side = 0; side < 2 && parts->low_pass_hertz > 0; side++)
      upmix->kernels->weigh (split->ambience[side], split->ambience[side],
          parts->low_pass, split->stft->bins);
  }
  synthesize (parts, wanted);
  if (upmix_seam_is_near (upmix))
    join (parts, upmix);
}
