/* Covariances, as vectors of bands or of bins.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/rows.h"
#include "split/statistics.h"

/* A covariance as a power and a vector. A lone source makes the vector as long
 * as the power, and two opposite directions are unrelated sounds. */
enum {
  AXIS_CENTER, /* |M|^2 - |S|^2 */
  AXIS_LEFT, /* 2 Re (M conj (S)) */
  AXIS_PHASE, /* 2 Im (M conj (S)) */
  AXES
};

typedef struct {
  UpmixRow power, axis[AXES];
} UpmixCovariances;

typedef struct {
  Vec power;
  Vec axis[AXES]; /* over the power */
} Shape;

/* Silence looks like a centred source, so that it needs no special case. */
INLINE Shape
shape_of (Vec power, Vec center, Vec left, Vec phase)
{
  Vec scale = 1 / (power + TINY_POWER);

  return (Shape){ power + TINY_POWER,
    { (center + TINY_POWER) * scale, left * scale, phase * scale } };
}

INLINE Shape
shape_at (const UpmixCovariances *c, int b)
{
  return shape_of (row_load (&c->power, b), row_load (&c->axis[AXIS_CENTER], b),
      row_load (&c->axis[AXIS_LEFT], b), row_load (&c->axis[AXIS_PHASE], b));
}

INLINE Vec
axes_dot (const Vec *a, const Vec *b, int axes)
{
  Vec sum = { 0 };

  FOR_UNROLLED (int i = 0; i < axes; i++)
    sum += a[i] * b[i];
  return sum;
}

/* The share of the power that lies across a direction along the first `axes`.
 */
INLINE Vec
shape_across (const Shape *shape, const Vec *direction, int axes)
{
  return vec_max (
      0.5f - 0.5f * axes_dot (shape->axis, direction, axes), vec_splat (0));
}

/* The same for the main direction, whose unit vector it gives. */
INLINE Vec
shape_main_direction (const Shape *shape, int axes, Vec *unit)
{
  Vec length = vec_sqrt (axes_dot (shape->axis, shape->axis, axes));
  Vec scale = 1 / vec_max (length, vec_splat (1e-6f));

  FOR_UNROLLED (int i = 0; i < axes; i++)
    unit[i] = shape->axis[i] * scale;
  return vec_max (0.5f - 0.5f * length, vec_splat (0));
}
