/* What the voice's network sees of a frame. The training calls this same code.
 *
 * Every feature is a ratio, and symmetric in left and right, so the result
 * depends neither on the level nor on which channel is which.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/observer.h"
#include "split/neural/voice/model.h"

/* It starts as zeros. */
typedef struct {
  UpmixRow last_mid;
  UpmixRow mid, side; /* means of the square roots, which peaks move less */
} UpmixVoiceFeatures;

/* Those of the observer's last frame. */
typedef void UpmixDescribeVoice (UpmixVoiceFeatures *self,
    const UpmixObserver *observer, UpmixRow features[VOICE_FEATURES]);
DECLARE_KERNEL (UpmixDescribeVoice, describe_voice);
