/* The stage that finds the primary sound at the edges of the stereo stage.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* It follows the split, and takes the spectra that that hands on. It has no
 * settings. */
extern const UpmixStageClass upmix_edges_stage;

typedef struct {
  UpmixSpectrum edge[UPMIX_SIDES], voice[UPMIX_SIDES]; /* the results */
  float *means; /* for each bin, the primary powers of left and right */
  size_t bins;
  float step; /* of those means */
} UpmixEdges;

/* `parts` are those of the split.  */
typedef void UpmixFindEdges (UpmixEdges *self, const UpmixSpectrum input[2],
    const UpmixSpectrum *parts, bool with_voice);
DECLARE_KERNEL (UpmixFindEdges, find_edges);
