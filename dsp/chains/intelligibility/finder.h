/* Finds the voice in a stereo spectrum, and tells whether there is one.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/voice/voice.h"

/* Of the network's recurrent layers that see the whole spectrum. */
#define UPMIX_FINDER_STATES 224

typedef struct {
  UpmixCpu cpu;
  UpmixObserver observer;
  UpmixVoice network;

  /* Of the last frame. */
  UpmixSplit split; /* with the voice */
  float states[UPMIX_FINDER_STATES];
  float odds; /* that there is a voice, as their logarithm */
} UpmixFinder;

/* Failure shows in the arena. */
void upmix_finder_init (
    UpmixFinder *self, UpmixStream *stream, UpmixStft *stft);
void upmix_finder_run (UpmixFinder *self, const UpmixSpectrum mix[2]);
