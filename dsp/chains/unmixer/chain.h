/* The chain of audiounmix: separates a surround mix into its bed and its
 * objects, and mixes them anew.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/chain.h"
#include "chains/matrix.h"
#include "chains/stft.h"
#include "chains/unmixer/remix.h"
#include "chains/unmixer/report.h"
#include "chains/unmixer/separate.h"

typedef struct {
  UpmixSceneSettings scene;
  UpmixReportSettings report;
  UpmixRemixSettings remix;

  /* Derived by the chain. */
  UpmixStftSettings stft;
  UpmixMatrixSettings matrix;
} UpmixUnmixerSettings;

extern const UpmixChainClass upmix_unmixer_chain;
