/* What is where in a surround mix: Park and Lee, "Multichannel Audio Signal
 * Source Separation Based on an Interchannel Loudness Vector Sum".
 *
 * An object is a source that is panned to one direction. The bed, which the
 * paper calls the common signal, is the sound that all speakers share.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/unmixer/mixture.h"
#include "upmix.h"

/* The ring is the fronts and the surrounds, clockwise from front right. They
 * are taken to stand at equal angles. */
#define UPMIX_MIN_RING 4
#define UPMIX_MAX_RING 6
#define UPMIX_RATIO_CELLS 101 /* from 0 to 1 */
#define UPMIX_ANGLE_CELLS 360 /* degrees, clockwise from the front */

/* The objects come first among the sources. */
#define UPMIX_BED UPMIX_MAX_OBJECTS
#define UPMIX_SOURCES (UPMIX_MAX_OBJECTS + 1)

typedef struct {
  int objects; /* how many to look for, or 0 to find that out */
  double memory; /* the histograms' time constant, in seconds */
} UpmixSceneSettings;

/* State, to be kept in the arena. */
typedef struct {
  /* Each bin has a vector: the sum of the channels' directions, each times the
   * bin's magnitude there. These are histograms of its length over the sum of
   * the magnitudes, and of its angle. Each cell also adds up the gains that
   * its bins have in the channels. */
  float ratio_count[UPMIX_RATIO_CELLS], angle_count[UPMIX_ANGLE_CELLS];
  float ratio_gains[UPMIX_RATIO_CELLS][UPMIX_MAX_RING];
  float angle_gains[UPMIX_ANGLE_CELLS][UPMIX_MAX_RING];
  float total; /* of all bins, in a histogram or not */
  /* The cross terms of the channels that face each other, on that scale. */
  float opposite[UPMIX_MAX_RING / 2];
  double age, unfitted; /* seconds up to the last fit, and since */

  UpmixMixture ratios, angles;
  bool present[UPMIX_SOURCES];
  float gains[UPMIX_SOURCES][UPMIX_MAX_RING]; /* of unit power */
} UpmixScene;

static inline double
upmix_ring_angle (int channel, int ring)
{
  return 360 * (channel + 0.5) / ring;
}

/* The most objects that there can be. */
static inline int
upmix_scene_objects (const UpmixSceneSettings *settings)
{
  return settings->objects ? settings->objects : UPMIX_MAX_OBJECTS;
}

/* To be called in each hop, once its frame is in the histograms. */
void upmix_scene_update (UpmixScene *scene, const UpmixSceneSettings *settings,
    int ring, double hop_time);
