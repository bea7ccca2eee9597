/* The bands in which the voice stands clear of all else.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/intelligibility/mel.h"

/* Powers by band. */
typedef struct {
  float mix[UPMIX_MEL_BANDS], voice[UPMIX_MEL_BANDS], rest[UPMIX_MEL_BANDS];
} UpmixBandPowers;

/* Takes a frame into the running `means`, and returns the share of the bands
 * that are glimpses. In those, the frame's voice is above `floor`. */
float upmix_glimpses_step (UpmixBandPowers *means,
    const UpmixBandPowers *powers, float floor, double hop_time);
