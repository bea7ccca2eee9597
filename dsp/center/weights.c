/* Uhle, "Center Signal Scaling Using Signal-to-Downmix Ratios".
 *
 * The ratio of the channels' power to that of their sum is 1 / channels for a
 * sound that is equal in all, and 1 for one that is diffuse or in one only.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "center/weights.h"

#include "kernels/build.h"
#include "kernels/functions.h"
#include "units.h"

typedef struct {
  float step, beta, impact, least_ratio;
  bool inverse, falling; /* the shape of the curve */
  float offset, slope; /* from the curve to the weight */
} Rule;

static Rule
rule_of (const UpmixCenterWeights *self, const UpmixConfig *config)
{
  Rule rule = {
    .step = upmix_smoothing (self->hop_time, config->center_time_constant),
    .beta = (float) sqrt (config->diffuseness + 1),
    .impact = (float) config->impact,
    .least_ratio = 1 / (float) self->channels,
    .inverse = config->curve == UPMIX_CURVE_INVERSE,
    .falling = config->mode != UPMIX_MODE_ATTENUATE,
    .slope = 1,
  };

  /* Both extracting curves end at least_ratio ^ impact. Scaling stretches
   * them, so that this end is left alone. */
  if (config->mode == UPMIX_MODE_SCALE) {
    float end;

    rule.impact = fmaxf (rule.impact, 0.01f);
    end = powf (rule.least_ratio, rule.impact);
    rule.slope = (upmix_from_db (config->gain) - 1) / (1 - end);
    rule.offset = 1 - rule.slope * end;
  }
  rule.slope *= 1 - (float) config->dry;
  rule.offset += (1 - rule.offset) * (float) config->dry;
  return rule;
}

INLINE Vec
follow (float *mean, Vec now, float step)
{
  Vec x = (1 - step) * vec_load (mean) + step * now;

  vec_store (mean, x);
  return x;
}

/* Turns x by its mean phase against the reference. A mean of the cross term
 * needs no unwrapping, and pauses do not disturb it. */
INLINE Complex
align (Complex x, Complex reference, float *means, float step)
{
  Complex now = complex_mul_conj (reference, x);
  Complex mean = { follow (means, now.re, step) + TINY_POWER,
    follow (means + LANES, now.im, step) };

  mean = complex_scale (
      mean, 1 / (vec_abs (mean.re) + vec_abs (mean.im) + TINY_POWER));
  return complex_mul (
      x, complex_scale (mean, 1 / vec_sqrt (complex_power (mean) + 1e-12f)));
}

INLINE Vec
vec_pow (Vec x, float exponent)
{
  return vec_exp2 (exponent * vec_log2 (x));
}

/* (9), held within its range: sound out of phase has no bound. */
INLINE Vec
ratio_of (const Vec *powers, int channels, Vec sum_power, const Rule *rule)
{
  Vec scale = 1 / (sum_power + TINY_POWER), ratio = { 0 };

  for (int c = 0; c < channels; c++) {
    Vec share = vec_clamp (powers[c] * scale, 1e-9f, 1);

    ratio += rule->beta == 1 ? share : vec_pow (share, rule->beta);
  }
  if (rule->beta != 1)
    ratio = vec_pow (ratio, 1 / (2 * rule->beta - 1));
  return vec_clamp (ratio, rule->least_ratio, 1);
}

/* (12) to (15) */
INLINE Vec
curve_of (Vec ratio, const Rule *rule)
{
  Vec x = rule->inverse ? rule->least_ratio / ratio : ratio;

  if (rule->inverse != rule->falling)
    x = 1 + rule->least_ratio - x;
  return vec_pow (x, rule->impact);
}

/* Up and then down, which leaves no shift. */
static void
smooth_across (float *weight, size_t bins, float step)
{
  for (size_t k = 1; k < bins; k++)
    weight[k] = weight[k - 1] + step * (weight[k] - weight[k - 1]);
  for (size_t k = bins - 1; k > 0; k--)
    weight[k - 1] = weight[k] + step * (weight[k - 1] - weight[k]);
}

void
KERNEL (weigh_center) (UpmixCenterWeights *self, const UpmixConfig *config,
    const UpmixSpectrum *spectra)
{
  Rule rule = rule_of (self, config);
  float smoothing = upmix_smoothing (self->hop_time, config->time_smoothing);
  float *memory = self->memory;

  for (size_t k = 0; k < self->bins; k += LANES, memory += 2 * LANES) {
    Complex first = complex_load (spectra[0], k), sum = { 0 };
    Vec powers[UPMIX_MAX_INPUTS], weight;

    for (int c = 0; c < self->channels; c++, memory += 3 * LANES) {
      Complex x = complex_load (spectra[c], k);

      powers[c] = follow (memory, complex_power (x), rule.step);
      if (c > 0 && config->phase_compensation)
        x = align (x, first, memory + LANES, rule.step);
      sum = complex_add (sum, x);
    }
    weight =
        curve_of (ratio_of (powers, self->channels,
                      follow (memory, complex_power (sum), rule.step), &rule),
            &rule);
    weight = rule.offset - 1 + rule.slope * weight;
    vec_store (self->change + k, follow (memory + LANES, weight, smoothing));
  }
  if (config->frequency_smoothing > 0)
    smooth_across (self->change, self->bins - UPMIX_MAX_LANES + 1,
        upmix_smoothing (self->bin_hertz, config->frequency_smoothing / 2));
}
