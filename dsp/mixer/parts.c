/* The first half of the mixer: from stereo to its parts, as signals.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/parts.h"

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
  split->silence = upmix_stft_new_spectrum (stft, arena);
  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++)
    parts->synthesized[part] = upmix_stft_new_signal (stft, arena);
  parts->mid = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, upmix->hop);
  parts->state = parts->splitter->create (split, arena);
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
    split->silence,
    split->primary[0],
    split->primary[1],
  };

  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part += 2) {
    float **pair = &parts->synthesized[part];
    bool running = wanted[part] || wanted[part + 1];

    if (running)
      upmix_stft_synthesize (
          split->stft, spectra[part], spectra[part + 1], pair[0], pair[1]);
    for (int i = 0; i < 2 && !running && parts->running[part / 2]; i++)
      memset (pair[i], 0, 2 * split->stft->hop * sizeof (float));
    parts->running[part / 2] = running;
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
    upmix_stft_analyze (
        split->stft, left, right, split->input[0], split->input[1]);
    parts->splitter->run (parts->state, split);
    if (split->wants_primary && !parts->splitter->own_primary)
      subtract_ambience (split);
  }
  synthesize (parts, wanted);
  if (upmix_seam_is_near (upmix))
    join (parts, upmix);
}
