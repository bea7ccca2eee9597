/* Keeps left and right below the ceiling without changing the fold-down.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/limiter.h"

/* The longest forecast of the feeds that is of use, in frames. */
size_t upmix_fronts_horizon (const Upmix *upmix);
/* What is of use after this hop: that, or 0. */
size_t upmix_fronts_wanted_forecast (const UpmixStage *stage);

/* Whether the settings have left the fold-down of this hop exact. */
bool upmix_fronts_fold_down_to_input (const UpmixStage *stage);

/* The next two take the feeds from one cell before the hop. */

/* Plans the gain of the centre, or else of the surrounds, at which the fronts
 * stay below the ceiling when they get the rest. The feeds must go on for
 * `cells` cells, and so does the curve. Returns false if all of it is 1.
 * `deepest_cut` is raised to that of the hop. */
bool upmix_fronts_plan (UpmixGainState *state, const UpmixStage *stage,
    bool center, float ceiling, UpmixGainCurve curve, size_t cells,
    float *deepest_cut);

/* Hands back what is still too much in a hop, sample by sample. */
void upmix_fronts_trim (const UpmixStage *stage, float ceiling, size_t cell);
