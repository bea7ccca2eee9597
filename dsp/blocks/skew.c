/* Finds a steady delay or an inversion between left and right.
 *
 * A long sum of cross spectra finds the fault and follows it. A short one
 * notices that the programme has changed. A step is one hop of the correlator,
 * about 43 ms.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/skew.h"

#include "base/units.h"

#include <string.h>

/* What the sums keep in a step, for time constants of 3 s and 0.12 s. */
#define LONG_KEPT 0.986f
#define SHORT_KEPT 0.7f
/* A weight goes with the root of the amplitude. So a pause is 40 dB below the
 * loudest frame, which is forgotten at 3 dB a second. */
#define PAUSE 0.1
#define LOUDEST_KEPT 0.993
/* A frame in which less of the weight has changed is a steady sound. */
#define LEAST_CHANGE 0.4

/* Peaks that are nearer than either of these are the same one. */
#define SAME_SECONDS 0.00003
#define SAME_FRAMES 0.75
/* In frames: the least lag that is undone, and the least change in it. */
#define LEAST_LAG 0.08
#define LEAST_STEP 0.02

/* Heights of a peak. */
#define WEAK_PEAK 0.15
#define STRONG_PEAK 0.8
/* Chance gives up to 4 standard deviations at one lag or another. */
#define SIGNIFICANT 7

/* For how many steps each of these has to last. */
#define STEPS_TO_FIND 3.5 /* full support for a fault */
#define STEPS_OF_FRAMES 9 /* what a single frame shows */
#define STEPS_TO_DROP 5 /* a return to lag 0 */
#define STEPS_TO_MOVE 12 /* another lag than the correction's */
#define STEPS_TO_DOUBT 35 /* a lag in a programme that was sound */
#define STEPS_OF_SOURCE 2 /* a peak, to count as a source */
#define STEPS_OF_WARINESS 700 /* the memory of sources with different lags */

/* So many steps of a sound programme add as much again to the support that a
 * fault needs, up to a limit. */
#define TRUST_STEPS 32.0
#define MOST_TRUST 256

static const UpmixSkew none = { 0, false };

void
upmix_skew_finder_init (
    UpmixSkewFinder *self, UpmixArena *arena, UpmixCpu cpu, int rate)
{
  UpmixCorrelator *correlator = &self->correlator;

  self->rate = rate;
  upmix_correlator_init (correlator, arena, cpu, rate);
  for (int c = 0; c < 2; c++)
    self->input[c] = upmix_arena_floats (arena, UPMIX_UNTIL_END_INHERITED,
        correlator->longest + 2 * correlator->hop);
  self->long_sum = upmix_correlator_new_sum (correlator, arena);
  self->short_sum = upmix_correlator_new_sum (correlator, arena);
  self->state =
      upmix_arena_alloc (arena, UPMIX_UNTIL_END_INHERITED, sizeof *self->state);
}

void
upmix_skew_finder_clear (UpmixSkewFinder *self)
{
  upmix_correlator_clear (&self->correlator);
}

static bool
is_none (UpmixSkew skew)
{
  return skew.lag == 0 && !skew.inverted;
}

static bool
has_found (const UpmixSkewState *state)
{
  return !is_none (state->found);
}

static bool
is_same_peak (const UpmixSkewFinder *self, UpmixSkew a, UpmixSkew b)
{
  return a.inverted == b.inverted
      && fabs (a.lag - b.lag) < fmax (SAME_SECONDS * self->rate, SAME_FRAMES);
}

static bool
is_significant (const UpmixPeak *peak)
{
  return peak->height > WEAK_PEAK && peak->height > SIGNIFICANT * peak->chance;
}

/* Counts the steps for which a condition has held, up to `enough`. */
static bool
has_lasted (int *steps, bool condition, int enough)
{
  *steps = condition ? *steps + (*steps < enough) : 0;
  return *steps >= enough;
}

/* Forgets all but the last frame, which is of another programme. */
static void
start_again (UpmixSkewFinder *self)
{
  UpmixSkewState *state = self->state;

  *state = (UpmixSkewState){
    .loudest = self->correlator.weight,
    .spacing = state->spacing,
    .filled = state->filled,
  };
  upmix_correlator_add (&self->correlator, self->long_sum, 0);
  upmix_correlator_add (&self->correlator, self->short_sum, 0);
}

/* What one frame can show, even of a steady tone: that right is the negative of
 * left, or that the channels match far better as they are. */
static void
check_frame (UpmixSkewFinder *self)
{
  UpmixSkewState *state = self->state;
  double raw = upmix_correlator_match (&self->correlator, none);

  if (!has_found (state)) {
    if (has_lasted (
            &state->opposite, raw < -UPMIX_PERFECT_PEAK, STEPS_OF_FRAMES)) {
      start_again (self);
      state->found.inverted = true;
    }
  } else if (has_lasted (&state->better_raw,
                 raw > UPMIX_CLEAR_PEAK
                     && raw - UPMIX_CLEAR_PEAK > upmix_correlator_match (
                            &self->correlator, state->found),
                 STEPS_OF_FRAMES)) {
    start_again (self);
  }
}

static bool
is_within (const UpmixSkewFinder *self, UpmixSkew skew, double seconds)
{
  return !skew.inverted && fabs (skew.lag) < seconds * self->rate;
}

/* Each source between spaced microphones has a lag of its own, and a brief one
 * shows in the short sum's peak alone. */
static void
watch_sources (UpmixSkewFinder *self, const UpmixPeak *peak)
{
  UpmixSpacing *spacing = &self->state->spacing;
  bool clear = is_significant (peak) && peak->height > UPMIX_CLEAR_PEAK
      && is_within (self, peak->skew, UPMIX_LONGEST_SPACED);
  bool steady = clear && is_same_peak (self, peak->skew, spacing->last);

  spacing->last = peak->skew;
  spacing->wary -= spacing->wary > 0;
  if (!has_lasted (&spacing->steady, steady, STEPS_OF_SOURCE))
    return;
  if (spacing->has_source
      && fabs (peak->skew.lag - spacing->source.lag)
          > UPMIX_SHORTEST_SPACED * self->rate)
    spacing->wary = STEPS_OF_WARINESS;
  spacing->source = peak->skew;
  spacing->has_source = true;
}

/* Whether the short sum has contradicted the correction, or without one the
 * long sum, for long enough. Leaving the sound alone is the safe side. So that
 * is quick, while a lag in a sound programme may be an instrument's solo. */
static bool
has_programme_changed (UpmixSkewFinder *self, UpmixPeak peak)
{
  UpmixCorrelator *correlator = &self->correlator;
  UpmixSkewState *state = self->state;
  bool found = has_found (state), at_zero, elsewhere;

  if (found || state->elsewhere == 0)
    state->disputed = found ? state->found : state->candidate;
  at_zero = found && is_significant (&peak)
      && is_same_peak (self, peak.skew, none)
      && (state->found.inverted
          || fabs (peak.skew.lag) + 2 * peak.error
              < fabs (state->found.lag) / 3);
  elsewhere = is_significant (&peak)
      && peak.height > (found ? UPMIX_CLEAR_PEAK : STRONG_PEAK)
      && upmix_correlator_height (correlator, self->short_sum, state->disputed)
          < peak.height / 2;
  return has_lasted (&state->at_zero, at_zero, STEPS_TO_DROP)
      || has_lasted (
          &state->elsewhere, elsewhere, found ? STEPS_TO_MOVE : STEPS_TO_DOUBT);
}

/* The peak's skew, with a whole lag if that is within its error. */
static UpmixSkew
rounded (const UpmixPeak *peak)
{
  UpmixSkew skew = peak->skew;

  if (fabs (skew.lag) < fmax (LEAST_LAG, 6 * peak->error))
    skew.lag = 0;
  else if (fabs (skew.lag - round (skew.lag)) < LEAST_STEP + 3 * peak->error)
    skew.lag = round (skew.lag);
  return skew;
}

/* Keeps a correction on its peak. A lag that is as good as the new one stays,
 * unless the new one is whole, since a whole shift is exact. */
static void
follow (UpmixSkewFinder *self, const UpmixPeak *peak)
{
  UpmixSkew *found = &self->state->found, skew = rounded (peak);
  double moved = fabs (peak->skew.lag - found->lag);
  bool nearer_and_whole =
      skew.lag == round (skew.lag) && fabs (peak->skew.lag - skew.lag) <= moved;

  if (has_lasted (&self->state->drifted,
          moved > 2 * LEAST_STEP + 4 * peak->error, STEPS_TO_MOVE)
      || nearer_and_whole)
    *found = skew;
}

/* Weighs the long sum's peak for a new fault, or else against the old one. */
static void
judge (UpmixSkewFinder *self, const UpmixPeak *peak)
{
  UpmixCorrelator *correlator = &self->correlator;
  UpmixSkewState *state = self->state;
  UpmixSkew skew = rounded (peak);
  bool same = is_same_peak (self, peak->skew, state->candidate);
  UpmixEvidence evidence = { .rate = self->rate, .peak = *peak };
  double support;

  state->candidate = peak->skew;
  if (is_none (skew)) {
    state->found = none;
    state->confidence = 0;
    state->trust += state->trust < MOST_TRUST;
    state->panorama = (UpmixPanorama){ 0 };
    return;
  }
  upmix_panorama_add (
      &state->panorama, correlator, peak->skew, same ? LONG_KEPT : 0);
  evidence.sources = upmix_panorama_sources (&state->panorama);
  evidence.around =
      upmix_correlator_surroundings (correlator, self->long_sum, peak);

  if (has_found (state) && is_same_peak (self, skew, state->found)) {
    state->confidence = 0;
    follow (self, peak);
    if (upmix_fault_is_refuted (&evidence))
      state->found = none;
    return;
  }
  evidence.latest = upmix_correlator_match (correlator, peak->skew);
  support = upmix_fault_support (&evidence) / (1 + state->trust / TRUST_STEPS);
  if (!same
      || (state->spacing.wary > 0
          && is_within (self, skew, UPMIX_LONGEST_SPACED)))
    state->confidence = 0;
  else if (support > 0)
    state->confidence += support / STEPS_TO_FIND;
  else
    state->confidence /= 2;
  if (state->confidence >= 1)
    state->found = skew;
  else if (upmix_correlator_height (correlator, self->long_sum, state->found)
      < peak->height / 2)
    state->found = none;
}

/* Without a peak, a correction stays until no trace of it is left. That takes
 * seconds of sound in which left and right are unrelated. */
static void
wait_for_peak (UpmixSkewFinder *self)
{
  UpmixSkewState *state = self->state;

  state->confidence = 0;
  if (has_found (state)
      && upmix_correlator_height (
             &self->correlator, self->long_sum, state->found)
          < WEAK_PEAK / 2)
    state->found = none;
}

static void
step (UpmixSkewFinder *self)
{
  UpmixCorrelator *correlator = &self->correlator;
  size_t end = correlator->longest + 2 * correlator->hop;
  UpmixSkewState *state = self->state;
  UpmixPeak peak;

  upmix_correlator_analyze (
      correlator, self->input[0] + end, self->input[1] + end, state->offset);
  state->loudest = fmax (LOUDEST_KEPT * state->loudest, correlator->weight);
  if (correlator->weight <= PAUSE * state->loudest)
    return;
  check_frame (self);
  if (correlator->changed_weight < LEAST_CHANGE * correlator->weight)
    return;

  upmix_correlator_add (correlator, self->long_sum, LONG_KEPT);
  upmix_correlator_add (correlator, self->short_sum, SHORT_KEPT);
  peak = upmix_correlator_peak (correlator, self->short_sum);
  watch_sources (self, &peak);
  if (has_programme_changed (self, peak))
    start_again (self);
  peak = upmix_correlator_peak (correlator, self->long_sum);
  if (is_significant (&peak))
    judge (self, &peak);
  else
    wait_for_peak (self);
  state->offset = (int) lround (
      has_found (state) ? state->found.lag : state->candidate.lag);
}

void
upmix_skew_finder_feed (
    UpmixSkewFinder *self, const float *left, const float *right, size_t frames)
{
  size_t hop = self->correlator.hop, past = self->correlator.longest;
  size_t *filled = &self->state->filled;

  for (size_t done = 0; done < frames;) {
    size_t count = upmix_min_size (2 * hop - *filled, frames - done);

    memcpy (self->input[0] + past + *filled, left + done, count * sizeof *left);
    memcpy (
        self->input[1] + past + *filled, right + done, count * sizeof *right);
    *filled += count;
    done += count;
    if (*filled < 2 * hop)
      break;
    step (self);
    for (int c = 0; c < 2; c++)
      memmove (
          self->input[c], self->input[c] + hop, (past + hop) * sizeof (float));
    *filled = hop;
  }
}
