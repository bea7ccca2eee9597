/* The voice, spoken or sung, within a stereo spectrum.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "nn/network.h"
#include "split/method.h"
#include "split/neural/voice/features.h"

typedef struct {
  UpmixVoiceFeatures *features;
  UpmixNetwork network;
  UpmixRow gains[VOICE_GAINS]; /* of the last frame */
} UpmixVoice;

/* Failure shows in the arena. */
static inline void
upmix_voice_init (UpmixVoice *self, double hop_time, UpmixArena *arena)
{
  self->features =
      upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof *self->features);
  upmix_network_init (&self->network, &upmix_voice_model, arena, hop_time);
}

/* Runs an instance of the network, whose input has been filled in, so many
 * frames after its last run. */
typedef void UpmixVoiceGains (
    const UpmixNetwork *network, int frames, UpmixRow gains[VOICE_GAINS]);
DECLARE_KERNEL (UpmixVoiceGains, voice_gains);

/* Finds the gains for the observer's last frame. */
typedef void UpmixFindVoice (UpmixVoice *self, const UpmixObserver *observer);
DECLARE_KERNEL (UpmixFindVoice, find_voice);

/* Applies them, and leaves the voice and its centre in the split. */
typedef void UpmixExtractVoice (
    const UpmixVoice *self, const UpmixObserver *observer, UpmixSplit *split);
DECLARE_KERNEL (UpmixExtractVoice, extract_voice);
