/* Finds the voice in a stereo spectrum, and tells whether there is one.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/voice/voice.h"

/* Of the network's recurrent layers that see the whole spectrum. */
#define UPMIX_FINDER_STATES 224

/* What a frame tells beside its voice. */
typedef struct {
  float odds; /* that there is a voice, as their logarithm */
  bool level_fell; /* so far that the past is no measure for what follows */
} UpmixFindings;

typedef struct {
  UpmixCpu cpu;
  double *quiet_time; /* for which the sound has been far below its mean */
  UpmixObserver observer;
  UpmixVoice network;

  /* Of the last frame. */
  UpmixSplit split; /* with the voice */
  float states[UPMIX_FINDER_STATES];
  UpmixFindings findings;
} UpmixFinder;

/* Failure shows in the arena. */
void upmix_finder_init (
    UpmixFinder *self, UpmixStream *stream, UpmixStft *stft);
void upmix_finder_run (UpmixFinder *self, const UpmixSpectrum mix[2]);
