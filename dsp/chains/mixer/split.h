/* The stage that splits the input's spectra into those of the parts.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/wiring.h"
#include "chains/stage.h"
#include "split/method.h"

typedef struct {
  UpmixMethod method;
  UpmixMethodSettings tuning;
  bool uhle_center; /* in place of the method's, for left and right */
  bool with_primary; /* or else that part is never asked for */
  double low_pass; /* of their ambience in Hz, or 0 for none */
  float height; /* the most of the ambience that goes up */
  UpmixWiring wiring; /* derived by the chain */
} UpmixSplitSettings;

/* It takes the input's spectra of parts.h. It hands on a pointer to those of
 * left and right. */
extern const UpmixStageClass upmix_split_stage;
