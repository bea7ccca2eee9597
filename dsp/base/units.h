/* Conversions that the whole core shares.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "upmix.h"

#include <math.h>

/* The most channels that go into or out of a chain: 7.1.4. */
#define UPMIX_MAX_CHANNELS 12
/* The most spectra, or signals made from them, on their way to the matrix. */
#define UPMIX_MAX_SIGNALS 40

#define UPMIX_COUNT(array) (sizeof (array) / sizeof (array)[0])

static inline size_t
upmix_min_size (size_t a, size_t b)
{
  return a < b ? a : b;
}

static inline float
upmix_clamp (float x, float low, float high)
{
  return x < low ? low : x > high ? high : x;
}

/* Rises from 0 at x = 0 to 1 at x = 1, and is level at both ends and beyond. */
static inline float
upmix_smooth_step (float x)
{
  x = upmix_clamp (x, 0, 1);
  return x * x * (3 - 2 * x);
}

/* Where the parabola through three values has its vertex, from -1 to 1 about
 * the middle one. */
static inline float
upmix_vertex (float before, float at, float after)
{
  float bend = before - 2 * at + after;

  return bend != 0 ? upmix_clamp ((before - after) / (2 * bend), -1, 1) : 0;
}

static inline float
upmix_from_db (double decibels)
{
  return (float) pow (10, decibels / 20);
}

/* The coefficient a of the running mean m += a (x - m), when it is updated
 * every `interval` seconds. */
static inline float
upmix_smoothing (double interval, double time_constant)
{
  return time_constant > 0 ? (float) -expm1 (-interval / time_constant) : 1;
}
