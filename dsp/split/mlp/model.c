/* The network of method=mlp: its table of layers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/mlp/model.h"

#include "base/units.h"

static const UpmixLayer layers[] = {
  { UPMIX_LAYER_INPUT, { 0 }, MLP_FEATURES, .range = 5 },
  { UPMIX_LAYER_CONV, { 0 }, 15, UPMIX_RELU, .range = 16 },
  { UPMIX_LAYER_CONV, { 1 }, 10, UPMIX_RELU, .range = 16 },
  { UPMIX_LAYER_CONV, { 2 }, 2, UPMIX_RELU, .range = 16 },
  { UPMIX_LAYER_CONV, { 3 }, 1 },
};

extern const UpmixWeights upmix_mlp_weights;

const UpmixModel upmix_mlp_model = {
  .layers = layers,
  .count = UPMIX_COUNT (layers),
  .positions = MLP_BINS,
  .weights = &upmix_mlp_weights,
};
