/* Shares one surround pair between the sides and rears of 7.1.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/delay.h"

#define UPMIX_SPREAD_STAGES 3

typedef struct {
  UpmixLine line[2][UPMIX_SPREAD_STAGES];
} UpmixSpread;

void upmix_spread_init (UpmixSpread *spread, UpmixArena *arena, int rate);
/* Reads the rears, and writes both pairs. */
void upmix_spread_run (UpmixSpread *spread, float *const rears[2],
    float *const sides[2], size_t frames);
