/* What an Upmix is inside.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "api/plan.h"
#include "api/precision.h"
#include "blocks/aligner.h"

/* The input is kept for the three hops that UpmixStream shows, and for the
 * look-ahead in whole hops. */
#define UPMIX_KEPT_HOPS 3

struct Upmix {
  UpmixConfig config; /* only to compare with another */
  UpmixPlan plan;
  UpmixStream stream;
  UpmixChain chain;
  size_t overlap; /* the frames by which the input leads the current hop */
  size_t delay; /* of the chain, in frames beyond those */

  float *kept[UPMIX_MAX_CHANNELS]; /* the input, in ring buffers */
  size_t kept_length;
  UpmixAligner aligner; /* if the plan has a look-ahead */
  UpmixPrecision precision;
  uint64_t hops, produced; /* since the last drain */
  uint64_t bad_samples;
};

/* Like upmix_create(), and not bound by the limits of UpmixConfig. */
UpmixStatus upmix_create_from_plan (const UpmixPlan *plan, Upmix **result);
