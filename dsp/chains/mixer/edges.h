/* The stage that finds the primary sound at the edges of the stereo stage.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  float
      added_voice; /* what the matrix adds of the voice, which moves with it */
} UpmixEdgesSettings;

/* It follows the split, and takes the spectra that that hands on. */
extern const UpmixStageClass upmix_edges_stage;

typedef struct {
  UpmixSpectrum edge[UPMIX_SIDES]; /* the result */
  float *means; /* for each bin, the primary powers of left and right */
  size_t bins;
  float step; /* of those means */
} UpmixEdges;

/* `parts` are those of the split. It reads the voice only if it is added. */
typedef void UpmixFindEdges (UpmixEdges *self, const UpmixSpectrum input[2],
    const UpmixSpectrum *parts, float added_voice);
DECLARE_KERNEL (UpmixFindEdges, find_edges);
