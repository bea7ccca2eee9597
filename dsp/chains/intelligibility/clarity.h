/* Two measures of how clear the voice stands, which the paper does not have.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/intelligibility/mel.h"

/* The bands are counted in so many equal ranges. */
#define UPMIX_GLIMPSE_RANGES 4

/* Powers by band. */
typedef struct {
  float mix[UPMIX_MEL_BANDS], voice[UPMIX_MEL_BANDS], rest[UPMIX_MEL_BANDS];
} UpmixBandPowers;

/* State, to be kept in the arena. */
typedef struct {
  UpmixBandPowers means;
  bool started;
  float fast[UPMIX_MEL_BANDS], slow[UPMIX_MEL_BANDS]; /* the voice's levels */
} UpmixClarity;

/* Both take in a frame, in which a power below `floor` counts for nothing. */

/* Gives the share of each range's bands that are glimpses of the voice. */
void upmix_clarity_glimpses (UpmixClarity *self, const UpmixBandPowers *powers,
    float floor, double hop_time, double shares[UPMIX_GLIMPSE_RANGES]);
/* The mean square of how far the voice's bands swing at the pace of syllables,
 * in dB. */
float upmix_clarity_modulation (UpmixClarity *self,
    const UpmixBandPowers *powers, float floor, double hop_time);
