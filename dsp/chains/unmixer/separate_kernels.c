/* Shares each bin among the sources whose gains are known.
 *
 * The paper gives a bin to one source. This is the soft form of that mask: the
 * multichannel Wiener filter. With C the sum of power * gains * gains' over the
 * sources, plus a diffuse rest, a source is power * gains' C^-1 x. The powers
 * start from the frame before, and a few steps raise their likelihood.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/units.h"
#include "chains/unmixer/kernels.h"
#include "simd/complex.h"

/* The lowest bins, one in so many, get the careful steps. */
#define LOW_SHARE 8
/* A source's power is first guessed as its mean over the last frames, plus this
 * share of all the power along its gains. */
#define FRESH 0.1f
#define FIRST_REST 0.01f /* the first guess for the diffuse rest */
#define LEAST_REST 1e-4f /* keeps C within single precision */
#define LEAST_EXPECTED 1e-3f /* rounding could make g' C^-1 g negative */

/* Each part of a step waits long for its own results. So it is done for this
 * many vectors of bins in turn, which the processor can overlap. */
#define BLOCK (UPMIX_BLOCK_BINS / UPMIX_MAX_LANES)
#define PIVOTS 2 /* in one such part */

/* A symmetric matrix is kept as its lower triangle. */
#define ENTRIES(size) ((size) * ((size) + 1) / 2)

INLINE int
entry_of (int i, int j)
{
  return i > j ? ENTRIES (i) + j : ENTRIES (j) + i;
}

/* How a power is changed by a ratio that is 1 at the most likely powers. */
typedef enum {
  STEP_SURE, /* by its root, which cannot lower the likelihood */
  STEP_BOLD, /* by the ratio */
  STEP_HASTY, /* the same, but by its square below 1 */
} Step;

typedef struct {
  int count;
  Step step[6];
} Plan;

/* The quick plan does as well on average, but a little worse on some mixes. So
 * it is kept from the bins that have most of the sound. */
static const Plan careful = { 6,
  { STEP_SURE, STEP_SURE, STEP_SURE, STEP_SURE, STEP_SURE, STEP_SURE } };
static const Plan quick = { 4,
  { STEP_BOLD, STEP_HASTY, STEP_HASTY, STEP_BOLD } };

typedef struct {
  int index; /* in the scene */
  int width; /* how many channels it is in */
  int channel[UPMIX_MAX_RING], entry[ENTRIES (UPMIX_MAX_RING)];
  float gain[UPMIX_MAX_RING], product[ENTRIES (UPMIX_MAX_RING)];
  float twice[ENTRIES (UPMIX_MAX_RING)]; /* that, doubled off the diagonal */
} Source;

/* A vector of bins, divided by their magnitudes to keep C within single
 * precision. */
typedef struct {
  Vec total, magnitude;
  Complex x[UPMIX_MAX_RING], solved[UPMIX_MAX_RING]; /* and C^-1 x */
  Vec matrix[ENTRIES (UPMIX_MAX_RING)]; /* C, and then -C^-1 */
  Vec power[UPMIX_SOURCES], rest;
  Complex estimate[UPMIX_SOURCES];
} Bins;

/* Calls the function with a constant width for an object, which is in up to
 * three channels, and for the bed. */
#define WITH_WIDTH(source, ring, function, ...) \
  ((source)->width == 2          ? function (source, 2, __VA_ARGS__) \
          : (source)->width == 3 ? function (source, 3, __VA_ARGS__) \
                                 : function (source, ring, __VA_ARGS__))

static Source
describe_source (const UpmixScene *scene, int index, int ring)
{
  Source source = { index };

  for (int c = 0; c < ring; c++) {
    source.channel[source.width] = c;
    source.gain[source.width] = scene->gains[index][c];
    source.width += scene->gains[index][c] != 0;
  }
  for (int i = source.width; i < ring; i++)
    source.gain[i] = 0;
  source.width = source.width > 3 ? ring : source.width > 2 ? 3 : 2;
  for (int i = 0; i < source.width; i++) {
    for (int j = 0; j <= i; j++) {
      source.entry[entry_of (i, j)] =
          entry_of (source.channel[i], source.channel[j]);
      source.product[entry_of (i, j)] = source.gain[i] * source.gain[j];
      source.twice[entry_of (i, j)] =
          source.gain[i] * source.gain[j] * (i == j ? 1.0f : 2.0f);
    }
  }
  return source;
}

INLINE Complex
along (const Source *source, int width, const Complex *x)
{
  Complex sum =
      complex_scale (x[source->channel[0]], vec_splat (source->gain[0]));

  FOR_UNROLLED (int i = 1; i < width; i++)
    sum = complex_add (sum,
        complex_scale (x[source->channel[i]], vec_splat (source->gain[i])));
  return sum;
}

INLINE void
start (Bins *bins, const UpmixSpectrum *in, size_t k, int ring)
{
  Vec total = vec_splat (TINY_POWER), scale;

  FOR_UNROLLED (int c = 0; c < ring; c++)
    total += complex_power (complex_load (in[c], k));
  bins->total = total;
  bins->magnitude = vec_sqrt (total);
  scale = 1 / bins->magnitude;
  FOR_UNROLLED (int c = 0; c < ring; c++)
    bins->x[c] = complex_scale (complex_load (in[c], k), scale);
  bins->rest = vec_splat (FIRST_REST);
}

INLINE void
guess (const Source *source, int width, Bins *block, int s, const float *kept)
{
  for (int v = 0; v < BLOCK; v++, kept += UPMIX_SOURCES * LANES)
    block[v].power[s] =
        FRESH * complex_power (along (source, width, block[v].x))
        + vec_min (vec_load (kept) / block[v].total, vec_splat (10));
}

INLINE void
add_rest (Bins *bins, int count, int ring)
{
  Vec total = { 0 };

  for (int s = 0; s < count; s++)
    total += bins->power[s];
  bins->rest = vec_max (bins->rest, LEAST_REST * total + 1e-9f);
  FOR_UNROLLED (int i = 0; i < ring; i++)
    FOR_UNROLLED (int j = 0; j <= i; j++)
      bins->matrix[entry_of (i, j)] = i == j ? bins->rest : vec_splat (0);
}

INLINE void
add_source (const Source *source, int width, Bins *block, int s)
{
  FOR_UNROLLED (int e = 0; e < ENTRIES (width); e++) {
    int entry = source->entry[e];
    float product = source->product[e];

    FOR_UNROLLED (int v = 0; v < BLOCK; v++)
      block[v].matrix[entry] += product * block[v].power[s];
  }
}

/* Sweeping on each pivot in turn, as Gauss and Jordan do, leaves -C^-1. No
 * pivot is below the rest but by rounding. */
INLINE void
sweep (Bins *bins, int first, int ring)
{
  Vec m[ENTRIES (UPMIX_MAX_RING)];

  FOR_UNROLLED (int e = 0; e < ENTRIES (ring); e++)
    m[e] = bins->matrix[e];
  FOR_UNROLLED (int p = first; p < first + PIVOTS; p++) {
    Vec scale = 1 / vec_max (m[entry_of (p, p)], bins->rest);

    FOR_UNROLLED (int n = 1; n < ring; n++) {
      int i = (p + n) % ring;
      Vec factor = m[entry_of (i, p)] * scale;

      FOR_UNROLLED (int later = n; later < ring; later++)
        m[entry_of (i, (p + later) % ring)] -=
            factor * m[entry_of ((p + later) % ring, p)];
      m[entry_of (i, p)] = factor;
    }
    m[entry_of (p, p)] = -scale;
  }
  FOR_UNROLLED (int e = 0; e < ENTRIES (ring); e++)
    bins->matrix[e] = m[e];
}

INLINE Vec
factor_of (Vec ratio, Step step)
{
  if (step == STEP_SURE)
    return vec_sqrt (ratio);
  return step == STEP_BOLD ? ratio : ratio * vec_min (ratio, vec_splat (1));
}

/* Also improves the rest, as if it were a source in each channel. */
INLINE void
solve (Bins *bins, Step step, int ring)
{
  Vec found = { 0 }, expected = { 0 };

  FOR_UNROLLED (int i = 0; i < ring; i++) {
    Complex sum = { -vec_splat (0), -vec_splat (0) };

    FOR_UNROLLED (int j = 0; j < ring; j++)
      sum = complex_sub (
          sum, complex_scale (bins->x[j], bins->matrix[entry_of (i, j)]));
    bins->solved[i] = sum;
    found += complex_power (sum);
    expected -= bins->matrix[entry_of (i, i)];
  }
  bins->rest *= factor_of (found / expected, step);
}

/* Estimates a source, and improves its power. With g its gains, the ratio is
 * |g' C^-1 x|^2 / (g' C^-1 g). */
INLINE void
improve (
    const Source *source, int width, Bins *block, int s, Step step, bool last)
{
  FOR_UNROLLED (int v = 0; v < BLOCK; v++) {
    Bins *bins = &block[v];
    Complex match = along (source, width, bins->solved);
    Vec expected[2] = { -vec_splat (0), -vec_splat (0) };

    FOR_UNROLLED (int e = 0; e < ENTRIES (width); e++)
      expected[e % 2] -= source->twice[e] * bins->matrix[source->entry[e]];
    if (last)
      bins->estimate[s] = complex_scale (match, bins->power[s]);
    bins->power[s] *= factor_of (complex_power (match)
            / vec_max (expected[0] + expected[1], vec_splat (LEAST_EXPECTED)),
        step);
  }
}

INLINE void
refine (Bins *block, const Source *sources, int count, int ring, Step step,
    bool last)
{
  for (int v = 0; v < BLOCK; v++)
    add_rest (&block[v], count, ring);
  for (int s = 0; s < count; s++)
    WITH_WIDTH (&sources[s], ring, add_source, block, s);
  FOR_UNROLLED (int first = 0; first < ring; first += PIVOTS)
    for (int v = 0; v < BLOCK; v++)
      sweep (&block[v], first, ring);
  for (int v = 0; v < BLOCK; v++)
    solve (&block[v], step, ring);
  for (int s = 0; s < count; s++)
    WITH_WIDTH (&sources[s], ring, improve, block, s, step, last);
}

INLINE void
separate_block (const Source *sources, int count, const UpmixSpectrum *in,
    size_t first, size_t bins, const UpmixSpectrum *out, float *powers,
    int ring)
{
  size_t vectors = upmix_min_size (BLOCK, (bins - first) / LANES);
  /* In whole blocks of any build, so that all builds agree. */
  bool low = first / UPMIX_BLOCK_BINS * UPMIX_BLOCK_BINS * LOW_SHARE
      < bins - UPMIX_MAX_LANES;
  const Plan *plan = low ? &careful : &quick;
  Bins block[BLOCK];

  for (size_t v = 0; v < BLOCK; v++)
    start (
        &block[v], in, first + upmix_min_size (v, vectors - 1) * LANES, ring);
  for (int s = 0; s < count; s++)
    WITH_WIDTH (
        &sources[s], ring, guess, block, s, powers + sources[s].index * LANES);
  for (int i = 0; i < plan->count; i++)
    refine (block, sources, count, ring, plan->step[i], i == plan->count - 1);

  for (size_t v = 0; v < vectors; v++) {
    for (int s = 0; s < count; s++) {
      float *kept = powers + (v * UPMIX_SOURCES + sources[s].index) * LANES;

      vec_store (
          kept, 0.5f * (vec_load (kept) + block[v].power[s] * block[v].total));
      complex_store (out[sources[s].index], first + v * LANES,
          complex_scale (block[v].estimate[s], block[v].magnitude));
    }
  }
}

void
KERNEL (separate) (const UpmixScene *scene, const UpmixSpectrum *in, int ring,
    size_t bins, const UpmixSpectrum *out, float *powers)
{
  Source sources[UPMIX_SOURCES];
  int count = 0;

  for (int s = 0; s < UPMIX_SOURCES; s++)
    if (scene->present[s])
      sources[count++] = describe_source (scene, s, ring);
  for (size_t k = 0; k < bins && count > 0; k += BLOCK * LANES) {
    float *kept = powers + k * UPMIX_SOURCES;

    if (ring == UPMIX_MAX_RING)
      separate_block (sources, count, in, k, bins, out, kept, UPMIX_MAX_RING);
    else
      separate_block (sources, count, in, k, bins, out, kept, UPMIX_MIN_RING);
  }
}
