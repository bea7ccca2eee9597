/* The voice in the three fronts of surround input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/pair.h"

typedef struct UpmixDialogueState UpmixDialogueState;

typedef struct {
  UpmixSpectrum voice; /* the result, for the centre channel */
  UpmixPair pair;
  UpmixSpectrum scratch[2];
  UpmixDialogueState *state;
} UpmixDialogue;

/* Failure shows in the arena. */
void upmix_dialogue_init (
    UpmixDialogue *self, const UpmixPair *fronts, UpmixStream *stream);

/* Finds the voice in the centre channel, and by it corrects the one that
 * `fronts` has just found in left and right. */
void upmix_dialogue_run (
    UpmixDialogue *self, UpmixSpectrum center, UpmixSplit *fronts);
