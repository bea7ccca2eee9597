/* What the ambience's network sees of a frame. The training calls this same
 * code.
 *
 * Every feature is a ratio, and symmetric in left and right, so the result
 * depends neither on the level nor on which channel is which.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/ambience/directions.h"
#include "split/neural/ambience/model.h"
#include "split/neural/voice/model.h"

/* It starts as zeros. */
typedef struct {
  UpmixRow floor; /* the mean of power ^ 1/4, which peaks hardly move */
} UpmixAmbienceFeatures;

/* Those of the last frame of the observer and the directions. */
typedef void UpmixDescribeAmbience (UpmixAmbienceFeatures *self,
    const UpmixObserver *observer, const UpmixDirections *directions,
    const UpmixRow voice[VOICE_GAINS], UpmixRow features[AMBIENCE_FEATURES]);
DECLARE_KERNEL (UpmixDescribeAmbience, describe_ambience);
