/* The network that finds the voice: its table of layers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/voice/model.h"

#include "base/units.h"
#include "split/neural/bands.h"

enum {
  FEATURES,
  EMBEDDING,
  NEIGHBOURS,
  SUMMARY,
  FLAT_SUMMARY,
  FIRST,
  FIRST_GATE,
  FIRST_CANDIDATE,
  FIRST_STATE,
  SECOND,
  SECOND_GATE,
  SECOND_CANDIDATE,
  SECOND_STATE,
  FLAT_CONTEXT,
  CONTEXT,
  LOCAL,
  LOCAL_GATE,
  LOCAL_CANDIDATE,
  LOCAL_STATE,
  HIDDEN,
  GAINS,
};

/* clang-format off */
static const UpmixLayer layers[] = {
  /* One small network looks at each group of bands and its two neighbours. All
   * layers are slow ones, for guide.h. */
  [FEATURES] = { UPMIX_LAYER_INPUT, { 0 }, VOICE_FEATURES * UPMIX_GROUP,
      .range = 6, .slow = true },
  [EMBEDDING] = { UPMIX_LAYER_CONV, { FEATURES }, 32, UPMIX_RELU, .range = 8 },
  [NEIGHBOURS] = { UPMIX_LAYER_CONV, { EMBEDDING }, 24, UPMIX_RELU, .taps = 3,
      .range = 13 },

  /* Two recurrent layers see the whole spectrum, and so a series of harmonics
   * and how it moves. They hold most of the weights. */
  [SUMMARY] = { UPMIX_LAYER_CONV, { NEIGHBOURS }, 8, UPMIX_RELU },
  [FLAT_SUMMARY] = { UPMIX_LAYER_RESHAPE, { SUMMARY }, 8 * UPMIX_GROUPS },
  [FIRST] = { UPMIX_LAYER_DENSE, { FLAT_SUMMARY }, 192, UPMIX_NORMALIZED_RELU },
  [FIRST_GATE] = { UPMIX_LAYER_DENSE, { FIRST }, 128 },
  [FIRST_CANDIDATE] = { UPMIX_LAYER_DENSE, { FIRST }, 128 },
  [FIRST_STATE] = { UPMIX_LAYER_MIN_GRU, { FIRST_GATE, FIRST_CANDIDATE } },
  [SECOND] = { UPMIX_LAYER_DENSE,
      { FIRST, FIRST_STATE }, 192, UPMIX_NORMALIZED_RELU },
  [SECOND_GATE] = { UPMIX_LAYER_DENSE, { SECOND }, 96 },
  [SECOND_CANDIDATE] = { UPMIX_LAYER_DENSE, { SECOND }, 96 },
  [SECOND_STATE] = { UPMIX_LAYER_MIN_GRU, { SECOND_GATE, SECOND_CANDIDATE } },
  [FLAT_CONTEXT] = { UPMIX_LAYER_DENSE,
      { SECOND, SECOND_STATE }, 8 * UPMIX_GROUPS },
  [CONTEXT] = { UPMIX_LAYER_RESHAPE, { FLAT_CONTEXT }, 8, .range = 15 },

  /* Each group weighs that context against its own bands and their past. */
  [LOCAL] = { UPMIX_LAYER_CONV, { NEIGHBOURS, CONTEXT }, 32, UPMIX_RELU,
      .range = 19 },
  [LOCAL_GATE] = { UPMIX_LAYER_CONV, { LOCAL }, 12 },
  [LOCAL_CANDIDATE] = { UPMIX_LAYER_CONV, { LOCAL }, 12 },
  [LOCAL_STATE] = { UPMIX_LAYER_MIN_GRU, { LOCAL_GATE, LOCAL_CANDIDATE },
      .range = 28 },
  [HIDDEN] = { UPMIX_LAYER_CONV, { LOCAL, LOCAL_STATE }, 32, UPMIX_RELU,
      .range = 36 },
  [GAINS] = { UPMIX_LAYER_CONV,
      { FEATURES, HIDDEN }, VOICE_GAINS * UPMIX_GROUP },
};
/* clang-format on */

extern const UpmixWeights upmix_voice_weights;

const UpmixModel upmix_voice_model = {
  .layers = layers,
  .count = UPMIX_COUNT (layers),
  .positions = UPMIX_GROUPS,
  .weights = &upmix_voice_weights,
  .usual_hop_time = UPMIX_USUAL_HOP_TIME,
  .longest_memory = 1.5,
};
