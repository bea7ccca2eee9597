/* Delay lines and all-pass filters, on blocks of any length.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "arena.h"

/* All zeros is an empty line. */
typedef struct {
  size_t position;
  float samples[];
} UpmixLineState;

typedef struct {
  size_t length;
  UpmixLineState *state;
} UpmixLine;

UpmixLine upmix_line_new (UpmixArena *arena, double seconds, int rate);

/* Schroeder's all-pass, (z^-length - gain) / (1 - gain z^-length), in place.
 * With a gain of 0 it is a plain delay. */
void upmix_line_all_pass (
    UpmixLine line, float gain, float *signal, size_t frames);

/* Gives the signal as it was `delay` frames ago, at most the line's length.
 * The line holds what came before it, until the signal is written too. */
void upmix_line_read (UpmixLine line, size_t delay, const float *signal,
    float *out, size_t frames);
void upmix_line_write (UpmixLine line, const float *signal, size_t frames);
