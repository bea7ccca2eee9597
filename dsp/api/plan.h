/* What an UpmixConfig comes to: a chain, and that chain's own settings. Nothing
 * outside this folder knows UpmixConfig.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/binaural/chain.h"
#include "chains/center/chain.h"
#include "chains/intelligibility/chain.h"
#include "chains/mixer/chain.h"
#include "chains/unmixer/chain.h"

typedef struct {
  int rate;
  UpmixFormat format;
  UpmixCpu cpu;
  UpmixChannelMap input;
  int frame_size;
  double report_interval; /* in seconds, or negative for no reports */
  /* The frames beyond a hop that aligning left and right has to see, or 0 if
   * they stay as they are. */
  int align_lookahead;
  bool keeps_polarity; /* an inversion is meant, and is not to be undone */

  const UpmixChainClass *chain;
  union {
    UpmixMixerSettings mixer;
    UpmixCenterChainSettings center;
    UpmixUnmixerSettings unmixer;
    UpmixBinauralSettings binaural;
  } settings;

  UpmixShape shape; /* derived */
} UpmixPlan;

/* Checks and translates a caller's configuration, and completes the plan. */
UpmixStatus upmix_plan_init (UpmixPlan *plan, const UpmixConfig *callers);
/* Derives the shape, and the rest of the chain's settings. */
UpmixStatus upmix_plan_complete (UpmixPlan *plan);
