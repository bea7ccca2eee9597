/* Uhle's centre scaling: a gain for each bin, by how much of it is common to
 * all channels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"
#include "base/stream.h"

/* As in UpmixConfig. Times are in seconds. */
typedef struct {
  UpmixMode mode;
  UpmixCurve curve;
  bool phase_compensation;
  float gain; /* of the centre in UPMIX_MODE_SCALE, as a factor */
  float dry;
  double impact, diffuseness;
  double time_constant; /* of the powers */
  double time_smoothing, frequency_smoothing; /* of the gains */
} UpmixCenterSettings;

typedef struct {
  int channels;
  size_t bins;
  double hop_time, bin_hertz;
  float *means; /* UPMIX_CENTER_MEANS (channels) for each bin */
  float *change; /* the result: each bin's gain less 1 */
} UpmixCenterGains;

/* Each channel's power and complex cross term, then the power of the channels'
 * sum, and the gain. */
#define UPMIX_CENTER_MEANS(channels) (3 * (channels) + 2)

/* Failure shows in the arena. */
static inline UpmixCenterGains
upmix_center_gains_new (
    UpmixStream *stream, const UpmixStft *stft, int channels)
{
  return (UpmixCenterGains){
    .channels = channels,
    .bins = stft->bins,
    .hop_time = stream->hop_time,
    .bin_hertz = stream->rate / (double) stft->size,
    .means = upmix_arena_floats (&stream->arena, UPMIX_UNTIL_END,
        UPMIX_CENTER_MEANS (channels) * stft->bins),
    .change =
        upmix_arena_floats (&stream->arena, UPMIX_UNTIL_DESTROY, stft->bins),
  };
}

/* Takes in a frame, and fills in `change`. */
typedef void UpmixCenterGainsKernel (UpmixCenterGains *self,
    const UpmixCenterSettings *settings, const UpmixSpectrum *spectra);
DECLARE_KERNEL (UpmixCenterGainsKernel, center_gains);
