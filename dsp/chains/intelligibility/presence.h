/* Whether a voice is present, by how sure its estimate is.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/intelligibility/mel.h"

/* Powers by band. */
typedef struct {
  float mix[UPMIX_MEL_BANDS], voice[UPMIX_MEL_BANDS], rest[UPMIX_MEL_BANDS];
} UpmixBandPowers;

/* State, to be kept in the arena. */
typedef struct {
  UpmixBandPowers means; /* over a syllable */
  float loudest; /* the power of the mean band, falling slowly */
  float glimpses; /* the share of the bands in which the voice stands clear */
  float evidence; /* their sum over the last seconds, in seconds */
  double hold; /* how much longer the last word lasts */
} UpmixPresence;

void upmix_presence_step (
    UpmixPresence *self, const UpmixBandPowers *powers, double hop_time);

/* Instruments pass for a voice now and then, so this alone proves none. The
 * evidence has to. */
static inline bool
upmix_presence_may_be_voice (const UpmixPresence *self)
{
  return self->hold > 0;
}
