/* The networks' sizes and weights. training/network.py has the same in Python.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

enum {
  BANDS = 48,
  BAND_FEATURES = 29,
  BIN_FEATURES = 12, /* of which the last is 1 */
  WIDTH = 32, /* of the cell that all bands share */
  DIGEST = 3, /* what each band tells the whole */
  WHOLE = 64,
  HINTS = 2, /* what the whole tells each band */
};

/* What the network decides for each bin. */
enum {
  GAIN_MIX, /* the share of the input that is ambience */
  GAIN_FAST, /* the same, of what lies across the recent direction */
  GAIN_SLOW, /* and across the lasting one */
  GAIN_NOT_CENTER,
  GAIN_VOICE,
  GAIN_SPILL,
  GAINS
};

#define LAYER(inputs, outputs) \
  struct { \
    _Alignas(64) float weight[(inputs) * (outputs)]; \
    _Alignas(64) float bias[outputs]; \
  }

typedef struct {
  LAYER (BAND_FEATURES, WIDTH) entry;
  LAYER (3 * WIDTH, WIDTH) neighbours;
  LAYER (WIDTH, DIGEST) digest;
  LAYER (DIGEST *BANDS + WIDTH, WHOLE) whole;
  struct {
    LAYER (WHOLE, WIDTH) step, goal;
  } whole_memory;
  LAYER (WHOLE + WIDTH, WIDTH + HINTS * BANDS) advice;
  LAYER (HINTS, WIDTH) hints;
  struct {
    LAYER (WIDTH, WIDTH) step, goal;
  } memory;
  LAYER (2 * WIDTH, WIDTH) merge;
  LAYER (WIDTH, GAINS *BIN_FEATURES) exit;
} UpmixNeuralWeights;

#define MLP_CONTEXT 5

typedef struct {
  LAYER (4 * MLP_CONTEXT, 15) first;
  LAYER (15, 10) second;
  LAYER (10, 2) third;
  LAYER (2, 1) last;
} UpmixMlpWeights;

extern const UpmixNeuralWeights upmix_neural_weights;
extern const UpmixMlpWeights upmix_mlp_weights;
