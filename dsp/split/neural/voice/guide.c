/* The voice's gains as the ambience's network is told them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/voice/guide.h"

#include <string.h>

void
upmix_guide_init (UpmixGuide *self, double hop_time, UpmixArena *arena)
{
  /* At the default frame, this runs in a little over half of the frames.
   * Without the onsets, more of a voice would reach the rears. */
  const UpmixPaceRule rule = { 2 * UPMIX_USUAL_HOP_TIME, .onset = 0.2f };

  self->pace = upmix_pace_new (rule, hop_time, arena);
  upmix_network_init (&self->network, &upmix_voice_model, arena, hop_time);
}

void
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
