/* Two measures of how clear the voice stands, which the paper does not have.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/clarity.h"

#include "base/units.h"

#define BANDS_A_RANGE (UPMIX_MEL_BANDS / UPMIX_GLIMPSE_RANGES)
#define SURE 0.7f
/* Of the band's power: for a glimpse, and for the voice's level to count. */
#define LEAST_SHARE 0.02f
#define MASKED_SHARE 0.001f
/* Time constants, in seconds. The last two pass from about 1 to 8 Hz. */
#define SYLLABLE_TIME 0.06
#define FAST_TIME 0.02
#define SLOW_TIME 0.15

static float
smooth (float *mean, float value, float step)
{
  return *mean += step * (value - *mean);
}

/* The estimate v takes a share g of each bin, and leaves the rest r. With x the
 * mix, v x = (x x + v v - r r) / 2, and v v / v x is the mean of g within the
 * voice. Where that is high, the band is a glimpse of the voice. Unlike a ratio
 * of energies, this finds a harmonic between those of a louder instrument. */
void
upmix_clarity_glimpses (UpmixClarity *self, const UpmixBandPowers *powers,
    float floor, double hop_time, double shares[UPMIX_GLIMPSE_RANGES])
{
  float step = upmix_smoothing (hop_time, SYLLABLE_TIME);
  int counts[UPMIX_GLIMPSE_RANGES] = { 0 };

  for (int b = 0; b < UPMIX_MEL_BANDS; b++) {
    float xx = smooth (&self->means.mix[b], powers->mix[b], step);
    float vv = smooth (&self->means.voice[b], powers->voice[b], step);
    float rr = smooth (&self->means.rest[b], powers->rest[b], step);

    /* The means ring on into silence, and are as sure there as before. */
    counts[b / BANDS_A_RANGE] += vv > SURE * (xx + vv - rr) / 2
        && vv > LEAST_SHARE * xx && powers->voice[b] > floor;
  }
  for (int i = 0; i < UPMIX_GLIMPSE_RANGES; i++)
    shares[i] = (double) counts[i] * UPMIX_GLIMPSE_RANGES / UPMIX_MEL_BANDS;
}

/* A room, an accompaniment and long notes all flatten that swing. */
float
upmix_clarity_modulation (UpmixClarity *self, const UpmixBandPowers *powers,
    float floor, double hop_time)
{
  float fast = self->started ? upmix_smoothing (hop_time, FAST_TIME) : 1;
  float slow = self->started ? upmix_smoothing (hop_time, SLOW_TIME) : 1;
  float sum = 0;

  /* Against a silence before the first sound, it would depend on the level. */
  self->started = floor > 0;
  for (int b = 0; b < UPMIX_MEL_BANDS && self->started; b++) {
    float level =
        10 * log10f (powers->voice[b] + MASKED_SHARE * powers->mix[b] + floor);
    float swing = smooth (&self->fast[b], level, fast)
        - smooth (&self->slow[b], level, slow);

    sum += swing * swing;
  }
  return sum / UPMIX_MEL_BANDS;
}
