/* How much of each part each speaker gets.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/desk.h"

/* As in UpmixConfig, but the gains are factors. */
typedef struct {
  UpmixOutput output;
  bool voice_in_center; /* in place of all centred sound */
  bool decodes; /* matrix-encoded surrounds */
  float surround, center, wrap, fill;
  float ambience_gain, dialogue_gain;
  UpmixSpeakerGains gains;

  /* Derived by the chain. */
  UpmixWiring wiring;
  /* How far left and right are upmixed as stereo is, from 0 to 1. The front of
   * real surround stays in front. */
  float upmix;
  float held_down; /* the share of the heights that the steering keeps below */
} UpmixPlacement;

/* The placement while the detector gives the upmix this share, which is NULL
 * where there is no detector. */
static inline UpmixPlacement
upmix_placement_detected (const UpmixPlacement *placement, const float *share)
{
  UpmixPlacement now = *placement;

  now.upmix = share ? fmaxf (now.upmix, *share) : now.upmix;
  return now;
}

/* The matrix's signals are those of parts.h. */
void upmix_placement_fill_matrix (
    const UpmixPlacement *placement, UpmixMatrix *matrix);
/* Of what that matrix gives, the voice alone. */
void upmix_placement_fill_voice (
    const UpmixPlacement *placement, UpmixMatrix *matrix);
