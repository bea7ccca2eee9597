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

#include <string.h>

typedef struct {
  UpmixPace pace;
  UpmixNetwork network;
  UpmixRow gains[VOICE_GAINS];
} UpmixGuide;

/* Failure shows in the arena. */
static inline void
upmix_guide_init (UpmixGuide *self, double hop_time, UpmixArena *arena)
{
  /* At the default frame, this runs in a little over half of the frames.
   * Without the onsets, more of a voice would reach the rears. */
  const UpmixPaceRule rule = { 2 * UPMIX_USUAL_HOP_TIME, .onset = 0.2f };

  self->pace = upmix_pace_new (rule, hop_time, arena);
  upmix_network_init (&self->network, &upmix_voice_model, arena, hop_time);
}

/* Takes in the observer's last frame, which has these features. */
static inline void
upmix_guide_run (UpmixGuide *self, UpmixCpu cpu, const UpmixObserver *observer,
    const UpmixRow features[VOICE_FEATURES])
{
  int frames = CALL_KERNEL (cpu, pace_step, &self->pace, observer);

  if (frames > 0) {
    memcpy (upmix_network_input (&self->network), features,
        VOICE_FEATURES * sizeof *features);
    CALL_KERNEL (cpu, voice_gains, &self->network, frames, self->gains);
  }
}
