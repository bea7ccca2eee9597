/* The first half of the mixer: from stereo to its parts, as signals.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "center/weights.h"
#include "methods/method.h"
#include "processor.h"

typedef enum {
  UPMIX_PART_LEFT, /* the input itself */
  UPMIX_PART_RIGHT,
  UPMIX_PART_AMBIENCE_LEFT,
  UPMIX_PART_AMBIENCE_RIGHT,
  UPMIX_PART_CENTER,
  UPMIX_PART_VOICE,
  UPMIX_PART_PRIMARY_LEFT,
  UPMIX_PART_PRIMARY_RIGHT,
  UPMIX_PARTS
} UpmixPart;

typedef struct {
  const UpmixSplitter *splitter;
  void *state;
  UpmixSplit split;
  float *synthesized[UPMIX_PARTS];
  bool running[UPMIX_PARTS];
  float *mid;
  UpmixCenterWeights uhle;
  UpmixConfig uhle_config;
  float *low_pass; /* a gain for each bin */
  double low_pass_hertz; /* or 0 */
  const float *signal[UPMIX_PARTS]; /* the result */
} UpmixParts;

void upmix_parts_init (UpmixParts *parts, Upmix *upmix);
void upmix_parts_update (UpmixParts *parts, const Upmix *upmix);
/* Only the wanted parts are worth reading afterwards. */
void upmix_parts_run (
    UpmixParts *parts, Upmix *upmix, const bool wanted[UPMIX_PARTS]);
