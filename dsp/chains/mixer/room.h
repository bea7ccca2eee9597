/* The stage that makes a room for input that has none.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/wiring.h"
#include "chains/stage.h"

typedef struct {
  UpmixWiring wiring;
  /* The share that the matrix takes out, and so must the room. */
  float removed_voice;
} UpmixRoomSettings;

extern const UpmixStageClass upmix_room_stage;
