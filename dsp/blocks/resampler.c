/* Resamples impulse responses by a windowed sinc.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/resampler.h"

#include "base/units.h"

#include <string.h>

/* Of the window to each side, in samples at the lower rate. */
#define REACH 24
/* Ringing below this share of the peak may be cut off. */
#define FAINT 0.003f

UpmixResponses
upmix_responses_new (
    UpmixArena *arena, double rate, size_t count, size_t length)
{
  return (UpmixResponses){ rate, count, length,
    upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, count * length) };
}

float
upmix_responses_peak (const UpmixResponses *responses)
{
  float peak = 0;

  for (size_t i = 0; i < responses->count * responses->length; i++)
    if (fabsf (responses->samples[i]) > peak)
      peak = fabsf (responses->samples[i]);
  return peak;
}

size_t
upmix_responses_onset (const UpmixResponses *responses, float share)
{
  float threshold = share * upmix_responses_peak (responses);
  size_t onset = responses->length;

  for (size_t r = 0; r < responses->count; r++)
    for (size_t i = 0; i < onset; i++)
      if (fabsf (upmix_responses_at (responses, r)[i]) >= threshold)
        onset = i;
  return onset;
}

/* sinc (x), in Blackman's window. */
static double
kernel_at (double x)
{
  double c = cos (M_PI * x / REACH);

  return (x == 0 ? 1 : sin (M_PI * x) / (M_PI * x))
      * (0.34 + 0.5 * c + 0.16 * c * c);
}

/* Fills one sample of each response in `to`, from the time `centre` in `from`.
 * `weights` has room for the whole window. */
static void
interpolate (const UpmixResponses *from, double centre, float *weights,
    const UpmixResponses *to, size_t sample)
{
  double lower = fmin (from->rate, to->rate), step = lower / from->rate;
  double first = fmax (ceil (centre - REACH / step), 0);
  double end = fmin (ceil (centre + REACH / step), (double) from->length);
  size_t count = (size_t) fmax (end - first, 0);

  for (size_t i = 0; i < count; i++)
    weights[i] = (float) (lower / to->rate
        * kernel_at ((first + (double) i - centre) * step));
  for (size_t r = 0; r < from->count; r++) {
    const float *response = upmix_responses_at (from, r);
    float sum = 0;

    for (size_t i = 0; i < count; i++)
      sum += weights[i] * response[(size_t) first + i];
    upmix_responses_at (to, r)[sample] = sum;
  }
}

static void
drop_start (UpmixResponses *responses, size_t samples)
{
  size_t length = responses->length - samples;

  for (size_t r = 0; r < responses->count; r++)
    memmove (responses->samples + r * length,
        upmix_responses_at (responses, r) + samples, length * sizeof (float));
  responses->length = length;
}

UpmixResponses
upmix_responses_resample (
    const UpmixResponses *responses, UpmixArena *arena, double rate)
{
  double ratio = rate / responses->rate;
  size_t lead = (size_t) ceil (REACH * fmax (ratio, 1));
  UpmixResponses result;
  float *weights;

  if (rate == responses->rate)
    return *responses;
  result = upmix_responses_new (arena, rate, responses->count,
      (size_t) ceil ((double) responses->length * ratio) + 2 * lead);
  weights = upmix_arena_floats (
      arena, UPMIX_UNTIL_DESTROY, (size_t) (2 * REACH / fmin (ratio, 1)) + 2);
  if (arena->failed)
    return result;

  for (size_t i = 0; i < result.length; i++)
    interpolate (
        responses, ((double) i - (double) lead) / ratio, weights, &result, i);
  drop_start (
      &result, upmix_min_size (lead, upmix_responses_onset (&result, FAINT)));
  return result;
}
