/* Picks the frames in which slow work is done: each in which a sound sets in,
 * and otherwise one in each interval.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/observer.h"

typedef struct {
  double interval; /* in seconds; it is rounded to whole hops */
  /* A sound has set in if the magnitudes have risen by this share of their sum
   * since the work was last done. */
  float onset;
} UpmixPaceRule;

typedef struct {
  float magnitudes[UPMIX_GROUPS]; /* when the work was last done */
  int frames; /* since then */
} UpmixPaceState;

typedef struct {
  int longest; /* in frames */
  float onset;
  UpmixPaceState *state;
} UpmixPace;

/* Failure shows in the arena. */
static inline UpmixPace
upmix_pace_new (UpmixPaceRule rule, double hop_time, UpmixArena *arena)
{
  return (UpmixPace){ (int) lround (rule.interval / hop_time), rule.onset,
    upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof (UpmixPaceState)) };
}

/* If the work is due in the observer's last frame, as it is in a stream's
 * first, this returns how many frames ago it was last done. Otherwise it
 * returns 0. */
typedef int UpmixPaceStep (
    const UpmixPace *self, const UpmixObserver *observer);
DECLARE_KERNEL (UpmixPaceStep, pace_step);
