/* The stage that holds the output at the loudness of the input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  bool match;
  /* Any number. When it changes, the loudness is measured afresh, so that the
   * gain quickly follows a large step in the other settings. */
  int restart_key;
  bool surround; /* all of the input counts, and not only left and right */
} UpmixLevelSettings;

extern const UpmixStageClass upmix_level_stage;
