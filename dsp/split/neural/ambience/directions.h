/* Where the sound of each band comes from, and so the candidates for the
 * ambience and the centre that geometry can offer.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/ambience/shape.h"
#include "split/neural/mid_side.h"
#include "split/neural/observer.h"

typedef struct {
  UpmixCovariances now, last;
  UpmixCovariances fast, slow; /* means over 60 ms and 500 ms */
} UpmixHistory;

/* What the gains are applied to, besides the spectra. ambience.py mirrors it.
 */
typedef struct {
  /* The unit vector of the panned direction that the fast mean is nearest to.
   */
  UpmixRow fast[AXIS_PHASE];
  /* How far the network's gains count: m^2 / (m^2 + 2e-6), with m the share of
   * the power that lies across that. It is near 1 but for a lone panned source,
   * which geometry splits exactly. */
  UpmixRow network_share;
  UpmixRow center_from_mid, center_from_side; /* Paulus and Torcoli's */
} UpmixCandidates;

/* Powers that lie across the bins' own slow directions. */
enum {
  ACROSS_NOW,
  ACROSS_SLOW,
  ACROSS_SUMS
};

/* By bin, half of a unit vector u: u_center / 2, and (u_left + j u_phase) / 2.
 */
typedef struct {
  float *center;
  UpmixSpectrum cross;
} UpmixBinDirections;

typedef struct {
  UpmixHistory *history;
  void *bin_states;
  float *quantities; /* scratch */

  /* Of the last frame. */
  UpmixCandidates candidates;
  /* Each bin has its own, because between spaced microphones the phase turns
   * within a band. */
  UpmixBinDirections slow;
  UpmixRow across[ACROSS_SUMS];
} UpmixDirections;

/* A vector of UpmixBinDirections. */
typedef struct {
  Vec center;
  Complex cross;
} HalfUnit;

INLINE HalfUnit
half_unit_at (UpmixBinDirections directions, size_t k)
{
  return (HalfUnit){ vec_load (directions.center + k),
    complex_load (directions.cross, k) };
}

/* The part of x that lies across a direction. */
INLINE MidSide
across_direction (HalfUnit u, MidSide x)
{
  return (MidSide){
    complex_sub (
        complex_scale (x.mid, 0.5f - u.center), complex_mul (x.side, u.cross)),
    complex_sub (complex_scale (x.side, 0.5f + u.center),
        complex_mul_conj (x.mid, u.cross)),
  };
}

/* Failure shows in the arena. */
typedef void UpmixDirectionsInit (
    UpmixDirections *self, const UpmixStft *stft, UpmixArena *arena);
DECLARE_KERNEL (UpmixDirectionsInit, directions_init);

/* Takes in the observer's last frame. */
typedef void UpmixFindDirections (
    UpmixDirections *self, const UpmixObserver *observer);
DECLARE_KERNEL (UpmixFindDirections, find_directions);
