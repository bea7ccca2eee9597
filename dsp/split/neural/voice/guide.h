/* The voice's gains as the ambience's network is told them.
 *
 * It needs them less often than the voice itself does, and most streams do not
 * need the voice itself. So they come from a second instance of the network, at
 * a slower pace. That runs in either case, so that the ambience does not depend
 * on whether the voice is wanted.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/pace.h"
#include "split/neural/voice/voice.h"

typedef struct {
  UpmixPace pace;
  UpmixNetwork network;
  UpmixRow gains[VOICE_GAINS];
} UpmixGuide;

/* Failure shows in the arena. */
void upmix_guide_init (UpmixGuide *self, double hop_time, UpmixArena *arena);

/* Takes in the observer's last frame, which has these features. */
void upmix_guide_run (UpmixGuide *self, UpmixCpu cpu,
    const UpmixObserver *observer, const UpmixRow features[VOICE_FEATURES]);
