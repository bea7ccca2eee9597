/* The LFE channel.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/filter.h"
#include "mixer/stage.h"

typedef struct {
  UpmixGlide glide;
  UpmixFilter low, high;
} UpmixBass;

void upmix_bass_run (UpmixBass *bass, UpmixStage *stage);
