/* The stage that takes matrix-encoded surrounds out of left and right.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* Its settings are an UpmixMatrixDecode. It comes before the split, which gets
 * what it leaves. */
extern const UpmixStageClass upmix_decoder_stage;

/* Whether it is steering. */
bool upmix_decoder_is_decoding (const UpmixStage *stage);

typedef struct {
  UpmixSpectrum encoded[UPMIX_SIDES], decoded[UPMIX_SIDES]; /* the results */
  void *means; /* four floats for each bin: its covariance */
  size_t bins;
  float step; /* of those means */
} UpmixDecoding;

/* The weights of a frame's bins, by their directions. */
typedef struct {
  float all;
  float exact; /* just where Pro Logic II puts a left or a right surround */
  float near; /* all round those places */
  float exact_bins; /* how many are there, whatever their weight */
} UpmixDirectionWeights;

/* Takes in a frame. */
typedef UpmixDirectionWeights UpmixObserveEncoding (
    UpmixDecoding *self, const UpmixSpectrum input[2]);
DECLARE_KERNEL (UpmixObserveEncoding, observe_encoding);

/* Takes this share of the surrounds out of that frame. */
typedef void UpmixDecode (
    UpmixDecoding *self, const UpmixSpectrum input[2], float share);
DECLARE_KERNEL (UpmixDecode, decode);
