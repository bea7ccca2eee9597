/* The network of method=neural: its layers and its weights.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/model.h"

#include "base/units.h"

#define WIDTH 32

/* clang-format off */
static const UpmixLayer layers[] = {
  /* One small network serves all bands. Each sees its two neighbours. */
  [LAYER_FEATURES] = { UPMIX_LAYER_INPUT, { 0 }, BAND_FEATURES },
  [LAYER_EMBEDDING] = { UPMIX_LAYER_CONV,
      { LAYER_FEATURES }, WIDTH, UPMIX_RELU },
  [LAYER_NEIGHBOURS] = { UPMIX_LAYER_CONV,
      { LAYER_EMBEDDING }, WIDTH, UPMIX_RELU, .taps = 3 },

  /* A recurrent layer sees a summary of the whole spectrum. */
  [LAYER_SUMMARY] = { UPMIX_LAYER_CONV, { LAYER_NEIGHBOURS }, 3 },
  [LAYER_FLAT_SUMMARY] = { UPMIX_LAYER_FLATTEN, { LAYER_SUMMARY } },
  [LAYER_MEAN] = { UPMIX_LAYER_MEAN, { LAYER_NEIGHBOURS } },
  [LAYER_GLOBAL] = { UPMIX_LAYER_DENSE,
      { LAYER_FLAT_SUMMARY, LAYER_MEAN }, 64, UPMIX_RELU },
  [LAYER_GLOBAL_GATE] = { UPMIX_LAYER_DENSE, { LAYER_GLOBAL }, WIDTH },
  [LAYER_GLOBAL_CANDIDATE] = { UPMIX_LAYER_DENSE, { LAYER_GLOBAL }, WIDTH },
  [LAYER_GLOBAL_STATE] = { UPMIX_LAYER_MIN_GRU,
      { LAYER_GLOBAL_GATE, LAYER_GLOBAL_CANDIDATE } },

  /* It gives context back: some for all bands, and two numbers for each. */
  [LAYER_COMMON_CONTEXT] = { UPMIX_LAYER_DENSE,
      { LAYER_GLOBAL, LAYER_GLOBAL_STATE }, WIDTH },
  [LAYER_FLAT_CONTEXT] = { UPMIX_LAYER_DENSE,
      { LAYER_GLOBAL, LAYER_GLOBAL_STATE }, 2 * BANDS },
  [LAYER_CONTEXT] = { UPMIX_LAYER_UNFLATTEN, { LAYER_FLAT_CONTEXT } },
  [LAYER_WIDE_CONTEXT] = { UPMIX_LAYER_CONV, { LAYER_CONTEXT }, WIDTH },
  [LAYER_BAND] = { UPMIX_LAYER_ADD,
      { LAYER_WIDE_CONTEXT, LAYER_COMMON_CONTEXT, LAYER_NEIGHBOURS }, 0, UPMIX_RELU },

  /* Each band has a recurrent state of its own. */
  [LAYER_BAND_GATE] = { UPMIX_LAYER_CONV, { LAYER_BAND }, WIDTH },
  [LAYER_BAND_CANDIDATE] = { UPMIX_LAYER_CONV, { LAYER_BAND }, WIDTH },
  [LAYER_BAND_STATE] = { UPMIX_LAYER_MIN_GRU,
      { LAYER_BAND_GATE, LAYER_BAND_CANDIDATE } },
  [LAYER_HIDDEN] = { UPMIX_LAYER_CONV,
      { LAYER_BAND, LAYER_BAND_STATE }, WIDTH, UPMIX_RELU },
  [LAYER_AMBIENCE_GAINS] = { UPMIX_LAYER_CONV,
      { LAYER_HIDDEN }, AMBIENCE_GAINS * BIN_FEATURES },
  [LAYER_VOICE_GAINS] = { UPMIX_LAYER_CONV,
      { LAYER_HIDDEN }, VOICE_GAINS * BIN_FEATURES },
};
/* clang-format on */

_Alignas(64) static const float weights[] = {
#include "split/neural/weights.inc"
};

const UpmixModel upmix_neural_model = {
  .layers = layers,
  .count = UPMIX_COUNT (layers),
  .positions = BANDS,
  .weights = weights,
  .weight_count = UPMIX_COUNT (weights),
  .usual_hop_time = USUAL_HOP_TIME,
  .longest_memory = 3,
};
