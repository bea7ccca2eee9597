/* Uhle's weights: how much of each bin is common to all channels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "stft.h"

struct UpmixCenterWeights {
  int channels;
  size_t bins;
  double hop_time, bin_hertz;
  float *memory; /* UPMIX_CENTER_ROWS (channels) rows of bins */
  float *change; /* the result: the weight less 1 */
};

/* Each channel's power and cross term, the sum's power, and the weight. */
#define UPMIX_CENTER_ROWS(channels) (3 * (channels) + 2)

/* Failure shows in the arena. */
static inline UpmixCenterWeights
upmix_center_weights_new (
    const UpmixStft *stft, UpmixArena *arena, int channels, int rate)
{
  return (UpmixCenterWeights){ channels, stft->bins, (double) stft->hop / rate,
    rate / (double) stft->size,
    upmix_arena_floats (
        arena, UPMIX_SPAN_STREAM, UPMIX_CENTER_ROWS (channels) * stft->bins),
    upmix_arena_floats (arena, UPMIX_SPAN_TABLE, stft->bins) };
}
