/* The network that finds the ambience and the centre: its table of layers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/ambience/model.h"

#include "base/units.h"
#include "split/neural/bands.h"

#define BAND_WIDTH 16
#define BAND_RANGE 10
#define GROUP_WIDTH 32
#define TERMS 10

enum {
  FEATURES,
  BAND,
  BAND_GATE,
  BAND_CANDIDATE,
  BAND_STATE,
  GROUPED,
  EMBEDDING,
  NEIGHBOURS,
  SUMMARY,
  FLAT_SUMMARY,
  MEAN,
  GLOBAL,
  GLOBAL_GATE,
  GLOBAL_CANDIDATE,
  GLOBAL_STATE,
  COMMON_CONTEXT,
  FLAT_CONTEXT,
  CONTEXT,
  WIDE_CONTEXT,
  GROUP,
  GROUP_GATE,
  GROUP_CANDIDATE,
  GROUP_STATE,
  HIDDEN,
  COEFFICIENTS,
  OWN,
  GAINS,
};

/* clang-format off */
static const UpmixLayer layers[] = {
  /* One small network serves all bands, and keeps a past for each. */
  [FEATURES] = { UPMIX_LAYER_INPUT, { 0 }, AMBIENCE_FEATURES, .range = 4 },
  [BAND] = { UPMIX_LAYER_CONV, { FEATURES }, BAND_WIDTH, UPMIX_RELU,
      .range = BAND_RANGE },
  [BAND_GATE] = { UPMIX_LAYER_CONV, { BAND }, 4 },
  [BAND_CANDIDATE] = { UPMIX_LAYER_CONV, { BAND }, 4 },
  [BAND_STATE] = { UPMIX_LAYER_MIN_GRU, { BAND_GATE, BAND_CANDIDATE },
      .range = 6 },

  /* Another looks at each group of bands and its two neighbours. With short
   * frames, it and all that follows from it run less often. */
  [GROUPED] = { UPMIX_LAYER_RESHAPE, { BAND }, BAND_WIDTH * UPMIX_GROUP,
      .range = BAND_RANGE, .slow = true },
  [EMBEDDING] = { UPMIX_LAYER_CONV, { GROUPED }, 24, UPMIX_RELU, .range = 11 },
  [NEIGHBOURS] = { UPMIX_LAYER_CONV,
      { EMBEDDING }, GROUP_WIDTH, UPMIX_RELU, .taps = 3, .range = 20 },

  /* A recurrent layer sees a summary of the whole spectrum. */
  [SUMMARY] = { UPMIX_LAYER_CONV, { NEIGHBOURS }, 3 },
  [FLAT_SUMMARY] = { UPMIX_LAYER_RESHAPE, { SUMMARY }, 3 * UPMIX_GROUPS },
  [MEAN] = { UPMIX_LAYER_MEAN, { NEIGHBOURS } },
  [GLOBAL] = { UPMIX_LAYER_DENSE,
      { FLAT_SUMMARY, MEAN }, 64, UPMIX_NORMALIZED_RELU },
  [GLOBAL_GATE] = { UPMIX_LAYER_DENSE, { GLOBAL }, 32 },
  [GLOBAL_CANDIDATE] = { UPMIX_LAYER_DENSE, { GLOBAL }, 32 },
  [GLOBAL_STATE] = { UPMIX_LAYER_MIN_GRU, { GLOBAL_GATE, GLOBAL_CANDIDATE } },

  /* It gives context back: some for all groups, and two numbers for each. */
  [COMMON_CONTEXT] = { UPMIX_LAYER_DENSE, { GLOBAL, GLOBAL_STATE }, GROUP_WIDTH },
  [FLAT_CONTEXT] = { UPMIX_LAYER_DENSE,
      { GLOBAL, GLOBAL_STATE }, 2 * UPMIX_GROUPS },
  [CONTEXT] = { UPMIX_LAYER_RESHAPE, { FLAT_CONTEXT }, 2, .range = 10 },
  [WIDE_CONTEXT] = { UPMIX_LAYER_CONV, { CONTEXT }, GROUP_WIDTH },
  [GROUP] = { UPMIX_LAYER_ADD,
      { WIDE_CONTEXT, COMMON_CONTEXT, NEIGHBOURS }, 0, UPMIX_RELU, .range = 22 },
  [GROUP_GATE] = { UPMIX_LAYER_CONV, { GROUP }, 16, .skips_zeros = true },
  [GROUP_CANDIDATE] = { UPMIX_LAYER_CONV, { GROUP }, 16, .skips_zeros = true },
  [GROUP_STATE] = { UPMIX_LAYER_MIN_GRU, { GROUP_GATE, GROUP_CANDIDATE },
      .range = 11 },

  /* Each group tells how to weigh what its bands know of themselves. */
  [HIDDEN] = { UPMIX_LAYER_CONV,
      { GROUP, GROUP_STATE }, GROUP_WIDTH, UPMIX_RELU, .range = 11,
      .skips_zeros = true },
  [COEFFICIENTS] = { UPMIX_LAYER_CONV, { HIDDEN }, AMBIENCE_GAINS * TERMS,
      .skips_zeros = true },
  [OWN] = { UPMIX_LAYER_CONV, { FEATURES, BAND, BAND_STATE }, TERMS },
  [GAINS] = { UPMIX_LAYER_WEIGH, { OWN, COEFFICIENTS } },
};
/* clang-format on */

extern const UpmixWeights upmix_ambience_weights;

const UpmixModel upmix_ambience_model = {
  .layers = layers,
  .count = UPMIX_COUNT (layers),
  .positions = UPMIX_BANDS,
  .weights = &upmix_ambience_weights,
  .usual_hop_time = UPMIX_USUAL_HOP_TIME,
  .longest_memory = 3,
};
