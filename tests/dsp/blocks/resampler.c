/* Resampled responses against the frequency response that they had.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/resampler.h"
#include "harness.h"

#include <complex.h>

static const double rates[] = { 8000, 22050, 44100, 48000, 96000, 384000 };

static double complex
gain_at (const UpmixResponses *responses, size_t index, double hertz)
{
  double complex sum = 0;

  for (size_t i = 0; i < responses->length; i++)
    sum += upmix_responses_at (responses, index)[i]
        * cexp (-2 * M_PI * I * hertz * (double) i / responses->rate);
  return sum;
}

/* Two clicks, of which the second is softer and 1 ms later. */
static UpmixResponses
clicks (UpmixArena *arena, double rate, double seconds)
{
  UpmixResponses pair =
      upmix_responses_new (arena, rate, 2, lround ((seconds + 0.002) * rate));

  upmix_responses_at (&pair, 0)[lround (seconds * rate)] = 1;
  upmix_responses_at (&pair, 1)[lround ((seconds + 0.001) * rate)] = -0.5f;
  return pair;
}

TEST (gain_and_phase_stay_up_to_42_percent_of_the_lower_rate)
{
  for (int i = 0; i < COUNT (rates) * COUNT (rates); i++) {
    double from = rates[i / COUNT (rates)], to = rates[i % COUNT (rates)];
    UpmixArena arena = { 0 };
    UpmixResponses before = clicks (&arena, from, 0.004);
    UpmixResponses after = upmix_responses_resample (&before, &arena, to);
    double worst = 0;

    for (int step = 0; step <= 14; step++) {
      double hertz = 0.03 * step * fmin (from, to);

      for (size_t r = 0; r < 2; r++)
        worst = fmax (worst,
            cabs (
                gain_at (&after, r, hertz) / gain_at (&before, r, hertz) - 1));
    }
    upmix_arena_free (&arena);
    test_case ("%g to %g Hz", from, to);
    EXPECT_BELOW (worst, 1e-3);
  }
}

TEST (a_response_without_a_lead_keeps_its_gain_and_its_time_against_the_other)
{
  for (int i = 0; i < COUNT (rates); i++) {
    UpmixArena arena = { 0 };
    UpmixResponses before = clicks (&arena, 44100, 0);
    UpmixResponses after = upmix_responses_resample (&before, &arena, rates[i]);
    double hertz = 0.4 * fmin (44100, rates[i]);
    double complex first = gain_at (&after, 0, hertz);
    double complex against = gain_at (&after, 1, hertz) / first
        * gain_at (&before, 0, hertz) / gain_at (&before, 1, hertz);

    upmix_arena_free (&arena);
    test_case ("%g Hz", rates[i]);
    EXPECT_NEAR (cabs (first), 1, 0.02);
    EXPECT_BELOW (cabs (against - 1), 0.02);
  }
}

TEST (what_the_new_rate_cannot_hold_does_not_fold_back)
{
  UpmixArena arena = { 0 };
  UpmixResponses before = upmix_responses_new (&arena, 96000, 1, 960), after;
  double peak;

  for (size_t i = 0; i < before.length; i++)
    before.samples[i] = (float) (sin (2 * M_PI * 28000 * (double) i / 96000)
        * pow (sin (M_PI * (double) i / 960), 2));
  after = upmix_responses_resample (&before, &arena, 48000);
  peak = upmix_responses_peak (&after);
  upmix_arena_free (&arena);
  EXPECT_BELOW (decibels (peak * peak), -60);
}
