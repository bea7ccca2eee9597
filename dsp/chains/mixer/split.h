/* The stage that splits the spectra of left and right into those of the parts.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"
#include "split/method.h"

/* The spectra that it gives. */
enum {
  UPMIX_PART_AMBIENCE, /* left, and then right */
  UPMIX_PART_CENTER = UPMIX_PART_AMBIENCE + UPMIX_SIDES,
  /* If the method knows no voice, these three are the centre again. */
  UPMIX_PART_VOICE, /* left, and then right */
  UPMIX_PART_VOICE_CENTER = UPMIX_PART_VOICE + UPMIX_SIDES,
  UPMIX_PART_PRIMARY, /* left, and then right */
  UPMIX_PARTS = UPMIX_PART_PRIMARY + UPMIX_SIDES
};

typedef struct {
  UpmixMethod method;
  UpmixMethodSettings tuning;
  bool uhle_center; /* in place of the method's */
  bool with_primary; /* or else that part is never asked for */
  double low_pass; /* of the ambience in Hz, or 0 for none */
} UpmixSplitSettings;

extern const UpmixStageClass upmix_split_stage;
