/* Conversions that the whole core shares.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "upmix.h"

#include <math.h>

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

static inline float
upmix_from_db (double decibels)
{
  return (float) pow (10, decibels / 20);
}

/* How far a single-pole mean moves towards its input in one step. */
static inline float
upmix_smoothing (double step, double time_constant)
{
  return time_constant > 0 ? (float) -expm1 (-step / time_constant) : 1;
}

static inline size_t
upmix_sample_size (UpmixFormat format)
{
  return format == UPMIX_FORMAT_F64 ? 8 : format == UPMIX_FORMAT_S16 ? 2 : 4;
}
