/* What the perceptron sees of a bin. The training calls this same code.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/mlp/model.h"
#include "split/statistics.h"

/* A vector of bins in the frames before, newest first. */
typedef struct {
  Stereo frame[MLP_FRAMES - 1];
} MlpHistory;

/* The raw values of x and of its history, scaled to a mean square of 1 so that
 * the level does not matter. It also adds x to the history. */
INLINE void
mlp_features (MlpHistory *history, Stereo x, Vec features[MLP_FEATURES])
{
  Vec power = { 0 }, scale;

  memcpy (features, &x, sizeof x);
  memcpy (features + 4, history, sizeof *history);
  memcpy (history, features, sizeof *history);
  FOR_UNROLLED (int i = 0; i < MLP_FEATURES; i++)
    power += features[i] * features[i];
  scale = 1 / vec_sqrt (power * (1.0f / MLP_FEATURES) + TINY_POWER);
  FOR_UNROLLED (int i = 0; i < MLP_FEATURES; i++)
    features[i] *= scale;
}
