/* The first half of the mixer: from stereo to its parts, as signals.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/parts.h"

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
  }
  split->center = upmix_stft_new_spectrum (stft, arena);
  parts->silence = upmix_stft_new_spectrum (stft, arena);
  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++)
    parts->synthesized[part] = upmix_stft_new_signal (stft, arena);
  parts->mid = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, upmix->hop);
  parts->state = parts->splitter->create (split, arena);
}

/* At a seam the centre becomes a share of the mid, and the ambience fades. */
static void
join (UpmixParts *parts, Upmix *upmix)
{
  const UpmixTerm mid[] = {
    { parts->signal[UPMIX_PART_LEFT], 0.5f, 0.5f },
    { parts->signal[UPMIX_PART_RIGHT], 0.5f, 0.5f },
  };

  upmix->kernels->mix (parts->mid, mid, 2, upmix->hop);
  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++)
    upmix_seam_join (upmix, part, parts->synthesized[part],
        part >= UPMIX_PART_CENTER ? parts->mid : NULL);
}

void
upmix_parts_run (UpmixParts *parts, Upmix *upmix)
{
  UpmixSplit *split = &parts->split;
  float **synthesized = parts->synthesized;
  bool mono = upmix->config.channels == 1;
  const float *const *left = upmix->frame[0];
  const float *const *right = upmix->frame[mono ? 0 : 1];

  parts->signal[UPMIX_PART_LEFT] = left[0];
  parts->signal[UPMIX_PART_RIGHT] = right[0];
  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++)
    parts->signal[part] = synthesized[part];
  if (mono) {
    parts->signal[UPMIX_PART_CENTER] = left[0];
    return;
  }

  upmix_stft_analyze (
      split->stft, left, right, split->input[0], split->input[1]);
  parts->splitter->run (parts->state, split);
  upmix_stft_synthesize (split->stft, split->ambience[0], split->ambience[1],
      synthesized[UPMIX_PART_AMBIENCE_LEFT],
      synthesized[UPMIX_PART_AMBIENCE_RIGHT]);
  upmix_stft_synthesize (split->stft, split->center, parts->silence,
      synthesized[UPMIX_PART_CENTER], synthesized[UPMIX_PART_VOICE]);
  if (upmix_seam_is_near (upmix))
    join (parts, upmix);
}
