/* Gains that ramp to their new values in about 20 ms, so as not to click.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stream.h"

typedef struct UpmixGlideState UpmixGlideState;

typedef struct {
  const UpmixStream *stream;
  size_t count;
  UpmixGlideState *state;
  float *target;
  float *from, *to; /* the gains at the start and the end of the current hop */
} UpmixGlide;

/* Failure shows in the arena. */
void upmix_glide_init (UpmixGlide *glide, UpmixStream *stream,
    UpmixLifetime lifetime, size_t count);

/* Advances by a hop. A stream starts at its first targets, with no ramp.
 * Returns false if all is as it was in the hop before. */
bool upmix_glide_step (UpmixGlide *glide, const float *target);

/* False if that gain is 0, and is staying there. */
static inline bool
upmix_glide_is_used (const UpmixGlide *glide, size_t index)
{
  return glide->from[index] != 0 || glide->to[index] != 0
      || glide->target[index] != 0;
}

/* Mixes the current hop of some signals, by the gains from `first` on. */
void upmix_glide_mix (const UpmixGlide *glide, size_t first,
    const float *const *signals, int count, float *out);
