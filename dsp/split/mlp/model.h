/* The network of method=mlp.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "nn/model.h"

#define MLP_FRAMES 5
#define MLP_FEATURES (4 * MLP_FRAMES)
/* Its positions are this many bins, few enough to stay in the nearest cache. */
#define MLP_BINS 48

/* Its last layer is the logit of the probability that a bin is primary. */
extern const UpmixModel upmix_mlp_model;
