/* The onsets of notes, and the tempo at which they recur.
 *
 * The flux is the mean rise of the bands, in dB. An onset is a peak of it. The
 * beat is the highest peak of its autocorrelation, weighted towards a usual
 * tempo, since half and twice the tempo fit as well.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/rhythm.h"

#include "base/units.h"

#include <string.h>

/* In seconds. */
#define MEAN_TIME 1.0
#define CORRELATION_TIME 6.0
/* In dB above the mean flux. That of steady noise seldom gets so far. */
#define LEAST_ONSET 1.0f
/* In beats a minute. The weight is a Gaussian with a width of one octave. */
#define SLOWEST 40
#define USUAL 120
#define FASTEST 240

static float
flux_of (UpmixRhythm *self, const float levels[UPMIX_MEL_BANDS])
{
  float sum = 0;

  for (int b = 0; b < UPMIX_MEL_BANDS; b++) {
    float rise = levels[b] - self->levels[b];

    sum += self->started && rise > 0 ? rise : 0;
    self->levels[b] = levels[b];
  }
  self->started = true;
  return sum / UPMIX_MEL_BANDS;
}

bool
upmix_rhythm_step (
    UpmixRhythm *self, const float levels[UPMIX_MEL_BANDS], double hop_time)
{
  float *flux = self->flux, *pulses = self->pulses;
  float step = upmix_smoothing (hop_time, CORRELATION_TIME), pulse;

  memmove (flux + 1, flux, sizeof self->flux - sizeof *flux);
  flux[0] = flux_of (self, levels);
  self->mean_flux +=
      upmix_smoothing (hop_time, MEAN_TIME) * (flux[0] - self->mean_flux);

  /* Without the smoothing, a beat that falls between two lags would lose to its
   * double, which may fall on one. */
  pulse = (flux[0] + 2 * flux[1] + flux[2]) / 4 - self->mean_flux;
  memmove (pulses + 1, pulses, sizeof self->pulses - sizeof *pulses);
  pulses[0] = pulse;
  for (int lag = 0; lag < UPMIX_RHYTHM_LAGS; lag++)
    self->correlation[lag] +=
        step * (pulse * pulses[lag] - self->correlation[lag]);

  return flux[1] > flux[0] && flux[1] >= flux[2]
      && flux[1] > self->mean_flux + LEAST_ONSET;
}

void
upmix_rhythm_prior (float prior[UPMIX_RHYTHM_LAGS], double hop_time)
{
  for (int lag = 1; lag < UPMIX_RHYTHM_LAGS - 1; lag++) {
    double tempo = 60 / (lag * hop_time), octaves = log2 (tempo / USUAL);

    prior[lag] = tempo >= SLOWEST && tempo <= FASTEST
        ? (float) exp (-octaves * octaves / 2)
        : 0;
  }
}

float
upmix_rhythm_tempo (const UpmixRhythm *self,
    const float prior[UPMIX_RHYTHM_LAGS], double hop_time)
{
  const float *r = self->correlation;
  float highest = 0, beat = 0;

  for (int lag = 1; lag < UPMIX_RHYTHM_LAGS - 1; lag++) {
    if (r[lag] * prior[lag] > highest && r[lag] >= r[lag - 1]
        && r[lag] >= r[lag + 1]) {
      highest = r[lag] * prior[lag];
      beat = (float) lag + upmix_vertex (r[lag - 1], r[lag], r[lag + 1]);
    }
  }
  return beat > 0 ? 60 / (beat * (float) hop_time) : USUAL;
}
