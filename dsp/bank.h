/* Some of a stream's channels through the STFT, and some signals back.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "processor.h"

typedef struct {
  int inputs;
  int channel[UPMIX_MAX_INPUTS]; /* of the stream, for each input */
  UpmixSpectrum input[UPMIX_MAX_INPUTS];
  UpmixSpectrum output; /* of one signal at a time */
  float *signal[UPMIX_MAX_OUTPUTS];
} UpmixBank;

/* Sets up the STFT too. Failure shows in the arena. */
void upmix_bank_init (
    UpmixBank *bank, Upmix *upmix, const int *channel, int inputs, int signals);
void upmix_bank_analyze (UpmixBank *bank, Upmix *upmix);
/* Turns `output` into a signal. At a seam it follows `reference`, or fades. */
float *upmix_bank_synthesize (
    UpmixBank *bank, Upmix *upmix, int index, const float *reference);
/* Gives out, in an input's channel, `output` plus that input at a gain. */
void upmix_bank_add_to_input (
    UpmixBank *bank, Upmix *upmix, int index, float gain);

/* Where a speaker is among the channels of a mask, or -1. */
static inline int
upmix_channel_of (int speakers, int speaker)
{
  return speakers & speaker ? __builtin_popcount (speakers & (speaker - 1))
                            : -1;
}
