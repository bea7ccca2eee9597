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
typedef uint32_t VecBits __attribute__ ((vector_size (4 * LANES)));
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

/* A shuffle is a macro that gives the lane of the two vectors, end to end, that
 * goes to lane i. There are more in shuffles.h. */
#define vec_shuffle(a, b, lane) __builtin_shufflevector (a, b, EACH (lane))
#define LANE_SAME(i) (i)
#define LANE_SWAP_1(i) (((i) ^ 1) % LANES)
#define LANE_SWAP_2(i) (((i) ^ 2) % LANES)
#define LANE_SWAP_4(i) (((i) ^ 4) % LANES)
#define LANE_SWAP_8(i) (((i) ^ 8) % LANES)

/* Each run of n lanes changes places with its neighbour. */
INLINE Vec
vec_swap (Vec x, int n)
{
  return n == 1 ? vec_shuffle (x, x, LANE_SWAP_1)
      : n == 2  ? vec_shuffle (x, x, LANE_SWAP_2)
      : n == 4  ? vec_shuffle (x, x, LANE_SWAP_4)
                : vec_shuffle (x, x, LANE_SWAP_8);
}

INLINE Vec
vec_load (const float *from)
{
  return *(const VecUnaligned *) from;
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

INLINE void
vec_store (float *to, Vec x)
{
  *(VecUnaligned *) to = x;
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
  FOR_UNROLLED (int n = 1; n < LANES; n *= 2)
    x += vec_swap (x, n);
  return x[0];
}

INLINE float
vec_largest (Vec x)
{
  FOR_UNROLLED (int n = 1; n < LANES; n *= 2)
    x = vec_max (x, vec_swap (x, n));
  return x[0];
}
