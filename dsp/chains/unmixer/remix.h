/* The stage that mixes the sources anew.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* The gains are factors. */
typedef struct {
  UpmixUnmixOutput output;
  int objects; /* that have a stem */
  float bed_gain, objects_gain, object_gain[UPMIX_MAX_OBJECTS];
} UpmixRemixSettings;

/* It takes UpmixSources from the bus. For stems it gives the spectrum of the
 * bed and then of each object. Otherwise it gives, for each channel of the
 * ring, what has to be added to upmix_remix_input_gain() times that channel. */
extern const UpmixStageClass upmix_remix_stage;

static inline float
upmix_remix_input_gain (UpmixUnmixOutput output)
{
  return output == UPMIX_UNMIX_COMMON ? 0 : 1;
}
