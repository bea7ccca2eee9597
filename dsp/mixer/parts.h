/* The first half of the mixer: from stereo to its parts, as signals.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "methods/method.h"
#include "processor.h"

typedef enum {
  UPMIX_PART_LEFT, /* the input itself */
  UPMIX_PART_RIGHT,
  UPMIX_PART_AMBIENCE_LEFT,
  UPMIX_PART_AMBIENCE_RIGHT,
  UPMIX_PART_CENTER,
  UPMIX_PART_VOICE,
  UPMIX_PARTS
} UpmixPart;

typedef struct {
  const UpmixSplitter *splitter;
  void *state;
  UpmixSplit split;
  UpmixSpectrum silence;
  float *synthesized[UPMIX_PARTS];
  float *mid;
  const float *signal[UPMIX_PARTS]; /* the result */
} UpmixParts;

void upmix_parts_init (UpmixParts *parts, Upmix *upmix);
void upmix_parts_run (UpmixParts *parts, Upmix *upmix);
