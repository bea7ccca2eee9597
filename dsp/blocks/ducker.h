/* How far all but the voice has to be lowered, to keep that above it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/units.h"

#include <stdbool.h>

/* Mean products of an estimate v of the voice and of the rest r. */
typedef struct {
  double voice; /* v v */
  double rest; /* r r */
  double both; /* v r */
} UpmixDuckerInput;

/* State, to be kept in the arena. */
typedef struct {
  UpmixDuckerInput now; /* over a syllable */
  /* Long means, each still to be divided by its weight. `both` has the voice's.
   */
  UpmixDuckerInput sums;
  double voice_weight, rest_weight;
  double hold; /* seconds until the talker counts as having stopped */
  double evidence; /* that it is a talker, from 0 to 1 */
  float cut; /* the result, in dB */
} UpmixDucker;

/* Takes in so many seconds. The voice is played at `gain`, and is to be `ratio`
 * dB above the rest. At a ratio of 0, the cut only recovers. */
void upmix_ducker_step (UpmixDucker *self, UpmixDuckerInput input, double ratio,
    double gain, double time);
