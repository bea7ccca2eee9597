/* The minimal GRU of nn/model.h over all frames, and its gradient. PyTorch
 * would take a call for each frame.
 *
 * Each array has `rows` rows of `frames`. Several rows advance together, so
 * that no step has to wait for the one before.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "training/export.h"

#include <stddef.h>

#define TOGETHER 8

typedef struct {
  const float *opening; /* the sigmoid, before the least gate is applied */
  const float *candidate;
  float *state;
  size_t frames, rows;
  float least_gate;
} Gru;

EXPORT int upmix_training_gru (const Gru *gru);
/* Replaces the gradient of the states with that of the candidates, and gives
 * that of the sigmoid's argument. */
EXPORT int upmix_training_gru_gradient (
    const Gru *gru, float *restrict gradient, float *restrict of_logit);

static size_t
end_of_rows (const Gru *gru, size_t first)
{
  return (first + TOGETHER < gru->rows ? first + TOGETHER : gru->rows)
      * gru->frames;
}

int
upmix_training_gru (const Gru *gru)
{
  const Gru g = *gru;

  for (size_t row = 0; row < g.rows; row += TOGETHER) {
    for (size_t t = 0; t < g.frames; t++) {
      for (size_t i = row * g.frames + t; i < end_of_rows (&g, row);
           i += g.frames) {
        float gate = g.least_gate + (1 - g.least_gate) * g.opening[i];
        float before = t ? g.state[i - 1] : 0;

        g.state[i] = before + gate * (g.candidate[i] - before);
      }
    }
  }
  return 1;
}

int
upmix_training_gru_gradient (
    const Gru *gru, float *restrict gradient, float *restrict of_logit)
{
  const Gru g = *gru;

  for (size_t row = 0; row < g.rows; row += TOGETHER) {
    for (size_t t = g.frames; t-- > 0;) {
      for (size_t i = row * g.frames + t; i < end_of_rows (&g, row);
           i += g.frames) {
        float open = (1 - g.least_gate) * g.opening[i],
              gate = g.least_gate + open;
        float before = t ? g.state[i - 1] : 0, of_state = gradient[i];

        if (t)
          gradient[i - 1] += (1 - gate) * of_state;
        of_logit[i] =
            of_state * (g.candidate[i] - before) * open * (1 - g.opening[i]);
        gradient[i] = of_state * gate;
      }
    }
  }
  return 1;
}
