/* The ambience and the centre within a stereo spectrum.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "nn/network.h"
#include "split/method.h"
#include "split/neural/ambience/features.h"
#include "split/neural/pace.h"

/* With frames of 1024 or more at 48 kHz, the slow layers run in each. */
#define AMBIENCE_PACE ((UpmixPaceRule){ 0.015, .onset = 0.3f })

typedef struct {
  UpmixAmbienceFeatures *features;
  UpmixNetwork network;
  UpmixPace pace; /* of its slow layers */
  UpmixDirections directions;
} UpmixAmbience;

/* Failure shows in the arena. */
typedef void UpmixAmbienceInit (
    UpmixAmbience *self, const UpmixSplit *split, UpmixArena *arena);
DECLARE_KERNEL (UpmixAmbienceInit, ambience_init);

/* Leaves those of the observer's last frame in the split. */
typedef void UpmixExtractAmbience (UpmixAmbience *self,
    const UpmixObserver *observer, const UpmixRow voice[VOICE_GAINS],
    UpmixSplit *split);
DECLARE_KERNEL (UpmixExtractAmbience, extract_ambience);
