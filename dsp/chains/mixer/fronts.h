/* Keeps left and right below the ceiling without changing the fold-down.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/limiter.h"
#include "layout/speakers.h"

typedef struct {
  const UpmixStream *stream;
  const UpmixChannelMap *speakers;
  /* Scratch: the centre's part in the fold-down, and that of one side's
   * surrounds and heights. */
  float *center, *ambient;
} UpmixFronts;

/* `frames` is the longest curve of gains. Failure shows in the arena. */
void upmix_fronts_init (UpmixFronts *self, UpmixStream *stream,
    const UpmixChannelMap *speakers, size_t frames);

/* For how many frames after this hop the signals have to be known. */
size_t upmix_fronts_wanted_forecast (const UpmixStream *stream, float ceiling);

/* In the rest, `signals` has the current hop of each speaker. */

/* Whether the settings have left the fold-down of this hop exact. */
bool upmix_fronts_fold_down_to_input (UpmixFronts *self, float *const *signals);

/* Finds the gain of the centre, or of UPMIX_ROLES_AMBIENT, at which the fronts
 * stay below the ceiling when they get the rest. The curve starts one segment
 * before the hop, and has this many segments. Returns false if all of it is 1.
 * `deepest_cut` is raised to that of the hop. */
bool upmix_fronts_find_gains (UpmixFronts *self, float *const *signals,
    UpmixRole roles, float ceiling, UpmixGainState *state, UpmixGainCurve curve,
    size_t segments, float *deepest_cut);

/* Hands back what is still too much, sample by sample, for a hop's length from
 * `lag` frames before the hop. */
void upmix_fronts_trim (
    const UpmixFronts *self, float *const *signals, float ceiling, size_t lag);
