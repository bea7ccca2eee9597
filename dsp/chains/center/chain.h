/* The chain of audiocenter: raises, lowers, extracts or removes the centre.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/chain.h"
#include "chains/matrix.h"
#include "chains/stft.h"
#include "split/center.h"

typedef struct {
  UpmixCenterSettings scale;

  /* Derived by the chain. */
  UpmixStftSettings stft;
  UpmixMatrixSettings matrix;
} UpmixCenterChainSettings;

extern const UpmixChainClass upmix_center_chain;
