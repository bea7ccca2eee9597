/* Shares each bin among the sources whose gains are known.
 *
 * The paper gives a bin to one source. This is the soft form of that mask: the
 * multichannel Wiener filter. With C the sum of power * gains * gains' over the
 * sources, plus a diffuse rest, a source is power * gains' C^-1 x. The powers
 * start from the frame before, and a few steps raise their likelihood.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/unmixer/kernels.h"
#include "simd/complex.h"

#define STEPS 6
/* A source's power is first guessed as its mean over the last frames, plus this
 * share of all the power along its gains. */
#define FRESH 0.1f
#define FIRST_REST 0.01f /* the first guess for the diffuse rest */
#define LEAST_REST 1e-4f /* keeps C within single precision */

typedef Vec Triangle[UPMIX_MAX_RING][UPMIX_MAX_RING];

typedef struct {
  int count;
  int index[UPMIX_SOURCES];
  const float *gains[UPMIX_SOURCES];
} Sources;

/* The lower triangle of a W with W' W = C^-1: Cholesky's factor, inverted. */
INLINE void
whitener (
    Triangle w, const Sources *sources, const Vec *power, Vec rest, int ring)
{
  Triangle c;

  FOR_UNROLLED (int i = 0; i < ring; i++)
    FOR_UNROLLED (int j = 0; j <= i; j++)
      c[i][j] = i == j ? rest : vec_splat (0);
  for (int s = 0; s < sources->count; s++)
    FOR_UNROLLED (int i = 0; i < ring; i++)
      FOR_UNROLLED (int j = 0; j <= i; j++)
        c[i][j] += power[s] * sources->gains[s][i] * sources->gains[s][j];

  FOR_UNROLLED (int i = 0; i < ring; i++) {
    FOR_UNROLLED (int j = 0; j <= i; j++) {
      FOR_UNROLLED (int k = 0; k < j; k++)
        c[i][j] -= c[i][k] * c[j][k];
      if (j < i)
        c[i][j] *= w[j][j];
    }
    w[i][i] = 1 / vec_sqrt (vec_max (c[i][i], rest));
    FOR_UNROLLED (int j = 0; j < i; j++) {
      Vec sum = { 0 };

      FOR_UNROLLED (int k = j; k < i; k++)
        sum -= c[i][k] * w[k][j];
      w[i][j] = sum * w[i][i];
    }
  }
}

/* Estimates the sources from these powers, and then improves the powers. With g
 * a source's gains, its power is multiplied by
 * sqrt (|g' C^-1 x|^2 / (g' C^-1 g)), which is 1 at the most likely powers. The
 * last power is that of the diffuse rest. */
INLINE void
refine (Complex *estimate, Vec *power, const Complex *x, const Sources *sources,
    int ring)
{
  Complex white[UPMIX_MAX_RING] = { 0 }, solved[UPMIX_MAX_RING] = { 0 };
  Vec total = { 0 }, found = { 0 }, expected = { 0 }, rest;
  Triangle w;

  for (int s = 0; s < sources->count; s++)
    total += power[s];
  rest = vec_max (power[sources->count], LEAST_REST * total + 1e-9f);
  whitener (w, sources, power, rest, ring);
  FOR_UNROLLED (int i = 0; i < ring; i++) {
    FOR_UNROLLED (int j = 0; j <= i; j++)
      white[i] = complex_add (white[i], complex_scale (x[j], w[i][j]));
    FOR_UNROLLED (int j = 0; j <= i; j++) {
      solved[j] = complex_add (solved[j], complex_scale (white[i], w[i][j]));
      expected += w[i][j] * w[i][j];
    }
  }
  FOR_UNROLLED (int i = 0; i < ring; i++)
    found += complex_power (solved[i]);
  power[sources->count] = rest * vec_sqrt (found / expected);

  for (int s = 0; s < sources->count; s++) {
    Complex match = { 0 };

    expected = vec_splat (0);
    FOR_UNROLLED (int i = 0; i < ring; i++) {
      Vec gain = { 0 };

      FOR_UNROLLED (int j = 0; j <= i; j++)
        gain += w[i][j] * sources->gains[s][j];
      match = complex_add (match, complex_scale (white[i], gain));
      expected += gain * gain;
    }
    estimate[s] = complex_scale (match, power[s]);
    power[s] *= vec_sqrt (complex_power (match) / expected);
  }
}

INLINE void
separate_bins (const Sources *sources, const UpmixSpectrum *in, size_t k,
    const UpmixSpectrum *out, float *powers, int ring)
{
  Complex x[UPMIX_MAX_RING], estimate[UPMIX_SOURCES];
  Vec power[UPMIX_SOURCES + 1], total = vec_splat (TINY_POWER), magnitude;

  /* Dividing the bin by its magnitude keeps C within single precision. */
  FOR_UNROLLED (int c = 0; c < ring; c++)
    total += complex_power (complex_load (in[c], k));
  magnitude = vec_sqrt (total);
  FOR_UNROLLED (int c = 0; c < ring; c++)
    x[c] = complex_scale (complex_load (in[c], k), 1 / magnitude);

  for (int s = 0; s < sources->count; s++) {
    Vec before = vec_load (powers + sources->index[s] * LANES);
    Complex along = { 0 };

    FOR_UNROLLED (int c = 0; c < ring; c++)
      along = complex_add (
          along, complex_scale (x[c], vec_splat (sources->gains[s][c])));
    power[s] = FRESH * complex_power (along)
        + vec_min (before / total, vec_splat (10));
  }
  power[sources->count] = vec_splat (FIRST_REST);
  for (int step = 0; step < STEPS; step++)
    refine (estimate, power, x, sources, ring);

  for (int s = 0; s < sources->count; s++) {
    float *kept = powers + sources->index[s] * LANES;

    vec_store (kept, 0.5f * (vec_load (kept) + power[s] * total));
    complex_store (
        out[sources->index[s]], k, complex_scale (estimate[s], magnitude));
  }
}

void
KERNEL (separate) (const UpmixScene *scene, const UpmixSpectrum *in, int ring,
    size_t bins, const UpmixSpectrum *out, float *powers)
{
  Sources sources = { 0 };

  for (int s = 0; s < UPMIX_SOURCES; s++) {
    sources.index[sources.count] = s;
    sources.gains[sources.count] = scene->gains[s];
    sources.count += scene->present[s];
  }
  for (size_t k = 0; k < bins && sources.count > 0; k += LANES) {
    if (ring == UPMIX_MAX_RING)
      separate_bins (
          &sources, in, k, out, powers + k * UPMIX_SOURCES, UPMIX_MAX_RING);
    else
      separate_bins (
          &sources, in, k, out, powers + k * UPMIX_SOURCES, UPMIX_MIN_RING);
  }
}
