/* The stage that gives the spectra of the input's stereo fold-down.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* It has no settings. Mono, and channels without positions beyond two, count on
 * both sides. */
extern const UpmixStageClass upmix_fold_stage;
