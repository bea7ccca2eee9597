/* Whether a peak of the correlation is a fault, or a part of the recording.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/fault.h"

#include <math.h>

/* In seconds. Spaced microphones are more than 6 cm apart, and few give a
 * difference in path of more than a metre. */
#define SHORTEST_SPACED 0.00017
#define LONGEST_SPACED 0.003

/* The limits of UpmixSurroundings. A mix's own effects give rivals of 0.2, and
 * a room's reflections give more than DRY_RIVAL. */
#define MOST_RIVAL 0.45
#define DRY_RIVAL 0.04
#define MOST_AT_ZERO 0.12
#define MOST_REPEAT 0.7
#define LEAST_BINS 25
#define MOST_BEND 0.15
#define MOST_BEND_TIME 4e-7 /* in seconds, and this share of the lag: */
#define MOST_BEND_SHARE 0.1
#define OPPOSED_BAND (-0.2)
#define AGREEING_BAND 0.1

/* The limits of UpmixPlaces. */
#define MOST_IMBALANCE 0.8
#define MOST_FAR_IMBALANCE 2
#define LEAST_SOURCE 0.03
#define MOST_OPPOSED 0.01

static double
seconds_of (const UpmixEvidence *e)
{
  return fabs (e->peak.skew.lag) / e->rate;
}

/* One lag fits all of the sound, at every frequency, and no other does. */
static bool
stands_alone (const UpmixSurroundings *around)
{
  return around->rival < MOST_RIVAL && around->at_zero < MOST_AT_ZERO
      && around->repeat < MOST_REPEAT && around->bins > LEAST_BINS
      && around->bend < MOST_BEND;
}

/* Microphones at nearly one point give a tiny lag too, but one that differs
 * from band to band by a good part of itself. */
static bool
may_be_coincident (const UpmixEvidence *e)
{
  return e->around.bend_lag / e->rate
      > MOST_BEND_TIME + MOST_BEND_SHARE * seconds_of (e);
}

/* A lone source between spaced microphones is nearer to one of them, and so
 * louder there. Beyond LONGEST_SPACED it is so far from the other that both the
 * level and the room would show. Sources in several places that share a lag
 * are a fault in any case. */
static bool
may_be_spaced (const UpmixEvidence *e)
{
  bool dry = e->peak.height > UPMIX_PERFECT_PEAK || e->around.rival < DRY_RIVAL;

  if (seconds_of (e) < SHORTEST_SPACED || e->sources.others > LEAST_SOURCE)
    return false;
  if (seconds_of (e) > LONGEST_SPACED)
    return e->sources.imbalance > MOST_FAR_IMBALANCE && !dry;
  return e->sources.imbalance > MOST_IMBALANCE
      || (!dry && e->peak.height < UPMIX_CLEAR_PEAK);
}

/* Whether undoing an inversion would turn over a source, or a band such as the
 * bass, that is in phase as it is. */
static bool
is_partly_in_phase (const UpmixEvidence *e, double margin)
{
  return e->sources.opposed > margin * MOST_OPPOSED
      || e->around.worst_band < margin * OPPOSED_BAND;
}

/* A widener also makes diffuse sound correlate negatively. An inversion shows
 * in sources that are exactly opposite, or else in every band. */
static bool
may_be_widened (const UpmixEvidence *e)
{
  return seconds_of (e) < SHORTEST_SPACED && e->sources.panned < LEAST_SOURCE
      && e->around.worst_band < AGREEING_BAND;
}

double
upmix_fault_support (const UpmixEvidence *e)
{
  /* A peak that is low only because of noise has no rivals, and is good too. */
  double support = fmax (e->peak.height, 0.7 - 3 * e->around.rival);

  if (!stands_alone (&e->around))
    return 0;
  if (e->peak.skew.inverted)
    return is_partly_in_phase (e, 1) || may_be_widened (e) ? 0 : support;
  if (may_be_coincident (e) || may_be_spaced (e))
    return 0;
  /* A first note comes before its reverberation, so give a room time to show.
   */
  if (seconds_of (e) > SHORTEST_SPACED && e->latest < UPMIX_PERFECT_PEAK)
    return fmin (support, 0.5);
  return support;
}

bool
upmix_fault_is_refuted (const UpmixEvidence *e)
{
  return e->around.rival > 2 * MOST_RIVAL
      || (seconds_of (e) > SHORTEST_SPACED
          && e->around.at_zero > 3 * MOST_AT_ZERO)
      || (e->peak.skew.inverted && is_partly_in_phase (e, 3));
}
