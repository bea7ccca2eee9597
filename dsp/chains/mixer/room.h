/* The stage that makes a room for input that has none.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/wiring.h"
#include "chains/stage.h"

/* Its settings are the UpmixWiring. */
extern const UpmixStageClass upmix_room_stage;
