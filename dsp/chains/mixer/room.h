/* The stage that makes a room for input that has none.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/wiring.h"
#include "chains/stage.h"

typedef struct {
  UpmixWiring wiring;
  float
      removed_voice; /* the share that the matrix takes out, and so must this */
} UpmixRoomSettings;

extern const UpmixStageClass upmix_room_stage;
