/* The kernels of the layers that have weights.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "nn/network.h"

#include <math.h>

typedef void UpmixLayerKernel (const UpmixNode *node);
DECLARE_KERNEL (UpmixLayerKernel, conv);
DECLARE_KERNEL (UpmixLayerKernel, dense);

/* Both of the plain activations are max (x, floor). */
static inline float
upmix_activation_floor (const UpmixNode *node)
{
  return node->layer->activation == UPMIX_RELU ? 0 : -INFINITY;
}
