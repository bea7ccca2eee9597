/* Vectors with a pair of 16-bit whole numbers in each lane.
 *
 * x86 multiplies such pairs, and adds up each pair's products, at twice the
 * rate of floats. The sums are exact, and so the same in every build.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/functions.h"
#include "simd/shuffles.h"

typedef int16_t Pairs __attribute__ ((vector_size (4 * LANES)));
typedef int16_t PairsUnaligned
    __attribute__ ((vector_size (4 * LANES), aligned (2), may_alias));

/* A sum of products in each lane, which starts as { 0 }. NEON is fastest if it
 * keeps the products of a pair apart until the end. */
typedef struct {
#ifdef HAVE_NEON
  int32x4_t front, back;
#else
  VecBits lanes;
#endif
} PairSums;

#if X86_WIDTH == 16
#define X86(name) _mm512_##name
typedef __m512i X86Int;
#elif X86_WIDTH == 8
#define X86(name) _mm256_##name
typedef __m256i X86Int;
#elif X86_WIDTH == 4
#define X86(name) _mm_##name
typedef __m128i X86Int;
#endif

/* x86 shuffles 16-bit numbers fastest within 128 bits: this many lanes. */
#define QUAD (LANES == 1 ? 1 : 4)
/* Shuffles, as in vector.h, that give both numbers of lane i. */
#define PAIR_START(i) ((i) / QUAD * QUAD + (i))
#define PAIR_OF_HALVES(i) PAIR_START (i), PAIR_START (i) + QUAD
#define PAIR_ZIP_LOW(i) PAIR_START (i), PAIR_START (i) + 2 * LANES
#define PAIR_ZIP_HIGH(i) \
  PAIR_START (i) + QUAD, PAIR_START (i) + QUAD + 2 * LANES
#define LANE_UNMIX_LOW(i) \
  ((i) / (2 * QUAD) * QUAD + (i) % QUAD + (i) / QUAD % 2 * LANES)
#define LANE_UNMIX_HIGH(i) LANE_UNMIX_LOW ((i) + LANES)

INLINE Pairs
pairs_load (const int16_t *from)
{
  return *(const PairsUnaligned *) from;
}

INLINE void
pairs_store (int16_t *to, Pairs x)
{
  *(PairsUnaligned *) to = x;
}

/* The same pair in every lane. */
INLINE Pairs
pairs_splat (const int16_t *pair)
{
  int32_t both;

  memcpy (&both, pair, sizeof both);
  return (Pairs) (both + (VecInt){ 0 });
}

/* Pairs each number of a with that of b in the same place. The lanes are in the
 * order that is fastest, and pairs_unmix() sorts what is made of them. */
INLINE void
pairs_zip (Pairs zipped[2], Pairs a, Pairs b)
{
  zipped[0] = __builtin_shufflevector (a, b, EACH (PAIR_ZIP_LOW));
  zipped[1] = __builtin_shufflevector (a, b, EACH (PAIR_ZIP_HIGH));
}

INLINE VecTwo
pairs_unmix (Vec low, Vec high)
{
  return (VecTwo){ vec_shuffle (low, high, LANE_UNMIX_LOW),
    vec_shuffle (low, high, LANE_UNMIX_HIGH) };
}

/* Lane i is (first[i], second[i]), each rounded to the nearest number that
 * fits. Their magnitudes must be below 2^31. */
INLINE Pairs
pairs_round (Vec first, Vec second)
{
#ifdef X86
  Pairs x = (Pairs) X86 (packs_epi32) (
      X86 (cvtps_epi32) (first), X86 (cvtps_epi32) (second));

  return __builtin_shufflevector (x, x, EACH (PAIR_OF_HALVES));
#elif defined(HAVE_NEON)
  Pairs x = vqmovn_high_s32 (
      vqmovn_s32 (vcvtnq_s32_f32 (first)), vcvtnq_s32_f32 (second));

  return __builtin_shufflevector (x, x, EACH (PAIR_OF_HALVES));
#else
  Pairs x = { 0 };

  first = vec_round (vec_clamp (first, INT16_MIN, INT16_MAX));
  second = vec_round (vec_clamp (second, INT16_MIN, INT16_MAX));
  for (int i = 0; i < LANES; i++) {
    x[2 * i] = (int16_t) first[i];
    x[2 * i + 1] = (int16_t) second[i];
  }
  return x;
#endif
}

/* Adds both products of each lane. The sums wrap round at 32 bits. */
INLINE void
pairs_accumulate (PairSums *sums, Pairs a, Pairs b)
{
#ifdef X86
  sums->lanes += (VecBits) X86 (madd_epi16) ((X86Int) a, (X86Int) b);
#elif defined(HAVE_NEON)
  sums->front = vmlal_s16 (sums->front, vget_low_s16 (a), vget_low_s16 (b));
  sums->back = vmlal_high_s16 (sums->back, a, b);
#else
  for (int i = 0; i < LANES; i++)
    sums->lanes[i] += (uint32_t) (a[2 * i] * b[2 * i])
        + (uint32_t) (a[2 * i + 1] * b[2 * i + 1]);
#endif
}

INLINE VecBits
pairs_total (PairSums sums)
{
#ifdef HAVE_NEON
  return (VecBits) vpaddq_s32 (sums.front, sums.back);
#else
  return sums.lanes;
#endif
}

/* Of a total that lies within 32 bits, with its sign. */
INLINE Vec
pairs_value (VecBits total)
{
  return __builtin_convertvector((VecInt) total, Vec);
}
