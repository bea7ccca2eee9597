/* Vectors of LANES floats, in which every kernel is written.
 *
 * Meson compiles each kernel once for each instruction set, and defines LANES
 * and the set's name BUILD. A kernel uses no intrinsics but through this
 * file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/cpu.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#if LANES > 1 && defined(__SSE2__)
#include <immintrin.h>
#define X86_WIDTH LANES
#elif LANES > 1 && defined(__aarch64__)
#include <arm_neon.h>
#define HAVE_NEON
#endif

/* Gives each build of a kernel a symbol of its own. */
#define KERNEL(name) KERNEL_JOIN (name, BUILD)
#define KERNEL_JOIN(name, build) KERNEL_PASTE (name, build)
#define KERNEL_PASTE(name, build) upmix_##name##_##build
/* Calls the same build of a kernel in another file. */
#define CALL_OWN_KERNEL(name, ...) KERNEL (name) (__VA_ARGS__)

#define INLINE static inline __attribute__ ((always_inline))
/* A loop of a constant length that is to be unrolled, so that the arrays of
 * vectors which it indexes stay in registers. */
#define FOR_UNROLLED(...) _Pragma ("GCC unroll 64") for (__VA_ARGS__)

typedef float Vec __attribute__ ((vector_size (4 * LANES)));
typedef int32_t VecInt __attribute__ ((vector_size (4 * LANES)));
typedef float VecUnaligned
    __attribute__ ((vector_size (4 * LANES), aligned (4), may_alias));

/* EACH (f) lists f (0) to f (LANES - 1). */
#define EACH_4(f, i) f (i), f ((i) + 1), f ((i) + 2), f ((i) + 3)
#if LANES == 1
#define EACH(f) f (0)
#elif LANES == 4
#define EACH(f) EACH_4 (f, 0)
#elif LANES == 8
#define EACH(f) EACH_4 (f, 0), EACH_4 (f, 4)
#else
#define EACH(f) EACH_4 (f, 0), EACH_4 (f, 4), EACH_4 (f, 8), EACH_4 (f, 12)
#endif

/* Shuffles: the lane of the two vectors, end to end, that goes to lane i. */
#define LANE_SAME(i) (i)
#define LANE_REVERSE(i) (LANES - 1 - (i))
#define LANE_EVEN(i) (2 * (i))
#define LANE_ODD(i) (2 * (i) + 1)
#define LANE_ZIP_LOW(i) ((i) / 2 + (i) % 2 * LANES)
#define LANE_ZIP_HIGH(i) LANE_ZIP_LOW ((i) + LANES)

#define vec_shuffle(a, b, lane) __builtin_shufflevector (a, b, EACH (lane))
#define vec_reverse(a) vec_shuffle (a, a, LANE_REVERSE)
#define vec_even(a, b) vec_shuffle (a, b, LANE_EVEN)
#define vec_odd(a, b) vec_shuffle (a, b, LANE_ODD)

INLINE Vec
vec_load (const float *from)
{
  return *(const VecUnaligned *) from;
}

/* LANES whole numbers, as floats. */
INLINE Vec
vec_load_bytes (const int8_t *from)
{
#if X86_WIDTH == 16
  VecInt x = (VecInt) _mm512_cvtepi8_epi32 (_mm_loadu_si128 ((void *) from));
#elif X86_WIDTH == 8
  VecInt x = (VecInt) _mm256_cvtepi8_epi32 (_mm_loadl_epi64 ((void *) from));
#elif X86_WIDTH == 4
  /* Each byte is repeated up to the top of its lane, and shifted back down. */
  __m128i bytes = _mm_loadu_si32 (from);
  __m128i pairs = _mm_unpacklo_epi8 (bytes, bytes);
  VecInt x = (VecInt) _mm_unpacklo_epi16 (pairs, pairs) >> 24;
#else
  typedef int8_t Bytes __attribute__ ((vector_size (LANES), aligned (1)));
  VecInt x = __builtin_convertvector(*(const Bytes *) from, VecInt);
#endif
  return __builtin_convertvector(x, Vec);
}

/* Fewer than LANES floats, and then zeros. */
INLINE Vec
vec_load_first (const float *from, int count)
{
#if X86_WIDTH == 16
  return _mm512_maskz_loadu_ps ((1 << count) - 1, from);
#elif X86_WIDTH == 8
  return _mm256_maskload_ps (
      from, (__m256i) ((VecInt){ EACH (LANE_SAME) } < count));
#else
  Vec x = { 0 };

  FOR_UNROLLED (int i = 0; i < LANES - 1; i++)
    x[i] = i < count ? from[i] : 0;
  return x;
#endif
}

/* Lane i is table[indices[i]]. The indices must not fall, and a whole vector
 * must be readable from the first on. */
INLINE Vec
vec_look_up (const float *table, const int32_t *indices)
{
  Vec x = { 0 };

#if X86_WIDTH >= 8
  if (indices[LANES - 1] - indices[0] < LANES) {
    VecInt lanes;

    memcpy (&lanes, indices, sizeof lanes);
    lanes -= indices[0];
    x = vec_load (table + indices[0]);
#if X86_WIDTH == 16
    return _mm512_permutexvar_ps ((__m512i) lanes, x);
#else
    return _mm256_permutevar8x32_ps (x, (__m256i) lanes);
#endif
  }
#endif
  FOR_UNROLLED (int i = 0; i < LANES; i++)
    x[i] = table[indices[i]];
  return x;
}

INLINE void
vec_store (float *to, Vec x)
{
  *(VecUnaligned *) to = x;
}

/* Stores a[0], b[0], a[1], b[1] and so on. */
INLINE void
vec_store_zipped (float *to, Vec a, Vec b)
{
  vec_store (to, vec_shuffle (a, b, LANE_ZIP_LOW));
  vec_store (to + LANES, vec_shuffle (a, b, LANE_ZIP_HIGH));
}

INLINE Vec
vec_splat (float x)
{
  return x - (Vec){ 0 };
}

/* The vector (first, first + 1, ...). */
INLINE Vec
vec_count (float first)
{
  return first + (Vec){ EACH (LANE_SAME) };
}

INLINE Vec
vec_select (VecInt condition, Vec yes, Vec no)
{
  return (Vec) ((condition & (VecInt) yes) | (~condition & (VecInt) no));
}

/* Bit i is set if lane i is not 0. */
INLINE uint32_t
vec_nonzero_lanes (Vec x)
{
#if X86_WIDTH == 16
  return _mm512_cmpneq_ps_mask (x, vec_splat (0));
#elif X86_WIDTH == 8
  return _mm256_movemask_ps ((Vec) (x != 0));
#elif X86_WIDTH == 4
  return _mm_movemask_ps ((Vec) (x != 0));
#else
  uint32_t bits = 0;

  FOR_UNROLLED (int i = 0; i < LANES; i++)
    bits |= (uint32_t) (x[i] != 0) << i;
  return bits;
#endif
}

INLINE Vec
vec_abs (Vec x)
{
  return (Vec) ((VecInt) x & 0x7fffffff);
}

#if X86_WIDTH == 16
#define NATIVE(x86, neon) _mm512_##x86##_ps
#elif X86_WIDTH == 8
#define NATIVE(x86, neon) _mm256_##x86##_ps
#elif X86_WIDTH == 4
#define NATIVE(x86, neon) _mm_##x86##_ps
#elif defined(HAVE_NEON)
#define NATIVE(x86, neon) v##neon##q_f32
#endif

INLINE Vec
vec_min (Vec a, Vec b)
{
#ifdef NATIVE
  return NATIVE (min, min) (a, b);
#else
  return vec_select (a < b, a, b);
#endif
}

INLINE Vec
vec_max (Vec a, Vec b)
{
#ifdef NATIVE
  return NATIVE (max, max) (a, b);
#else
  return vec_select (a > b, a, b);
#endif
}

INLINE Vec
vec_sqrt (Vec x)
{
#ifdef NATIVE
  return NATIVE (sqrt, sqrt) (x);
#else
  for (int i = 0; i < LANES; i++)
    x[i] = sqrtf (x[i]);
  return x;
#endif
}

INLINE Vec
vec_clamp (Vec x, float low, float high)
{
  return vec_min (vec_max (x, vec_splat (low)), vec_splat (high));
}

INLINE float
vec_sum (Vec x)
{
  for (int n = LANES; n > 1; n /= 2)
    x = vec_even (x, x) + vec_odd (x, x);
  return x[0];
}

INLINE float
vec_largest (Vec x)
{
  for (int n = LANES; n > 1; n /= 2)
    x = vec_max (vec_even (x, x), vec_odd (x, x));
  return x[0];
}

/* Leaves the sum of x[i] in lane i of x[0]. */
INLINE void
vec_sum_each (Vec x[LANES])
{
  FOR_UNROLLED (int n = LANES / 2; n > 0; n /= 2)
    FOR_UNROLLED (int i = 0; i < n; i++)
      x[i] =
          vec_even (x[2 * i], x[2 * i + 1]) + vec_odd (x[2 * i], x[2 * i + 1]);
}

INLINE void
vec_transpose (Vec x[LANES])
{
  FOR_UNROLLED (int n = LANES / 2; n > 0; n /= 2) {
    Vec y[LANES];

    FOR_UNROLLED (int i = 0; i < LANES / 2; i++) {
      y[i] = vec_even (x[2 * i], x[2 * i + 1]);
      y[i + LANES / 2] = vec_odd (x[2 * i], x[2 * i + 1]);
    }
    FOR_UNROLLED (int i = 0; i < LANES; i++)
      x[i] = y[i];
  }
}
