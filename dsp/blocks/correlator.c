/* The correlation of left and right at every lag, over time.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/correlator.h"

#include "base/units.h"

#include <string.h>

/* The band that is used: from about 45 Hz, and short of where resamplers and
 * lossy codecs cut off. */
#define FIRST_BIN 4
#define TOP_HERTZ 16000
#define TOP_SHARE_OF_RATE 0.42
/* Bins that are 70 dB below the strongest may be the window's leakage. */
#define RANGE 1e-7f
/* A bin counts fully once its weight changes by this share, which is 0.9 dB. */
#define FULL_CHANGE 0.05f
#define NEWTON_STEPS 2
#define BANDS 12

void
upmix_correlator_init (
    UpmixCorrelator *self, UpmixArena *arena, UpmixCpu cpu, int rate)
{
  /* About 85 ms, in which the longest lag still leaves most of the overlap. */
  size_t size = 2 * (size_t) upmix_stft_frame_size (0, rate), lags = 64;

  self->hop = size / 2;
  self->bins = (size_t) (fmin ((double) TOP_HERTZ / rate, TOP_SHARE_OF_RATE)
      * (double) size);
  self->longest = (int) (UPMIX_LONGEST_SKEW * rate);
  /* With three points to the shortest period, no peak hides between two. */
  while (lags < 3 * self->bins)
    lags *= 2;
  upmix_stft_init (&self->stft, arena, cpu, size, size);
  upmix_stft_init (&self->lags, arena, cpu, lags, lags);
  self->left = upmix_stft_new_spectrum (&self->stft, arena);
  self->right = upmix_stft_new_spectrum (&self->stft, arena);
  self->cross = upmix_stft_new_spectrum (&self->lags, arena);
  self->turned = upmix_stft_new_spectrum (&self->lags, arena);
  self->weights =
      upmix_arena_floats (arena, UPMIX_UNTIL_END_INHERITED, self->bins);
  self->changed = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, self->bins);
  /* The sine window's square is Hann's, which leaks far less. */
  for (size_t i = 0; i < size && !arena->failed; i++)
    self->stft.analysis[i] *= self->stft.analysis[i];
}

void
upmix_correlator_clear (UpmixCorrelator *self)
{
  upmix_stft_clear (&self->stft);
  upmix_stft_clear (&self->lags);
}

/* In radians a frame. */
static double
omega (const UpmixCorrelator *self, size_t bin)
{
  return (double) bin * (M_PI / (double) self->hop);
}

/* Multiplies by exp (j omega lag) and by the sign. `out` may be `in`. */
static void
turn (const UpmixCorrelator *self, UpmixSpectrum out, UpmixSpectrum in,
    UpmixSkew skew)
{
  double angle = omega (self, 1) * skew.lag;
  double step_re = cos (angle), step_im = sin (angle);
  double re = skew.inverted ? -1 : 1, im = 0;

  for (size_t k = 0; k < self->bins; k++) {
    double x = in.re[k], y = in.im[k], next = re * step_re - im * step_im;

    out.re[k] = (float) (x * re - y * im);
    out.im[k] = (float) (x * im + y * re);
    im = re * step_im + im * step_re;
    re = next;
  }
}

/* Sets `cross` to R conj (L), and `changed` to its magnitude for now. Returns
 * the largest magnitude. */
static float
multiply (UpmixCorrelator *self)
{
  UpmixSpectrum l = self->left, r = self->right;
  float largest = 0;

  for (size_t k = FIRST_BIN; k < self->bins; k++) {
    float re = r.re[k] * l.re[k] + r.im[k] * l.im[k];
    float im = r.im[k] * l.re[k] - r.re[k] * l.im[k];
    float magnitude = (float) sqrt ((double) re * re + (double) im * im);

    self->cross.re[k] = re;
    self->cross.im[k] = im;
    self->changed[k] = magnitude;
    largest = magnitude > largest ? magnitude : largest;
  }
  return largest;
}

void
upmix_correlator_analyze (UpmixCorrelator *self, const float *left_end,
    const float *right_end, int offset)
{
  const float *left = left_end - self->hop - (offset > 0 ? offset : 0);
  const float *right = right_end - self->hop + (offset < 0 ? offset : 0);
  float least;

  upmix_stft_analyze (&self->stft, left - self->hop, left, self->left);
  upmix_stft_analyze (&self->stft, right - self->hop, right, self->right);
  least = RANGE * multiply (self) + 1e-20f;

  self->weight = self->changed_weight = 0;
  for (size_t k = FIRST_BIN; k < self->bins; k++) {
    float magnitude = self->changed[k];
    float scale = magnitude > least ? 1 / magnitude : 0;
    float weight = magnitude > least ? sqrtf (sqrtf (magnitude)) : 0;
    float change = fabsf (weight - self->weights[k]) * (1 / FULL_CHANGE);

    self->cross.re[k] *= scale;
    self->cross.im[k] *= scale;
    self->weights[k] = weight;
    self->changed[k] = change < weight ? change : weight;
    self->weight += weight;
    self->changed_weight += self->changed[k];
  }
  if (offset != 0)
    turn (self, self->cross, self->cross, (UpmixSkew){ -offset, false });
}

UpmixSpectrum
upmix_correlator_undo (UpmixCorrelator *self, UpmixSkew skew)
{
  turn (self, self->turned, self->cross, skew);
  return self->turned;
}

double
upmix_correlator_match (UpmixCorrelator *self, UpmixSkew skew)
{
  UpmixSpectrum undone = upmix_correlator_undo (self, skew);
  double sum = 0;

  for (size_t k = 0; k < self->bins; k++)
    sum += self->weights[k] * undone.re[k];
  return sum / self->weight;
}

UpmixCrossSum *
upmix_correlator_new_sum (const UpmixCorrelator *self, UpmixArena *arena)
{
  return upmix_arena_alloc (arena, UPMIX_UNTIL_END_INHERITED,
      sizeof (UpmixCrossSum) + 3 * self->bins * sizeof (float));
}

static UpmixSpectrum
spectrum_of (const UpmixCorrelator *self, UpmixCrossSum *sum)
{
  return (UpmixSpectrum){ sum->rows, sum->rows + self->bins };
}

void
upmix_correlator_add (
    const UpmixCorrelator *self, UpmixCrossSum *sum, float kept)
{
  UpmixSpectrum cross = spectrum_of (self, sum);
  float *magnitudes = cross.im + self->bins;
  double squares = 0;

  for (size_t k = 0; k < self->bins; k++) {
    float weight = self->changed[k];

    cross.re[k] = kept * cross.re[k] + weight * self->cross.re[k];
    cross.im[k] = kept * cross.im[k] + weight * self->cross.im[k];
    magnitudes[k] = kept * magnitudes[k] + weight;
    squares += weight * weight;
  }
  sum->weight = kept * sum->weight + self->changed_weight;
  sum->squares = kept * kept * sum->squares + squares;
}

double
upmix_correlator_height (
    UpmixCorrelator *self, UpmixCrossSum *sum, UpmixSkew skew)
{
  double height = 0;

  turn (self, self->turned, spectrum_of (self, sum), skew);
  for (size_t k = 0; k < self->bins; k++)
    height += self->turned.re[k];
  return height / sum->weight;
}

/* The frames from one point of an inverse transform to the next. */
static double
lag_step (const UpmixCorrelator *self)
{
  return (double) self->stft.size / (double) self->lags.size;
}

/* The correlation is circular, so negative lags are at its end. */
static float
at (const UpmixCorrelator *self, const float *correlation, int point)
{
  return correlation[(size_t) point & (self->lags.size - 1)];
}

/* The largest magnitude, placed by a parabola through three points. */
static UpmixSkew
find_roughly (UpmixCorrelator *self, UpmixCrossSum *sum)
{
  int reach = (int) (self->longest / lag_step (self)), best = 0;
  UpmixSpectrum cross = spectrum_of (self, sum);
  float largest = 0, top;
  const float *c;

  memcpy (self->turned.re, cross.re, self->bins * sizeof (float));
  memcpy (self->turned.im, cross.im, self->bins * sizeof (float));
  c = upmix_stft_invert (&self->lags, self->turned);
  for (int i = -reach; i <= reach; i++)
    if (fabsf (at (self, c, i)) > largest) {
      largest = fabsf (at (self, c, i));
      best = i;
    }
  top = at (self, c, best);
  return (UpmixSkew){
    lag_step (self)
        * ((double) best
            + upmix_vertex (
                at (self, c, best - 1), top, at (self, c, best + 1))),
    top < 0,
  };
}

/* With the lag undone, the correlation is the sum of re, its slope that of
 * -omega im, and its curvature that of -omega^2 re. What is left in im at the
 * top is noise, of which neighbouring bins share half. */
UpmixPeak
upmix_correlator_peak (UpmixCorrelator *self, UpmixCrossSum *sum)
{
  UpmixPeak peak = { .skew = find_roughly (self, sum), .error = self->longest };
  double limit = lag_step (self) / 2;

  for (int step = 0; step < NEWTON_STEPS; step++) {
    double slope = 0, curvature = 0, noise = 0;

    peak.height = upmix_correlator_height (self, sum, peak.skew);
    for (size_t k = 0; k < self->bins; k++) {
      double w = omega (self, k), pull = w * self->turned.im[k];

      slope -= pull;
      curvature += w * w * self->turned.re[k];
      noise += pull * pull;
    }
    if (curvature <= 0)
      break;
    peak.skew.lag += fmax (-limit, fmin (slope / curvature, limit));
    peak.error = sqrt (2 * noise) / curvature;
  }
  peak.skew.lag = fmax (-self->longest, fmin (peak.skew.lag, self->longest));
  peak.chance = sqrt (sum->squares) / sum->weight;
  return peak;
}

/* `turned` has the lag undone. The bands widen with the root of frequency. */
static void
measure_bands (const UpmixCorrelator *self, const float *magnitudes,
    UpmixSurroundings *around)
{
  double astray = 0, aligned = 1e-30, curvature = 1e-30;
  size_t k = 0;

  for (size_t band = 1; band <= BANDS; band++) {
    double sum = 0, height = 0, weight = 1e-30;

    for (; k < self->bins * band * band / BANDS / BANDS; k++) {
      double w = omega (self, k);

      sum += w * self->turned.im[k];
      height += self->turned.re[k];
      weight += magnitudes[k];
      aligned += w * self->turned.re[k];
      curvature += w * w * self->turned.re[k];
    }
    astray += fabs (sum);
    around->worst_band = fmin (around->worst_band, height / weight);
  }
  around->bend = astray / fabs (aligned);
  around->bend_lag = astray / fabs (curvature);
}

/* `c` is a correlation with its peak at 0. */
static double
crest_of (const UpmixCorrelator *self, const float *c)
{
  int reach = (int) (self->longest / lag_step (self));
  float largest = 0, sum = 1e-30f;

  for (int i = 1; i <= reach; i++) {
    float odd = (at (self, c, i) - at (self, c, -i)) / c[0];

    largest = odd * odd > largest ? odd * odd : largest;
    sum += odd * odd;
  }
  return sqrtf (largest / sum * (float) reach);
}

UpmixSurroundings
upmix_correlator_surroundings (
    UpmixCorrelator *self, UpmixCrossSum *sum, const UpmixPeak *peak)
{
  UpmixSkew zero = { 0, false }, mirrored = { 2 * peak->skew.lag, false };
  const float *magnitudes = sum->rows + 2 * self->bins, *c;
  float rival = 0, repeat = 0;
  bool in_lobe = true;
  UpmixSurroundings around;
  double squares = 0;
  double at_zero = upmix_correlator_height (self, sum, zero)
      - upmix_correlator_height (self, sum, mirrored);

  turn (self, self->turned, spectrum_of (self, sum), peak->skew);
  c = upmix_stft_invert (&self->lags, self->turned);
  for (int i = 1; i < (int) self->lags.hop; i++) {
    float late = at (self, c, i), early = at (self, c, -i);
    float odd = fabsf (late - early), even = fabsf (late + early) / 2;

    in_lobe = in_lobe && late + early > 0;
    rival = odd > rival ? odd : rival;
    repeat = !in_lobe && even > repeat ? even : repeat;
  }
  for (size_t k = 0; k < self->bins; k++)
    squares += (double) magnitudes[k] * magnitudes[k];
  around = (UpmixSurroundings){
    .rival = rival / c[0],
    .at_zero = at_zero / peak->height,
    .crest = crest_of (self, c),
    .repeat = repeat / c[0],
    .bins = sum->weight * sum->weight / squares,
    .worst_band = 1,
  };
  measure_bands (self, magnitudes, &around);
  return around;
}
