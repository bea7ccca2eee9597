/* Any number of signals through the STFT, which takes two at a time.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "processor.h"

/* An odd count is made even with a row that is of no interest. */
typedef struct {
  int inputs;
  int channel[UPMIX_MAX_INPUTS]; /* of the stream, for each input */
  UpmixSpectrum input[UPMIX_MAX_INPUTS];
  UpmixSpectrum output[UPMIX_MAX_OUTPUTS];
  float *signal[UPMIX_MAX_OUTPUTS]; /* the outputs, synthesized */
} UpmixPairs;

/* Sets up the STFT too. Failure shows in the arena. */
void upmix_pairs_init (UpmixPairs *pairs, Upmix *upmix, const int *channel,
    int inputs, int outputs);
void upmix_pairs_analyze (UpmixPairs *pairs, Upmix *upmix);
void upmix_pairs_synthesize (UpmixPairs *pairs, Upmix *upmix, int outputs);
/* Makes the output of an input's channel that synthesized signal, plus the
 * input at that gain. */
void upmix_pairs_add_input (
    UpmixPairs *pairs, Upmix *upmix, int index, float gain);

/* Where a speaker is among the channels of a mask, or -1. */
static inline int
upmix_channel_of (int speakers, int speaker)
{
  return speakers & speaker ? __builtin_popcount (speakers & (speaker - 1))
                            : -1;
}
