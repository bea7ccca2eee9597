/* Moving values between the lanes of vectors.
 *
 * AVX2 moves them quickly within each half of a vector, and moves whole halves
 * quickly, but is slow at any other shuffle. So these are made of those two
 * kinds, which suit the other instruction sets as well.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/vector.h"

/* The lanes of such a half, or else of the whole vector. */
#if LANES == 8
#define PART 4
#else
#define PART LANES
#endif

/* Within each part: the even lanes of the first vector and then those of the
 * second, the same of the odd ones, and the two steps that undo this. */
#define LANE_PLACE(i, n) ((i) / PART * PART + (n) % PART + (n) / PART * LANES)
#define LANE_PART_EVEN(i) LANE_PLACE (i, (i) % PART * 2)
#define LANE_PART_ODD(i) LANE_PLACE (i, (i) % PART * 2 + 1)
#define LANE_ZIP(i, n) ((i) / PART * PART + (n) / 2 + (n) % 2 * LANES)
#define LANE_PART_LOW(i) LANE_ZIP (i, (i) % PART)
#define LANE_PART_HIGH(i) LANE_ZIP (i, (i) % PART + PART)
#define LANE_PART_REVERSE(i) ((i) ^ (PART - 1))

/* The first half of each vector, and the second half of each. */
#define LANE_FIRST_HALVES(i) ((i) % PART + (i) / PART * LANES)
#define LANE_SECOND_HALVES(i) (LANE_FIRST_HALVES (i) + PART)

typedef struct {
  Vec first, second;
} VecTwo;

/* Of two vectors with two parts each, the inner parts change places. */
INLINE VecTwo
vec_exchange (Vec a, Vec b)
{
#if LANES == 8
  return (VecTwo){ vec_shuffle (a, b, LANE_FIRST_HALVES),
    vec_shuffle (a, b, LANE_SECOND_HALVES) };
#else
  return (VecTwo){ a, b };
#endif
}

INLINE VecTwo
vec_unzip_parts (Vec a, Vec b)
{
  return (VecTwo){ vec_shuffle (a, b, LANE_PART_EVEN),
    vec_shuffle (a, b, LANE_PART_ODD) };
}

INLINE VecTwo
vec_zip_parts (Vec a, Vec b)
{
  return (VecTwo){ vec_shuffle (a, b, LANE_PART_LOW),
    vec_shuffle (a, b, LANE_PART_HIGH) };
}

/* The even lanes of a and then b, and the odd ones. */
INLINE VecTwo
vec_unzip (Vec a, Vec b)
{
  VecTwo x = vec_exchange (a, b);

  return vec_unzip_parts (x.first, x.second);
}

/* a[0], b[0], a[1], b[1] and so on. */
INLINE VecTwo
vec_zip (Vec a, Vec b)
{
  VecTwo x = vec_zip_parts (a, b);

  return vec_exchange (x.first, x.second);
}

INLINE Vec
vec_reverse (Vec x)
{
  x = vec_shuffle (x, x, LANE_PART_REVERSE);
  return PART == LANES ? x : vec_swap (x, PART);
}

INLINE VecTwo
vec_load_unzipped (const float *from)
{
  return vec_unzip (vec_load (from), vec_load (from + LANES));
}

INLINE void
vec_store_zipped (float *to, Vec a, Vec b)
{
  VecTwo x = vec_zip (a, b);

  vec_store (to, x.first);
  vec_store (to + LANES, x.second);
}

/* For so many tables, which lie `stride` apart, lane i of a result is
 * table[indices[i]]. The indices must not fall, and a whole vector must be
 * readable from the first on. */
INLINE void
vec_look_up (Vec *results, const float *tables, size_t stride, int count,
    const int32_t *indices)
{
  const float *first = tables + indices[0];
  int span = indices[LANES - 1] - indices[0];

  if (span == 0) {
    FOR_UNROLLED (int t = 0; t < count; t++)
      results[t] = vec_splat (first[t * stride]);
    return;
  }
#if X86_WIDTH >= 8
  if (span < LANES) {
    VecInt lanes;

    memcpy (&lanes, indices, sizeof lanes);
    lanes -= indices[0];
    FOR_UNROLLED (int t = 0; t < count; t++)
#if X86_WIDTH == 16
      results[t] = _mm512_permutexvar_ps (
          (__m512i) lanes, vec_load (first + t * stride));
#else
      results[t] = _mm256_permutevar8x32_ps (
          vec_load (first + t * stride), (__m256i) lanes);
#endif
    return;
  }
#endif
  FOR_UNROLLED (int t = 0; t < count; t++) {
    Vec x = { 0 };

    FOR_UNROLLED (int i = 0; i < LANES; i++)
      x[i] = tables[t * stride + indices[i]];
    results[t] = x;
  }
}

/* Lane i is the sum of x[i]. It overwrites x. */
INLINE Vec
vec_sum_each (Vec x[LANES])
{
  VecTwo y;

  FOR_UNROLLED (int n = LANES / 2; n >= LANES / PART; n /= 2) {
    FOR_UNROLLED (int i = 0; i < n; i++) {
      y = vec_unzip_parts (x[2 * i], x[2 * i + 1]);
      x[i] = y.first + y.second;
    }
  }
  if (PART == LANES)
    return x[0];
  y = vec_exchange (x[0], x[LANES / PART - 1]);
  return y.first + y.second;
}

/* Transposes each square of parts, and then moves the squares. */
INLINE void
vec_transpose (Vec x[LANES])
{
  FOR_UNROLLED (int n = PART / 2; n > 0; n /= 2) {
    VecTwo y[LANES];

    FOR_UNROLLED (int i = 0; i < LANES / 2; i++)
      y[i] = vec_unzip_parts (x[2 * i], x[2 * i + 1]);
    FOR_UNROLLED (int i = 0; i < LANES / 2; i++) {
      x[2 * i / PART * PART + 2 * i % PART / 2] = y[i].first;
      x[2 * i / PART * PART + (2 * i % PART + PART) / 2] = y[i].second;
    }
  }
  FOR_UNROLLED (int i = 0; i < LANES - PART; i++) {
    VecTwo y = vec_exchange (x[i], x[i + PART]);

    x[i] = y.first;
    x[i + PART] = y.second;
  }
}
