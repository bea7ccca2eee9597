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
  double lfe_weight; /* of the input's LFE, which BS.1770 leaves out */
  bool lags; /* the first hop of output may not hold its input's sound yet */
} UpmixLevelSettings;

extern const UpmixStageClass upmix_level_stage;
