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
/* Diffuse sound that is much alike in both channels is in phase up to this many
 * times as often as just beside. */
#define DIFFUSE_EXCESS 1.3
#define TINY 1e-30

/* The place of a bin in which both channels have sound. */
static double
place_of (const UpmixCorrelator *correlator, size_t k)
{
  UpmixSpectrum l = correlator->left, r = correlator->right;
  double left = (double) l.re[k] * l.re[k] + (double) l.im[k] * l.im[k];
  double right = (double) r.re[k] * r.re[k] + (double) r.im[k] * r.im[k];

  return CENTER + PLACES_PER_DB * 10 / M_LN10 * log (right / left);
}

/* Shares a weight between the two nearest places, which keeps the mean exact.
 */
static void
spread (float *histogram, double place, float weight)
{
  if (place >= 0 && place < UPMIX_PLACES - 1) {
    int below = (int) place;
    float upper = weight * (float) (place - below);

    histogram[below] += weight - upper;
    histogram[below + 1] += upper;
  }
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

    if (weight == 0 || sine >= 2 * EXACTLY)
      continue;
    if (phase.re[k] < 0) {
      self->opposed += sine < EXACTLY ? weight : -weight;
      continue;
    }
    spread (sine < EXACTLY ? self->in_phase : self->beside,
        place_of (correlator, k), weight);
  }
}

/* The top of the histogram under a triangular window, between places. */
static double
main_place (const UpmixPanorama *self)
{
  double best = 0, place = 0;

  for (int i = WIDTH; i < UPMIX_PLACES - WIDTH; i++) {
    double top = 0, sum = 0, moment = 0;

    for (int j = -WIDTH; j <= WIDTH; j++) {
      double weight = (double) self->in_phase[i + j];

      top += weight * (WIDTH + 1 - abs (j));
      sum += weight;
      moment += weight * (i + j);
    }
    if (top > best) {
      best = top;
      place = moment / sum;
    }
  }
  return place;
}

UpmixPlaces
upmix_panorama_sources (const UpmixPanorama *self)
{
  double place = main_place (self), centered = 0, others = 0;

  for (int i = 0; i < UPMIX_PLACES; i++) {
    double excess = self->in_phase[i] - self->beside[i];

    if (abs (i - CENTER) < APART)
      centered += self->in_phase[i] - DIFFUSE_EXCESS * self->beside[i];
    others += fabs (i - place) >= APART ? excess : 0;
  }
  return (UpmixPlaces){
    .balance = (place - CENTER) / PLACES_PER_DB,
    .centered = centered / fmax (self->weight, TINY),
    .others = others / fmax (self->weight, TINY),
    .opposed = self->opposed / fmax (self->weight, TINY),
  };
}
