/* What the network sees of a frame. training/features.py has the same in
 * Python.
 *
 * Every feature is a ratio, and symmetric in left and right, so the result
 * depends neither on the level nor on which channel is which.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/statistics.h"
#include "split/neural/bands.h"

/* The quantities of a bin that are added up over each band. */
enum {
  /* Powers that count against the power of the bin, and of the band. "Fast"
   * is the real covariance over 60 ms, "slow" the complex one over 500. */
  FAST_RESIDUE, /* across the main direction */
  SLOW_RESIDUE,
  FAST_MINOR,
  SLOW_MINOR,
  FAST_TRACE,
  SLOW_TRACE,
  FLOOR, /* a mean that loud moments hardly move */
  OUT_OF_PHASE,
  MEASURES,

  SIZE = MEASURES, /* the root of the power */
  CENTER,
  STEADY, /* the size times that of the frame before */
  LASTING, /* and times the slow mean's */
  LEFT,
  RIGHT,
  CROSS_RE,
  CROSS_IM,
  QUANTITIES
};

/* What the gains are applied to, besides the input. */
typedef struct {
  Stereo fast_residue, slow_residue;
  Vec doubt; /* 0 for a lone panned source, which geometry splits exactly */
} Candidates;

typedef struct {
  Covariance fast, slow;
  Vec floor, size;
} BinMemory;

typedef struct {
  Covariance slow[BANDS / LANES];
  Vec power[BANDS / LANES];
  float total;
  int frames;
  BinMemory bins[];
} AnalysisMemory;

typedef struct {
  Bands bands;
  AnalysisMemory *memory;
  /* By vector of bins. */
  Vec (*quantities)[QUANTITIES];
  Candidates *candidates;
  float *power, *residue; /* by bin, with zeros beyond both ends */
  Row position, sums[QUANTITIES];
  Row features[BAND_FEATURES];
} Analysis;

/* Failure shows in the arena. */
void KERNEL (analysis_init) (
    Analysis *self, const UpmixSplit *split, UpmixArena *arena);
/* Leaves the geometric centre in the split. */
void KERNEL (analysis_run) (Analysis *self, UpmixSplit *split);

/* About log10 (ratio) / 2, from `least` to 1e4: a float's bits are its
 * logarithm, linear within each octave. */
INLINE Vec
squeeze_from (Vec ratio, float least)
{
  VecInt bits = (VecInt) vec_min (ratio + least, vec_splat (1e4f));

  return __builtin_convertvector(bits - (127 << 23), Vec) * (0.15f / (1 << 23));
}

INLINE Vec
squeeze (Vec ratio)
{
  return squeeze_from (ratio, 1e-4f);
}

/* The mean of the bins that are `near` and `near + 1` away. */
INLINE Vec
around (const float *bin, int near)
{
  return (vec_load (bin - near - 1) + vec_load (bin - near)
             + vec_load (bin + near) + vec_load (bin + near + 1))
      * 0.25f;
}

INLINE void
analysis_bin_features (
    const Analysis *self, size_t k, Stereo x, Vec features[BIN_FEATURES - 1])
{
  Vec scale = 1 / (vec_load (self->power + k) + TINY_POWER);

  FOR_UNROLLED (int i = 0; i < MEASURES; i++)
    features[i] = squeeze (self->quantities[k / LANES][i] * scale);
  features[MEASURES] =
      squeeze (complex_power (complex_sub (x.left, x.right)) * scale);
  features[MEASURES + 1] = squeeze (around (self->power + k, 2) * scale);
  features[MEASURES + 2] = squeeze (around (self->residue + k, 1) * scale);
}
