/* Fourth-order recursive filters, on several signals at once.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/units.h"

/* (high s^2 + band s + low) / (s^2 + s / q + 1), with s = 1 at `hertz`. */
typedef struct {
  double hertz, q, high, band, low;
} UpmixSection;

/* State, to be kept in the arena. */
typedef struct {
  float integrator[2][2][UPMIX_MAX_CHANNELS];
} UpmixFilter;

/* Runs two sections in series. `out` may be `in`, or NULL. If `energy` is not
 * NULL, it gets each result's sum of squares. */
void upmix_filter_run (UpmixFilter *filter, const UpmixSection sections[2],
    int rate, const float *const *in, float *const *out, int count,
    size_t frames, float *energy);
