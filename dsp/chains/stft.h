/* The stages into the frequency domain, and out of it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  int count;
  int channel[UPMIX_MAX_CHANNELS]; /* of the input, for each spectrum; or -1 for
                                      silence */
  /* Frames up to this long, in seconds, are zero-padded to twice the size. */
  double padded_frame_time;
} UpmixStftSettings;

/* Gives the spectra of some of the input's channels. */
extern const UpmixStageClass upmix_stft_stage;

/* Turns the wanted spectra into signals, and gives silence for the others. The
 * signals go on for a second hop, which lacks the next frame's share. It has no
 * settings. */
extern const UpmixStageClass upmix_inverse_stft_stage;
