/* A head: the impulse responses from each of the table's speakers to both ears.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/resampler.h"
#include "layout/speakers.h"

/* The bits of a speaker mask. */
#define UPMIX_HEAD_MOST_DIRECTIONS 31
/* The share of its peak at which a response counts as having begun. */
#define UPMIX_HEAD_ONSET 0.1f

/* The share of a sample rate up to which a response can be trusted. */
#define UPMIX_HEAD_TOP 0.42

/* The x axis points ahead, y to the right, and z up. */
typedef struct {
  double x, y, z;
} UpmixPoint;

struct UpmixHead {
  UpmixArena arena;
  int count;
  UpmixPoint direction[UPMIX_HEAD_MOST_DIRECTIONS];
  UpmixResponses responses; /* of each direction, the left and the right */
  double top; /* in Hz, of the band in which they can be trusted */
};

/* The point at a distance of 1, for angles in degrees. */
UpmixPoint upmix_point_towards (double azimuth, double elevation);

/* The two responses of the direction that is nearest to a point's. */
UpmixResponses upmix_head_responses (const UpmixHead *head, UpmixPoint point);
