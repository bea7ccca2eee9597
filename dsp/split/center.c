/* Uhle, "Center Signal Scaling Using Signal-to-Downmix Ratios".
 *
 * The ratio of the channels' power to that of their sum is 1 / channels for a
 * sound that is equal in all, and 1 for one that is diffuse or in one only.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/center.h"

#include "simd/functions.h"

typedef struct {
  float step, beta, impact, least_ratio;
  bool inverse, falling; /* the shape of the curve */
  float offset, slope; /* from the curve to the gain */
} Curve;

static Curve
prepare_curve (
    const UpmixCenterGains *self, const UpmixCenterSettings *settings)
{
  Curve curve = {
    .step = upmix_smoothing (self->hop_time, settings->time_constant),
    .beta = (float) sqrt (settings->diffuseness + 1),
    .impact = (float) settings->impact,
    .least_ratio = 1 / (float) self->channels,
    .inverse = settings->curve == UPMIX_CURVE_INVERSE,
    .falling = settings->mode != UPMIX_MODE_ATTENUATE,
    .slope = 1,
  };

  /* For sound outside the centre, both falling curves give least_ratio ^
   * impact. Scaling maps that value to a gain of 1, and the centre's 1 to
   * `gain`. */
  if (settings->mode == UPMIX_MODE_SCALE) {
    float end;

    curve.impact = fmaxf (curve.impact, 0.01f);
    end = powf (curve.least_ratio, curve.impact);
    curve.slope = (settings->gain - 1) / (1 - end);
    curve.offset = 1 - curve.slope * end;
  }
  curve.slope *= 1 - settings->dry;
  curve.offset += (1 - curve.offset) * settings->dry;
  return curve;
}

INLINE Vec
smooth (float *mean, Vec now, float step)
{
  Vec x = (1 - step) * vec_load (mean) + step * now;

  vec_store (mean, x);
  return x;
}

/* Rotates x by its mean phase against the reference. Averaging the cross term
 * instead of the angle needs no unwrapping, and pauses do not disturb it. */
INLINE Complex
align (Complex x, Complex reference, float *means, float step)
{
  Complex now = complex_mul_conj (reference, x);
  Complex mean = { smooth (means, now.re, step) + TINY_POWER,
    smooth (means + LANES, now.im, step) };

  mean = complex_scale (
      mean, 1 / (vec_abs (mean.re) + vec_abs (mean.im) + TINY_POWER));
  return complex_mul (
      x, complex_scale (mean, 1 / vec_sqrt (complex_power (mean) + 1e-12f)));
}

/* The signal-to-downmix ratio (9). It is clamped, because channels in opposite
 * phase have a sum of 0. */
INLINE Vec
ratio_of (const Vec *powers, int channels, Vec sum_power, const Curve *curve)
{
  Vec scale = 1 / (sum_power + TINY_POWER), ratio = { 0 };

  for (int c = 0; c < channels; c++) {
    Vec share = vec_clamp (powers[c] * scale, 1e-9f, 1);

    ratio += curve->beta == 1 ? share : vec_pow (share, curve->beta);
  }
  if (curve->beta != 1)
    ratio = vec_pow (ratio, 1 / (2 * curve->beta - 1));
  return vec_clamp (ratio, curve->least_ratio, 1);
}

/* The four curves, (12) to (15). */
INLINE Vec
curve_at (Vec ratio, const Curve *curve)
{
  Vec x = curve->inverse ? curve->least_ratio / ratio : ratio;

  if (curve->inverse != curve->falling)
    x = 1 + curve->least_ratio - x;
  return vec_pow (x, curve->impact);
}

/* Smoothing upwards and then downwards shifts nothing in frequency. */
static void
smooth_across (float *gain, size_t bins, float step)
{
  for (size_t k = 1; k < bins; k++)
    gain[k] = gain[k - 1] + step * (gain[k] - gain[k - 1]);
  for (size_t k = bins - 1; k > 0; k--)
    gain[k - 1] = gain[k] + step * (gain[k - 1] - gain[k]);
}

void
KERNEL (center_gains) (UpmixCenterGains *self,
    const UpmixCenterSettings *settings, const UpmixSpectrum *spectra)
{
  Curve curve = prepare_curve (self, settings);
  float smoothing = upmix_smoothing (self->hop_time, settings->time_smoothing);
  float *means = self->means;

  for (size_t k = 0; k < self->bins; k += LANES, means += 2 * LANES) {
    Complex first = complex_load (spectra[0], k), sum = { 0 };
    Vec powers[UPMIX_MAX_CHANNELS], sum_power, ratio, change;

    for (int c = 0; c < self->channels; c++, means += 3 * LANES) {
      Complex x = complex_load (spectra[c], k);

      powers[c] = smooth (means, complex_power (x), curve.step);
      if (c > 0 && settings->phase_compensation)
        x = align (x, first, means + LANES, curve.step);
      sum = complex_add (sum, x);
    }
    sum_power = smooth (means, complex_power (sum), curve.step);
    ratio = ratio_of (powers, self->channels, sum_power, &curve);
    change = curve.offset - 1 + curve.slope * curve_at (ratio, &curve);
    vec_store (self->change + k, smooth (means + LANES, change, smoothing));
  }
  if (settings->frequency_smoothing > 0)
    smooth_across (self->change, self->bins - UPMIX_MAX_LANES + 1,
        upmix_smoothing (self->bin_hertz, settings->frequency_smoothing / 2));
}
