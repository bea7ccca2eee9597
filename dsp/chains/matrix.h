/* The stage that mixes the input and the synthesized signals into the output's
 * channels.
 *
 * The input comes straight from the stream, and has not been through the STFT.
 * So whatever a chain leaves in its place comes out exactly as it went in.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  UpmixChannelMap speakers; /* of the output */
  UpmixMatrix matrix;
  /* When a new Upmix continues from an old one, glide from the old gains. */
  bool inherits_gains;
} UpmixMatrixSettings;

extern const UpmixStageClass upmix_matrix_stage;
