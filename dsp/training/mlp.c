/* The features of method=mlp, for native.py.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/mlp/features.h"
#include "training/export.h"
#include "training/frames.h"

/* By frame, then by feature and then by bin. */
EXPORT int upmix_training_mlp (const Signal *signal, float *features);

int
upmix_training_mlp (const Signal *signal, float *features)
{
  size_t bins = signal->frame_size / 2 + 1;
  MlpHistory *history;
  Frames frames;

  frames_init (&frames, signal);
  history = upmix_arena_alloc (&frames.stream.arena, UPMIX_UNTIL_END,
      frames.stft.bins / LANES * sizeof *history);
  for (size_t t = 0; frames_load (&frames, signal, t); t++) {
    for (size_t k = 0; k < bins; k += LANES) {
      Vec found[MLP_FEATURES];

      mlp_features (
          &history[k / LANES], stereo_load (frames.spectra, k), found);
      for (size_t i = 0; i < MLP_FEATURES; i++)
        memcpy (features + (t * MLP_FEATURES + i) * bins + k, &found[i],
            upmix_min_size (LANES, bins - k) * sizeof (float));
    }
  }
  return frames_clear (&frames);
}
