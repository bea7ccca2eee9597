/* The stage that finds the voice in a stereo spectrum.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* The spectra after it, each left and then right. */
enum {
  UPMIX_SPECTRA_MIX = 0,
  UPMIX_SPECTRA_VOICE = UPMIX_SIDES,
};

/* It has no settings. Its `meta` is the UpmixFindings of finder.h. */
extern const UpmixStageClass upmix_voice_stage;
