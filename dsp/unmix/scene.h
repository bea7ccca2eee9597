/* What is where in a surround mix: Park and Lee, "Multichannel Audio Signal
 * Source Separation Based on an Interchannel Loudness Vector Sum".
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "kernels/kernels.h"
#include "unmix/mixture.h"

/* The ring is the channels but for centre and LFE, clockwise from front
 * right, and taken to stand at equal angles. */
#define UPMIX_MAX_RING 6
#define UPMIX_RATIO_CELLS 101 /* from 0 to 1 */
#define UPMIX_ANGLE_CELLS 360 /* degrees, clockwise from the front */

/* The objects come first among the sources. */
#define UPMIX_BED UPMIX_MAX_OBJECTS
#define UPMIX_SOURCES (UPMIX_MAX_OBJECTS + 1)

/* State, to be kept in the arena. */
struct UpmixScene {
  /* Histograms of each bin's vector sum: its length against the sum of the
   * magnitudes, and its angle. Each cell also adds up its bins' gains. */
  float ratio_count[UPMIX_RATIO_CELLS], angle_count[UPMIX_ANGLE_CELLS];
  float ratio_gains[UPMIX_RATIO_CELLS][UPMIX_MAX_RING];
  float angle_gains[UPMIX_ANGLE_CELLS][UPMIX_MAX_RING];
  float total; /* of all bins, in a histogram or not */
  float
      opposite[UPMIX_MAX_RING / 2]; /* cross terms of facing channels, alike */
  double age, unfitted; /* seconds */

  UpmixMixture ratios, angles;
  bool present[UPMIX_SOURCES];
  float gains[UPMIX_SOURCES][UPMIX_MAX_RING]; /* of unit power */
};

static inline double
upmix_ring_angle (int channel, int ring)
{
  return 360 * (channel + 0.5) / ring;
}

/* Call once a hop, after the kernel `survey` has added the frame. */
void upmix_scene_follow (
    UpmixScene *scene, const UpmixConfig *config, int ring, double hop_time);
