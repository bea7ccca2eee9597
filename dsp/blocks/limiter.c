/* A look-ahead limiter: the gain that keeps some signals below a ceiling.
 *
 * At both ends of a segment the gain is at most ceiling / peak, for that
 * segment's peak. So one segment of look-ahead is enough. Where a peak lies
 * further into the hop, the gain starts to fall earlier, and more gently.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/limiter.h"

#include "base/signal.h"

#define ATTACK_TIME 0.005 /* the time constant of a gentle fall */
/* In seconds. Either hold is longer than half a period of any bass. */
#define HOLD_TIME(quick) ((quick) ? 0.015f : 0.03f)
#define RELEASE_TIME(quick) ((quick) ? 0.03 : 0.15)
/* For what interpolation misses, and what a moving gain adds. */
#define TRUE_PEAK_MARGIN 0.98f

/* Leaves the peak of each segment in the curve's points. Returns whether any is
 * above the ceiling. */
static bool
find_peaks (const UpmixStream *stream, const UpmixLimiterInput *input,
    float ceiling, UpmixGainCurve curve)
{
  const UpmixInterpolator *filter = input->interpolator;
  size_t segment = curve.segment, frames = stream->hop + segment;
  size_t reach = filter ? UPMIX_TRUE_PEAK_REACH : 0;
  bool any = false;

  for (size_t j = 0; j < frames / segment; j++)
    curve.point[j] = 0;
  for (int c = 0; c < input->count; c++) {
    const float *signal = input->signal[c];
    float peak = upmix_peak (stream->cpu, signal - reach, frames + 2 * reach);

    if (peak * (filter ? UPMIX_TRUE_PEAK_BOUND : 1) <= ceiling)
      continue;
    if (filter) {
      CALL_KERNEL (stream->cpu, true_peaks, curve.scratch, signal, filter,
          ceiling, frames);
      if (input->start)
        upmix_true_peaks_add_mirrored (stream->cpu,
            curve.scratch + input->start, signal + input->start, filter,
            frames - input->start);
      signal = curve.scratch;
    }
    for (size_t j = 0; j < frames / segment; j++) {
      peak = curve.point[j];
      for (size_t i = j * segment; i < (j + 1) * segment; i++)
        peak = fabsf (signal[i]) > peak ? fabsf (signal[i]) : peak;
      curve.point[j] = peak;
      any |= peak > ceiling;
    }
  }
  return any;
}

float
upmix_limiter_find_gains (UpmixGainState *state, const UpmixStream *stream,
    const UpmixLimiterInput *input, float ceiling, UpmixGainCurve curve)
{
  size_t segments = stream->hop / curve.segment;
  float time = (float) curve.segment / (float) stream->rate;
  float *gain = curve.point, release = 0, peak_before, least;

  ceiling *= input->interpolator ? TRUE_PEAK_MARGIN : 1;
  if (!find_peaks (stream, input, ceiling, curve) && state->cut == 0)
    return 0;
  /* The padding of a drain is not sound, so the gain must not rise in it. */
  if (upmix_stream_hop_is_whole (stream))
    release = upmix_smoothing (time, RELEASE_TIME (input->quick));

  /* Each point goes from being a segment's peak to being the gain. */
  peak_before = gain[0];
  least = gain[0] = 1 - state->cut;
  for (size_t j = 1; j <= segments; j++) {
    float peak = fmaxf (peak_before, gain[j]), now = gain[j - 1];

    peak_before = gain[j];
    state->hold -= state->hold > 0 && release > 0 ? time : 0;
    if (peak > ceiling && peak * now > 0.99f * ceiling)
      state->hold = HOLD_TIME (input->quick);
    else if (state->hold <= 0)
      now = fminf (now + release * (1.01f - now), 1);
    /* The factor below 1 allows for the rounding of the products. */
    gain[j] = peak > ceiling ? fminf (now, 0.999998f * ceiling / peak) : now;
    least = fminf (least, gain[j]);
  }
  for (size_t j = segments - 1; j > 0; j--)
    gain[j] = fminf (gain[j], gain[j + 1] * (1 + time / (float) ATTACK_TIME));
  state->cut = 1 - gain[segments];
  return 1 - least;
}

const float *
upmix_gain_curve_render (UpmixGainCurve curve, size_t segments)
{
  for (size_t j = 0; j < segments; j++) {
    float from = curve.point[j];
    float slope = (curve.point[j + 1] - from) / (float) curve.segment;

    for (int i = 0; i < (int) curve.segment; i++)
      curve.scratch[j * curve.segment + i] = from + slope * (float) i;
  }
  return curve.scratch;
}

void
upmix_limiter_apply (
    const UpmixLimiterInput *input, const float *gain, size_t frames)
{
  for (int c = 0; c < input->count; c++)
    for (size_t i = 0; i < frames; i++)
      input->signal[c][i] *= gain[i];
}
