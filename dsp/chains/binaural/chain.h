/* The chain of audiobinaural: any layout to headphones.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/binaural/ears.h"
#include "chains/binaural/guard.h"
#include "chains/chain.h"
#include "chains/level.h"
#include "chains/meter.h"

typedef struct {
  UpmixEarsSettings ears;
  UpmixLevelSettings level;
  UpmixEarGuardSettings guard;
  UpmixMeterSettings meter;
} UpmixBinauralSettings;

extern const UpmixChainClass upmix_binaural_chain;

/* The size that UpmixConfig.frame_size comes to. */
int upmix_binaural_frame_size (int requested, int rate);
