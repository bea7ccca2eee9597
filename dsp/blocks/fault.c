/* Whether a peak of the correlation is a fault, or a part of the recording.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/fault.h"

#include <math.h>

/* The limits of UpmixSurroundings. A mix's own effects give rivals of 0.2, and
 * a room's reflections give more than DRY_RIVAL. */
#define MOST_RIVAL 0.45
#define DRY_RIVAL 0.025
#define MOST_CREST 10
#define MOST_AT_ZERO 0.12
#define MOST_REPEAT 0.7
#define LEAST_BINS 25
#define MOST_BEND 0.15
#define MOST_BEND_TIME 4e-7 /* in seconds, and this share of the lag: */
#define MOST_BEND_SHARE 0.1
#define OPPOSED_BAND (-0.2)

/* The limits of UpmixPlaces, in dB and as shares of the weight. */
#define MOST_IMBALANCE 0.2
#define MOST_FAR_IMBALANCE 2
#define LEAST_SOURCE 0.003
#define CLEAR_SOURCE 0.03
#define STRAY_BINS 2
#define MOST_OPPOSED 0.01

static double
seconds_of (const UpmixEvidence *e)
{
  return fabs (e->peak.skew.lag) / e->rate;
}

/* One lag fits all of the sound, at every frequency, and no other does. A
 * rival that stands out is a second source, even if it is a weak one. */
static bool
stands_alone (const UpmixSurroundings *around)
{
  return around->rival < MOST_RIVAL && around->at_zero < MOST_AT_ZERO
      && around->repeat < MOST_REPEAT && around->bins > LEAST_BINS
      && around->bend < MOST_BEND
      && (around->crest < MOST_CREST || around->rival < 2 * DRY_RIVAL);
}

/* Microphones at nearly one point give a tiny lag too, but one that differs
 * from band to band by a good part of itself. */
static bool
may_be_coincident (const UpmixEvidence *e)
{
  return e->around.bend_lag / e->rate
      > MOST_BEND_TIME + MOST_BEND_SHARE * seconds_of (e);
}

static bool
is_dry (const UpmixEvidence *e)
{
  return e->peak.height > UPMIX_PERFECT_PEAK || e->around.rival < DRY_RIVAL;
}

/* The support that sources with this share of the weight give. Faint ones may
 * be chance, and so take longer to convince. */
static double
support_of_sources (double share)
{
  return fmax ((share - LEAST_SOURCE) / CLEAR_SOURCE, 0);
}

/* Sources in several places that share a lag are a fault in any case. A lone
 * source between spaced microphones has a room, or is louder in the nearer one.
 * Beyond UPMIX_LONGEST_SPACED it is so far from the other that it has both. */
static double
support_against_spacing (const UpmixEvidence *e)
{
  double imbalance = fabs (e->sources.balance);
  bool balanced = imbalance < MOST_IMBALANCE;
  bool lone_fault = seconds_of (e) > UPMIX_LONGEST_SPACED
      ? is_dry (e) || imbalance < MOST_FAR_IMBALANCE
      : is_dry (e) && balanced;

  if (seconds_of (e) < UPMIX_SHORTEST_SPACED)
    return 1;
  /* A first note comes before its reverberation, so wait for a room. */
  if (lone_fault)
    return e->latest < UPMIX_PERFECT_PEAK ? 0.5 : 1;
  /* A room's echoes put a few bins of one source in other places, the more so
   * the fewer bins it has. A mix is told sooner by a source at its centre. */
  return support_of_sources (e->sources.others - STRAY_BINS / e->around.bins
      + (balanced ? fmin (e->sources.centered, LEAST_SOURCE) : 0));
}

/* Whether undoing an inversion would turn over a source, or a band such as the
 * bass, that is in phase as it is. */
static bool
is_partly_in_phase (const UpmixEvidence *e, double margin)
{
  return e->sources.opposed > margin * MOST_OPPOSED
      || e->around.worst_band < margin * OPPOSED_BAND;
}

/* A widener also makes the channels correlate negatively: it turns over diffuse
 * sound and the sources at the sides. But it cannot turn over a source near the
 * centre, and it leaves no perfect peak. */
static double
support_against_widening (const UpmixEvidence *e)
{
  if (seconds_of (e) > UPMIX_SHORTEST_SPACED
      || e->peak.height > UPMIX_PERFECT_PEAK)
    return 1;
  return support_of_sources (e->sources.centered);
}

double
upmix_fault_support (const UpmixEvidence *e)
{
  /* A peak that is low only because of noise has no rivals, and is good too. */
  double support = fmax (e->peak.height, 0.7 - 3 * e->around.rival);

  if (!stands_alone (&e->around))
    return 0;
  if (e->peak.skew.inverted)
    return is_partly_in_phase (e, 1)
        ? 0
        : fmin (support, support_against_widening (e));
  if (may_be_coincident (e))
    return 0;
  return fmin (support, support_against_spacing (e));
}

bool
upmix_fault_is_refuted (const UpmixEvidence *e)
{
  return e->around.rival > 2 * MOST_RIVAL
      || (seconds_of (e) > UPMIX_SHORTEST_SPACED
          && e->around.at_zero > 3 * MOST_AT_ZERO)
      || (e->peak.skew.inverted && is_partly_in_phase (e, 3));
}
