/* The onsets of notes, and the tempo at which they recur.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/intelligibility/mel.h"

/* Enough hops for the slowest beat, at the shortest hop. */
#define UPMIX_RHYTHM_LAGS 80

/* State, to be kept in the arena. */
typedef struct {
  bool started;
  float levels[UPMIX_MEL_BANDS]; /* of the frame before */
  float flux[3], mean_flux; /* the latest first */
  float pulses[UPMIX_RHYTHM_LAGS]; /* the flux, smoothed and less its mean */
  float correlation[UPMIX_RHYTHM_LAGS];
} UpmixRhythm;

/* Takes a frame's levels in dB. Returns whether a note began in the frame
 * before. */
bool upmix_rhythm_step (
    UpmixRhythm *self, const float levels[UPMIX_MEL_BANDS], double hop_time);

/* How likely each lag is for a beat, before anything has been heard. */
void upmix_rhythm_prior (float prior[UPMIX_RHYTHM_LAGS], double hop_time);
/* Of the last seconds, in beats a minute. */
float upmix_rhythm_tempo (const UpmixRhythm *self,
    const float prior[UPMIX_RHYTHM_LAGS], double hop_time);
