/* Settings that reach their new values in a line, without a click.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "processor.h"

#define UPMIX_GLIDE_VALUES 96

/* State, to be kept in the arena. */
typedef struct {
  bool started;
  int hops_left;
  float goal[UPMIX_GLIDE_VALUES];
  float from[UPMIX_GLIDE_VALUES], to[UPMIX_GLIDE_VALUES]; /* of this hop */
} UpmixGlide;

/* Advances by a hop. The first values after a reset apply at once. Returns
 * whether they move in this hop. */
bool upmix_glide_step (
    UpmixGlide *glide, const Upmix *upmix, const float *goal, size_t count);

static inline bool
upmix_glide_is_used (const UpmixGlide *glide, size_t index)
{
  return glide->from[index] != 0 || glide->to[index] != 0
      || glide->goal[index] != 0;
}

/* Mixes signals by the gains from `first` on, leaving out those at zero. */
void upmix_glide_mix (const UpmixGlide *glide, const Upmix *upmix, size_t first,
    const float *const *signals, int count, float *out);
/* The same for some frames after the hop, at the gains with which it ends. */
void upmix_glide_mix_ahead (const UpmixGlide *glide, const Upmix *upmix,
    size_t first, const float *const *signals, int count, float *out,
    size_t frames);
