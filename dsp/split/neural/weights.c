/* One copy of the weights serves every build of the kernels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/weights.h"

const UpmixNeuralWeights upmix_neural_weights = {
#include "split/neural/weights.inc"
};

const UpmixMlpWeights upmix_mlp_weights = {
#include "split/mlp/weights.inc"
};
