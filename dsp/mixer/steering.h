/* The two controls that set other controls: the dial, and the target for the
 * rear-to-front ratio.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/parts.h"
#include "mixer/stage.h"

typedef struct {
  double front, ambience, voice, input; /* mean energies */
  double offset; /* from the configured share of surround */
} UpmixSteering;

/* Replaces the settings that `envelopment` stands for. */
void upmix_envelopment_apply (UpmixConfig *config);

double upmix_steering_share (const UpmixSteering *steering, const Upmix *upmix);
/* Learns from this hop's parts and feeds. */
void upmix_steering_run (
    UpmixSteering *steering, const UpmixStage *stage, const UpmixParts *parts);
