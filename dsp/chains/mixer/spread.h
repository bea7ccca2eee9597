/* The stage that shares the first pair of surrounds with a second pair.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* It has no settings. */
extern const UpmixStageClass upmix_spread_stage;
