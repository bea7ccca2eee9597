/* Delay lines and all-pass filters, on blocks of any length.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"

/* All zeros is an empty line. */
typedef struct {
  size_t position;
  float samples[];
} UpmixDelayLineState;

typedef struct {
  size_t length;
  UpmixDelayLineState *state;
} UpmixDelayLine;

UpmixDelayLine upmix_delay_line_new (
    UpmixArena *arena, double seconds, int rate);

void upmix_delay_line_clear (UpmixDelayLine line);

/* Schroeder's all-pass, (z^-length - gain) / (1 - gain z^-length), in place.
 * With a gain of 0 it is a plain delay. */
void upmix_delay_line_all_pass (
    UpmixDelayLine line, float gain, float *signal, size_t frames);

/* Delays a block by at most the line's length. The line must hold what came
 * before the block, so a block is read first and written afterwards. */
void upmix_delay_line_read (UpmixDelayLine line, size_t delay,
    const float *signal, float *out, size_t frames);
void upmix_delay_line_write (
    UpmixDelayLine line, const float *signal, size_t frames);
