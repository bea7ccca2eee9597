/* Plans the gain that keeps some signals below a ceiling.
 *
 * The gain is low enough for a cell at both of its ends, so it needs to see one
 * cell ahead. Where the hop shows a peak earlier, the gain comes down gently.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/limiter.h"

#include "units.h"

#include <stdlib.h>

#define ATTACK_TIME 0.005 /* from 1 to 0 */
#define HOLD_TIME 0.03f /* longer than half a period of any bass */
#define RELEASE_TIME 0.15
#define REACH UPMIX_TRUE_PEAK_REACH
#define MIRROR_SPAN 32 /* the reach, in whole vectors */
/* No sum of one filter's magnitudes is above this, so between samples lies at
 * most this many times the largest of them. */
#define WORST_OVERSHOOT 3
/* For what interpolation misses, and what a moving gain adds. */
#define TRUE_PEAK_MARGIN 0.98f

/* A sinc under a cosine window to some power, at a distance in samples. */
static double
sinc (double distance, double reach, int power)
{
  double x = M_PI * distance;

  return distance < reach ? sin (x) / x * pow (cos (x / (2 * reach)), power)
                          : 0;
}

/* Meters differ in the length of their filters, and so in what they make of
 * the top of the band, which clipping fills. Either a short or a long one may
 * read the higher peak. So this stands for all from 12 taps to 64. */
void
upmix_interpolator_init (UpmixInterpolator *filter)
{
  static const double shorter_reach[UPMIX_TRUE_PEAK_SHORTER] = { 6, 12 };

  for (int k = 0; k < REACH; k++) {
    double distance = k + 0.5, middle = sinc (distance, REACH, 1);

    filter->middle[k] = (float) middle;
    for (int s = 0; s < UPMIX_TRUE_PEAK_SHORTER; s++)
      filter->shorter[k][s] =
          (float) (sinc (distance, shorter_reach[s], 2) - middle);
    for (int d = 0; d < UPMIX_TRUE_PEAK_OFFSETS; d++) {
      double offset = 0.5 * (d + 1) / (UPMIX_TRUE_PEAK_OFFSETS + 1);
      double after = sinc (distance - offset, REACH, 1);
      double before = sinc (distance + offset, REACH, 1);

      filter->even[k][d] = (float) (after + before) / 2;
      filter->odd[k][d] = (float) (after - before) / 2;
      filter->fade[d] = (float) cos (M_PI * offset);
    }
  }
}

/* Before a stream's first frame there is silence, but some resamplers, such as
 * the one in FFmpeg's meter, mirror the sound there. Raises the peaks to what
 * they would find. The signal and the peaks start at that frame. */
static void
add_mirrored_peaks (const UpmixKernels *kernels, float *peaks,
    const float *signal, const UpmixInterpolator *filter, size_t frames)
{
  float mirrored[REACH + MIRROR_SPAN + REACH] = { 0 }, found[MIRROR_SPAN];
  int count = (int) upmix_min_size (MIRROR_SPAN, frames);

  for (int i = -REACH; i < count + REACH; i++)
    mirrored[REACH + i] = signal[abs (i)];
  kernels->true_peaks (found, mirrored + REACH, filter, 0, MIRROR_SPAN);
  for (int i = 0; i < count; i++)
    peaks[i] = fmaxf (peaks[i], found[i]);
}

/* Leaves the peak of each cell in the curve. Returns whether any is above the
 * ceiling. */
static bool
find_peaks (const UpmixStage *stage, const UpmixLimiterInput *input,
    float ceiling, UpmixGainCurve curve)
{
  const UpmixKernels *kernels = stage->upmix->kernels;
  size_t cell = curve.cell, frames = stage->upmix->hop + cell;
  size_t reach = input->interpolator ? REACH : 0;
  bool any = false;

  for (size_t j = 0; j < frames / cell; j++)
    curve.border[j] = 0;
  for (int c = 0; c < input->count; c++) {
    const float *signal = input->signal[c];
    float peak = kernels->peak (signal - reach, frames + 2 * reach);

    if (peak * (input->interpolator ? WORST_OVERSHOOT : 1) <= ceiling)
      continue;
    if (input->interpolator) {
      kernels->true_peaks (
          stage->scratch[0], signal, input->interpolator, ceiling, frames);
      if (input->start)
        add_mirrored_peaks (kernels, stage->scratch[0] + input->start,
            signal + input->start, input->interpolator, frames - input->start);
      signal = stage->scratch[0];
    }
    for (size_t j = 0; j < frames / cell; j++) {
      peak = curve.border[j];
      for (size_t i = j * cell; i < (j + 1) * cell; i++)
        peak = fabsf (signal[i]) > peak ? fabsf (signal[i]) : peak;
      curve.border[j] = peak;
      any |= peak > ceiling;
    }
  }
  return any;
}

float
upmix_limiter_plan (UpmixGainState *state, const UpmixStage *stage,
    const UpmixLimiterInput *input, float ceiling, UpmixGainCurve curve)
{
  const Upmix *upmix = stage->upmix;
  size_t cells = upmix->hop / curve.cell;
  float time = (float) curve.cell / (float) upmix->config.rate;
  /* Nothing recovers in the padding of a drain. */
  float release =
      upmix->valid == upmix->hop ? upmix_smoothing (time, RELEASE_TIME) : 0;
  float *gain = curve.border, before, least;

  ceiling *= input->interpolator ? TRUE_PEAK_MARGIN : 1;
  if (!find_peaks (stage, input, ceiling, curve) && state->cut == 0)
    return 0;
  before = gain[0];
  least = gain[0] = 1 - state->cut;
  for (size_t j = 1; j <= cells; j++) {
    float peak = fmaxf (before, gain[j]), now = gain[j - 1];

    before = gain[j];
    state->hold -= state->hold > 0 && release > 0 ? time : 0;
    if (peak > ceiling && peak * now > 0.99f * ceiling)
      state->hold = HOLD_TIME;
    else if (state->hold <= 0)
      now = fminf (now + release * (1.01f - now), 1);
    /* A little less, for the rounding of the products. */
    gain[j] = peak > ceiling ? fminf (now, 0.999998f * ceiling / peak) : now;
    least = fminf (least, gain[j]);
  }
  for (size_t j = cells - 1; j > 0; j--)
    gain[j] = fminf (gain[j], gain[j + 1] * (1 + time / (float) ATTACK_TIME));
  state->cut = 1 - gain[cells];
  return 1 - least;
}
