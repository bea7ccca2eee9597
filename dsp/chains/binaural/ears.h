/* The stage that plays the input's speakers to two ears.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/binaural/renderer.h"
#include "chains/stage.h"

typedef struct {
  UpmixChannelMap speakers; /* where the input's channels stand */
  bool equalize;
  float room;
} UpmixEarsSettings;

/* The first of its chain. Until it has a renderer, it folds down to stereo. */
extern const UpmixStageClass upmix_ears_stage;

/* Takes the renderer, which has the stream's format, and fades to it. Returns
 * one that it no longer needs, or NULL. */
UpmixRenderer *upmix_ears_swap (UpmixStage *stage, UpmixRenderer *renderer);
