/* Shares one surround pair between the sides and rears of 7.1.
 *
 * With d an all-pass copy of the surround s, the side gets (s + d) / 2 and
 * the rear (s - d) / 2. They add up to s in amplitude, which keeps the
 * fold-down, and in power at every frequency, which keeps the timbre. And
 * they are uncorrelated.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/spread.h"

#include <string.h>

/* The first stage is a plain delay, so that d has nothing of s itself. */
static const float gains[UPMIX_SPREAD_STAGES] = { 0, 0.5f, -0.5f };
static const double times[2][UPMIX_SPREAD_STAGES] = {
  { 0.0043, 0.0011, 0.0023 },
  { 0.0047, 0.0013, 0.0019 },
};

void
upmix_spread_init (UpmixSpread *spread, UpmixArena *arena, int rate)
{
  for (int side = 0; side < 2; side++)
    for (int i = 0; i < UPMIX_SPREAD_STAGES; i++)
      spread->line[side][i] = upmix_line_new (arena, times[side][i], rate);
}

void
upmix_spread_run (UpmixSpread *spread, float *const rears[2],
    float *const sides[2], size_t frames)
{
  for (int s = 0; s < 2; s++) {
    float *restrict rear = rears[s], *restrict side = sides[s];

    memcpy (side, rear, frames * sizeof *side);
    for (int i = 0; i < UPMIX_SPREAD_STAGES; i++)
      upmix_line_all_pass (spread->line[s][i], gains[i], side, frames);
    for (size_t i = 0; i < frames; i++) {
      side[i] = (rear[i] + side[i]) / 2;
      rear[i] -= side[i];
    }
  }
}
