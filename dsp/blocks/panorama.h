/* Where the sounds lie between left and right, once a skew is undone.
 *
 * A bin that one panned source has to itself is exactly in phase, and the ratio
 * of its levels is that source's place. Noise and reverberation give phases
 * just beside 0 as often as 0 itself. So a histogram of places, of the bins in
 * phase less those just beside, shows the sources alone.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/correlator.h"

/* Steps of 0.5 dB, from -20 to 20. */
#define UPMIX_PLACES 81

/* Running sums of the bins' weights. All zeros is an empty one. */
typedef struct {
  float weight;
  float in_phase[UPMIX_PLACES], beside[UPMIX_PLACES];
  float opposed; /* in opposite phase less just beside it, at any place */
} UpmixPanorama;

typedef struct {
  double balance; /* in dB: by how much the main source is louder in right */
  /* Shares of all weight: of the sources in phase near the centre, of those in
   * phase away from the main one, and of those in opposite phase. */
  double centered, others, opposed;
} UpmixPlaces;

/* Scales the sums by `kept`, and adds the correlator's last frame. */
void upmix_panorama_add (UpmixPanorama *self, UpmixCorrelator *correlator,
    UpmixSkew skew, float kept);
UpmixPlaces upmix_panorama_sources (const UpmixPanorama *self);
