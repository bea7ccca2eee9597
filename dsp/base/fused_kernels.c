/* The STFT of the default frame at 44.1 and 48 kHz.
 *
 * The complex signal of halves.h is taken as ROWS vectors of neighbours. Up to
 * three passes transform along the rows, in place and in all lanes at once. The
 * last turns each square of rows round, and transforms across what were the
 * lanes. The inverse is the same, with real and imaginary parts exchanged.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/fused.h"

#include "base/halves.h"

enum {
  SIZE = UPMIX_FUSED_FRAME / 2,
  ROWS = SIZE / LANES,
  /* The radices of the passes along the rows. */
  FIRST = 8,
  SECOND = LANES == 16 ? 8 : 4,
  THIRD = LANES == 1 ? 1 : ROWS / FIRST / SECOND,
  LARGEST_RADIX = 16,
};

struct UpmixFused {
  /* The rows, with room for one number more. */
  float re[SIZE + UPMIX_MAX_LANES], im[SIZE + UPMIX_MAX_LANES];
  float roots[ROWS][2]; /* exp (-2 pi j i / ROWS) */
  Complex across[2][ROWS]; /* the last pass's factors, forwards and inverse */
  const float *analysis, *synthesis;
  UpmixSpectrum twiddles; /* of halves.h */
};

/* Which of a vector's neighbours a lane has, in the time domain. To put them in
 * their order would cost further shuffles. */
INLINE int
neighbour_in (int lane, bool in_time)
{
  if (PART == LANES || !in_time)
    return lane;
  return (lane & 1) | (lane & 2) << 1 | (lane & 4) >> 1;
}

UpmixFused *
KERNEL (fused_new) (const float *analysis, const float *synthesis,
    UpmixSpectrum twiddles, UpmixArena *arena)
{
  UpmixFused *self = LANES > 1
      ? upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY, sizeof *self)
      : NULL;

  if (!self)
    return NULL;
  self->analysis = analysis;
  self->synthesis = synthesis;
  self->twiddles = twiddles;
  for (int row = 0; row < ROWS; row++) {
    self->roots[row][0] = (float) cos (2 * M_PI * row / ROWS);
    self->roots[row][1] = (float) -sin (2 * M_PI * row / ROWS);
    for (int lane = 0; lane < LANES; lane++) {
      double angle = 2 * M_PI * row * lane / SIZE;

      for (int inverse = 0; inverse < 2; inverse++) {
        Complex *to = &self->across[inverse][row];

        to->re[neighbour_in (lane, !inverse)] = (float) cos (angle);
        to->im[neighbour_in (lane, !inverse)] = (float) -sin (angle);
      }
    }
  }
  return self;
}

/* x times exp (-2 pi j n / 16), for a constant n below 8. */
INLINE Complex
turn (Complex x, int n)
{
  static const float cosines[] = { 1, 0.92387953f, M_SQRT1_2, 0.38268343f };

  if (n >= 4)
    x = (Complex){ x.im, -x.re };
  n %= 4;
  if (n == 2)
    return complex_scale (
        (Complex){ x.re + x.im, x.im - x.re }, vec_splat (cosines[2]));
  return n == 0
      ? x
      : complex_mul (
          x, (Complex){ vec_splat (cosines[n]), vec_splat (-cosines[4 - n]) });
}

/* The transform of a constant number of values, in registers. */
INLINE void
butterfly (Complex *x, int radix)
{
  FOR_UNROLLED (int step = 0; step < __builtin_ctz (radix); step++) {
    int done = 1 << step, groups = radix >> (step + 1);
    Complex y[LARGEST_RADIX];

    FOR_UNROLLED (int i = 0; i < radix / 2; i++) {
      int k = 2 * i * done / radix, at = i + k * groups;
      Complex turned = turn (x[at + groups], k * 8 / done);

      y[i] = complex_add (x[at], turned);
      y[i + radix / 2] = complex_sub (x[at], turned);
    }
    FOR_UNROLLED (int i = 0; i < radix; i++)
      x[i] = y[i];
  }
}

INLINE Complex
load_row (UpmixFused *self, size_t row)
{
  return complex_load ((UpmixSpectrum){ self->re, self->im }, row * LANES);
}

INLINE void
store_row (UpmixFused *self, size_t row, Complex x)
{
  complex_store ((UpmixSpectrum){ self->re, self->im }, row * LANES, x);
}

/* One step of a transform of `length` rows, on the values x of rows that lie
 * evenly over them from `first` on. It leaves `radix` shorter transforms. */
INLINE void
step_along (
    UpmixFused *self, size_t length, size_t first, Complex *x, int radix)
{
  size_t root = first % length * (ROWS / length);

  butterfly (x, radix);
  FOR_UNROLLED (int j = 0; j < radix; j++) {
    const float *w = self->roots[j * root];

    if (j > 0 && length > (size_t) radix)
      x[j] =
          complex_mul (x[j], (Complex){ vec_splat (w[0]), vec_splat (w[1]) });
    store_row (self, first + j * length / radix, x[j]);
  }
}

INLINE void
pass_along (UpmixFused *self, size_t length, int radix)
{
  for (size_t start = 0; start < ROWS && radix > 1; start += length) {
    for (size_t p = 0; p < length / radix; p++) {
      Complex x[LARGEST_RADIX];

      FOR_UNROLLED (int j = 0; j < radix; j++)
        x[j] = load_row (self, start + p + j * length / radix);
      step_along (self, length, start + p, x, radix);
    }
  }
}

static void
later_passes_along (UpmixFused *self)
{
  pass_along (self, ROWS / FIRST, SECOND);
  pass_along (self, THIRD, THIRD);
}

/* Where those passes leave a frequency. */
INLINE size_t
row_of (size_t k)
{
  return (k % FIRST * SECOND + k / FIRST % SECOND) * THIRD + k / FIRST / SECOND;
}

/* Gives the results from k on, those from k + ROWS on, and so on. */
INLINE void
pass_across (UpmixFused *self, size_t k, bool inverse, Complex x[LANES])
{
  Vec re[LANES], im[LANES];

  FOR_UNROLLED (int i = 0; i < LANES; i++) {
    int n = neighbour_in (i, inverse);
    Complex z = complex_mul (
        load_row (self, row_of (k) + row_of (n)), self->across[inverse][k + n]);

    re[i] = z.re;
    im[i] = z.im;
  }
  vec_transpose (re);
  vec_transpose (im);
  FOR_UNROLLED (int i = 0; i < LANES; i++)
    x[neighbour_in (i, !inverse)] = (Complex){ re[i], im[i] };
  butterfly (x, LANES);
}

void
KERNEL (fused_analyze) (UpmixFused *self, const float *first,
    const float *second, UpmixSpectrum out)
{
  const UpmixSpectrum twiddles = self->twiddles;
  const float *window = self->analysis;

  for (size_t p = 0; p < ROWS / FIRST; p++) {
    Complex x[FIRST];

    FOR_UNROLLED (int j = 0; j < FIRST; j++) {
      size_t at = 2 * LANES * (p + j * ROWS / FIRST);
      const float *from = j < FIRST / 2 ? first + at : second + (at - SIZE);
      VecTwo z = vec_unzip_parts (vec_load (from) * vec_load (window + at),
          vec_load (from + LANES) * vec_load (window + at + LANES));

      x[j] = (Complex){ z.first, z.second };
    }
    step_along (self, ROWS, p, x, FIRST);
  }
  later_passes_along (self);
  for (size_t k = 0; k < ROWS; k += LANES) {
    Complex x[LANES];

    pass_across (self, k, false, x);
    FOR_UNROLLED (int j = 0; j < LANES; j++)
      complex_store (out, k + j * ROWS, x[j]);
  }
  out.re[SIZE] = out.re[0];
  out.im[SIZE] = out.im[0];
  for (size_t k = 0, far = SIZE - (LANES - 1); k < SIZE / 2;
       k += LANES, far -= LANES) {
    Ends x = ends_unpack (ends_load (out, k, far), complex_load (twiddles, k));

    ends_store (out, k, far, x);
  }
  out.re[SIZE / 2] *= 2;
  out.im[SIZE / 2] *= -2;
}

/* Windows a vector from each half of the frame. */
INLINE void
overlap_add (float *signal, const float *window, Vec early, Vec late)
{
  vec_store (signal, vec_load (signal + SIZE) + early * vec_load (window));
  vec_store (signal + SIZE, late * vec_load (window + SIZE));
}

void
KERNEL (fused_synthesize) (UpmixFused *self, UpmixSpectrum in, float *signal)
{
  const UpmixSpectrum twiddles = self->twiddles;
  const float *window = self->synthesis;
  const UpmixSpectrum exchanged = { self->im, self->re };

  for (size_t k = 0, far = SIZE - (LANES - 1); k < SIZE / 2;
       k += LANES, far -= LANES)
    ends_store (exchanged, k, far,
        ends_pack (ends_load (in, k, far), complex_load (twiddles, k)));
  exchanged.re[SIZE / 2] = 2 * in.re[SIZE / 2];
  exchanged.im[SIZE / 2] = -2 * in.im[SIZE / 2];
  pass_along (self, ROWS, FIRST);
  later_passes_along (self);
  for (size_t k = 0; k < ROWS; k += LANES) {
    Complex x[LANES];

    pass_across (self, k, true, x);
    FOR_UNROLLED (int j = 0; j < LANES / 2; j++) {
      size_t at = 2 * (k + j * ROWS);
      VecTwo early = vec_zip_parts (x[j].im, x[j].re);
      VecTwo late = vec_zip_parts (x[j + LANES / 2].im, x[j + LANES / 2].re);

      overlap_add (signal + at, window + at, early.first, late.first);
      overlap_add (
          signal + at + LANES, window + at + LANES, early.second, late.second);
    }
  }
}
