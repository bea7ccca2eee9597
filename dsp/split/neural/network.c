/* From the features of the bands to the weights of their bins' features.
 *
 * One small cell serves all bands, which are the lanes of the vectors. It hears
 * its neighbours, and takes advice from a layer that sees the whole spectrum.
 * Both remember by Feng and others' minimal GRU, whose state is a mean of past
 * inputs and so cannot drift.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/network.h"

#include "base/units.h"

#define LONGEST_MEMORY 3.0

/* A block of sums that fits the registers. */
#define BLOCK_VECTORS 3
#define BLOCK_OUTPUTS (LANES == 16 ? 8 : 4)

typedef struct {
  const float *weight, *bias;
  int inputs, outputs;
} Layer;

#define LAYER_OF(name) \
  ((Layer){ upmix_neural_weights.name.weight, upmix_neural_weights.name.bias, \
      UPMIX_COUNT (upmix_neural_weights.name.weight) \
          / UPMIX_COUNT (upmix_neural_weights.name.bias), \
      UPMIX_COUNT (upmix_neural_weights.name.bias) })

typedef enum {
  LINEAR,
  RECTIFIED
} Activation;

INLINE Vec
activate (Vec x, Activation activation)
{
  return activation == RECTIFIED ? vec_max (x, vec_splat (0)) : x;
}

/* With 3 taps, the inputs are those of the band below, its own, and those of
 * the band above. */
INLINE void
run_block (Layer layer, int taps, Activation activation, const Row *in,
    Row *out, int first, int outputs, int b)
{
  const float *weight = layer.weight + first;
  Vec sum[BLOCK_OUTPUTS][BLOCK_VECTORS];

  FOR_UNROLLED (int o = 0; o < outputs; o++)
    FOR_UNROLLED (int v = 0; v < BLOCK_VECTORS; v++)
      sum[o][v] = vec_splat (layer.bias[first + o]);
  for (int tap = 0; tap < taps; tap++) {
    for (int i = 0; i < layer.inputs / taps; i++, weight += layer.outputs) {
      const float *from = (const float *) &in[i] + b + tap - taps / 2;
      Vec x[BLOCK_VECTORS];

      FOR_UNROLLED (int v = 0; v < BLOCK_VECTORS; v++)
        x[v] = vec_load (from + v * LANES);
      FOR_UNROLLED (int o = 0; o < outputs; o++)
        FOR_UNROLLED (int v = 0; v < BLOCK_VECTORS; v++)
          sum[o][v] += weight[o] * x[v];
    }
  }
  FOR_UNROLLED (int o = 0; o < outputs; o++)
    FOR_UNROLLED (int v = 0; v < BLOCK_VECTORS; v++)
      vec_store (out[first + o].band + b + v * LANES,
          activate (sum[o][v], activation));
}

INLINE void
run_bands (Layer layer, int taps, Activation activation, const Row *in,
    Row *out, int outputs)
{
  int block = layer.outputs < BLOCK_OUTPUTS ? layer.outputs : BLOCK_OUTPUTS;

  for (int b = 0; b < BANDS; b += BLOCK_VECTORS * LANES)
    for (int first = 0; first < outputs; first += block)
      run_block (layer, taps, activation, in, out, first, block, b);
}

/* Here the lanes are outputs. */
INLINE void
run_once (Layer layer, Activation activation, const float *in, float *out)
{
  int vectors = layer.outputs / LANES < 8 ? layer.outputs / LANES : 8;

  for (int first = 0; first < layer.outputs; first += vectors * LANES) {
    Vec sum[8];

    FOR_UNROLLED (int v = 0; v < vectors; v++)
      sum[v] = vec_load (layer.bias + first + v * LANES);
    for (int i = 0; i < layer.inputs; i++)
      FOR_UNROLLED (int v = 0; v < vectors; v++)
        sum[v] += in[i]
            * vec_load (layer.weight + i * layer.outputs + first + v * LANES);
    FOR_UNROLLED (int v = 0; v < vectors; v++)
      vec_store (out + first + v * LANES, activate (sum[v], activation));
  }
}

/* Steps follow the hop, so that memories last as long at any frame size. */
typedef struct {
  float pace, least;
} Timing;

INLINE void
remember (float *memory, const float *step, const float *goal, int count,
    Timing timing)
{
  for (int i = 0; i < count; i += LANES) {
    Vec share = timing.least
        + (1 - timing.least) * vec_sigmoid (vec_load (step + i) + timing.pace);
    Vec state = vec_load (memory + i);

    vec_store (memory + i, state + share * (vec_load (goal + i) - state));
  }
}

/* Lets the whole spectrum advise each band, in place. */
static void
consult (Network *self, Timing timing)
{
  float report[DIGEST * BANDS + WIDTH], advice[WIDTH + HINTS * BANDS];
  float step[WIDTH], goal[WIDTH];
  Row *scratch = self->scratch, *hints = scratch + WIDTH;

  run_bands (LAYER_OF (digest), 1, LINEAR, self->cell, scratch, DIGEST);
  for (int i = 0; i < DIGEST; i++)
    memcpy (report + i * BANDS, scratch[i].band, BANDS * sizeof (float));
  for (int first = 0; first < WIDTH; first += LANES) {
    Vec sum[LANES] = { 0 };

    FOR_UNROLLED (int i = 0; i < LANES; i++)
      for (int b = 0; b < BANDS; b += LANES)
        sum[i] += vec_load (self->cell[first + i].band + b);
    vec_sum_each (sum);
    vec_store (report + DIGEST * BANDS + first, sum[0] * (1.0f / BANDS));
  }

  run_once (LAYER_OF (whole), RECTIFIED, report, self->whole);
  run_once (LAYER_OF (whole_memory.step), LINEAR, self->whole, step);
  run_once (LAYER_OF (whole_memory.goal), LINEAR, self->whole, goal);
  remember (self->whole + WHOLE, step, goal, WIDTH, timing);
  run_once (LAYER_OF (advice), LINEAR, self->whole, advice);

  for (int i = 0; i < HINTS; i++)
    memcpy (hints[i].band, advice + WIDTH + i * BANDS, BANDS * sizeof (float));
  run_bands (LAYER_OF (hints), 1, LINEAR, hints, scratch, WIDTH);
  for (int i = 0; i < WIDTH; i++)
    for (int b = 0; b < BANDS; b += LANES)
      vec_store (self->cell[i].band + b,
          activate (vec_load (scratch[i].band + b) + advice[i]
                  + vec_load (self->cell[i].band + b),
              RECTIFIED));
}

void
KERNEL (network_run) (
    Network *self, const Row *features, double hop_time, int gains)
{
  Timing timing = { logf ((float) (hop_time / USUAL_HOP_TIME)),
    upmix_smoothing (hop_time, LONGEST_MEMORY) };
  Row *step = self->scratch, *goal = step + WIDTH;

  run_bands (LAYER_OF (entry), 1, RECTIFIED, features, self->entry, WIDTH);
  run_bands (
      LAYER_OF (neighbours), 3, RECTIFIED, self->entry, self->cell, WIDTH);
  consult (self, timing);
  run_bands (LAYER_OF (memory.step), 1, LINEAR, self->cell, step, WIDTH);
  run_bands (LAYER_OF (memory.goal), 1, LINEAR, self->cell, goal, WIDTH);
  for (int i = 0; i < WIDTH; i++)
    remember (
        self->cell[WIDTH + i].band, step[i].band, goal[i].band, BANDS, timing);
  run_bands (LAYER_OF (merge), 1, RECTIFIED, self->cell, self->scratch, WIDTH);
  run_bands (LAYER_OF (exit), 1, LINEAR, self->scratch, self->weights,
      gains * BIN_FEATURES);
}
