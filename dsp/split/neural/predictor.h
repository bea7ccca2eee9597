/* What predicts each bin's mid M from its side S.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/cpu.h"

/* Means of M conj (S) and |S|^2, each over the power of its own frame. So the
 * frames that a loud voice fills do not outweigh the others. */
typedef struct {
  UpmixSpectrum cross;
  float *side;
} UpmixPredictor;
