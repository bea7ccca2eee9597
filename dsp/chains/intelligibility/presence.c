/* Whether a voice is present, by how sure its estimate is.
 *
 * The estimate v takes a share g of each bin, and leaves the rest r. With x the
 * mix, v x = (x x + v v - r r) / 2, and v v / v x is the mean of g within the
 * voice. That comes near 1 in some bands even for a voice far below the music,
 * and seldom does for an instrument. Such a band is a glimpse of the voice.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/presence.h"

#include "base/units.h"

#define SURE 0.7f
/* A glimpse has this much of its band's power, and of `loudest`. */
#define LEAST_SHARE 0.02f
#define LEAST_AUDIBLE 1e-5f
/* In seconds. A word lasts on after its last glimpse, because its weak sounds
 * are covered first. */
#define SYLLABLE_TIME 0.06
#define WORD_TIME 0.4
#define EVIDENCE_TIME 5.0

void
upmix_presence_step (
    UpmixPresence *self, const UpmixBandPowers *powers, double hop_time)
{
  UpmixBandPowers *means = &self->means;
  float step = upmix_smoothing (hop_time, SYLLABLE_TIME), mean = 0;
  int count = 0;

  for (int b = 0; b < UPMIX_MEL_BANDS; b++) {
    means->mix[b] += step * (powers->mix[b] - means->mix[b]);
    means->voice[b] += step * (powers->voice[b] - means->voice[b]);
    means->rest[b] += step * (powers->rest[b] - means->rest[b]);
    mean += powers->mix[b] / UPMIX_MEL_BANDS;
  }
  /* The means would ring on into silence, and be as sure as before. */
  self->loudest = fmaxf (
      mean, self->loudest * (1 - upmix_smoothing (hop_time, EVIDENCE_TIME)));
  for (int b = 0; b < UPMIX_MEL_BANDS; b++) {
    float voice = means->voice[b], mix = means->mix[b];

    count += voice > SURE * (mix + voice - means->rest[b]) / 2
        && voice > LEAST_SHARE * mix
        && powers->voice[b] > LEAST_AUDIBLE * self->loudest;
  }

  self->glimpses = (float) count / UPMIX_MEL_BANDS;
  self->evidence += upmix_smoothing (hop_time, EVIDENCE_TIME)
      * ((float) EVIDENCE_TIME * self->glimpses - self->evidence);
  self->hold = count > 0 ? WORD_TIME : fmax (self->hold - hop_time, 0);
}
