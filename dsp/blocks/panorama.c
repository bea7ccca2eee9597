/* Where the sounds lie between left and right, once a skew is undone.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/panorama.h"

#include <math.h>
#include <stdlib.h>

#define PLACES_PER_DB 2
#define CENTER (UPMIX_PLACES >> 1)
/* The sine of the angle within which a phase counts as exact. */
#define EXACTLY 0.1f
/* In places: how far a source spreads, and from where on one is another. */
#define WIDTH 3
#define APART 6
#define TINY 1e-30

/* The place of a bin in which both channels have sound. */
static long
place_of (const UpmixCorrelator *correlator, size_t k)
{
  UpmixSpectrum l = correlator->left, r = correlator->right;
  double left = (double) l.re[k] * l.re[k] + (double) l.im[k] * l.im[k];
  double right = (double) r.re[k] * r.re[k] + (double) r.im[k] * r.im[k];

  return CENTER + lrint (PLACES_PER_DB * 10 / M_LN10 * log (right / left));
}

static void
scale (UpmixPanorama *self, float kept)
{
  for (int i = 0; i < UPMIX_PLACES; i++) {
    self->in_phase[i] *= kept;
    self->beside[i] *= kept;
  }
  self->weight *= kept;
  self->opposed *= kept;
}

void
upmix_panorama_add (UpmixPanorama *self, UpmixCorrelator *correlator,
    UpmixSkew skew, float kept)
{
  UpmixSpectrum phase = upmix_correlator_undo (correlator, skew);

  scale (self, kept);
  self->weight += (float) correlator->changed_weight;
  for (size_t k = 0; k < correlator->bins; k++) {
    float weight = correlator->changed[k], sine = fabsf (phase.im[k]);
    long place;

    if (weight == 0 || sine >= 2 * EXACTLY)
      continue;
    if (phase.re[k] < 0) {
      self->opposed += sine < EXACTLY ? weight : -weight;
      continue;
    }
    place = place_of (correlator, k);
    if (place >= 0 && place < UPMIX_PLACES)
      (sine < EXACTLY ? self->in_phase : self->beside)[place] += weight;
  }
}

/* The top of the histogram under a triangular window, between places. */
static double
main_place (const UpmixPanorama *self)
{
  double best = 0, place = 0;

  for (int i = WIDTH; i < UPMIX_PLACES - WIDTH; i++) {
    double sum = 0, moment = 0;

    for (int j = -WIDTH; j <= WIDTH; j++) {
      double weight = (double) self->in_phase[i + j] * (WIDTH + 1 - abs (j));

      sum += weight;
      moment += weight * (i + j);
    }
    if (sum > best) {
      best = sum;
      place = moment / sum;
    }
  }
  return place;
}

UpmixPlaces
upmix_panorama_sources (const UpmixPanorama *self)
{
  double place = main_place (self), panned = 0, others = 0;

  for (int i = 0; i < UPMIX_PLACES; i++) {
    double excess = self->in_phase[i] - self->beside[i];

    panned += excess;
    others += fabs (i - place) >= APART ? excess : 0;
  }
  return (UpmixPlaces){
    .imbalance = fabs (place - CENTER) / PLACES_PER_DB,
    .panned = panned / fmax (self->weight, TINY),
    .others = others / fmax (self->weight, TINY),
    .opposed = self->opposed / fmax (self->weight, TINY),
  };
}
