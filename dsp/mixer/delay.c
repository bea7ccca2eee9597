/* Delay lines and all-pass filters, on blocks of any length.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/delay.h"

#include "units.h"

UpmixLine
upmix_line_new (UpmixArena *arena, double seconds, int rate)
{
  size_t length = (size_t) ceil (seconds * rate);

  return (UpmixLine){ length,
    upmix_arena_alloc (arena, UPMIX_SPAN_PROGRAM,
        sizeof (UpmixLineState) + length * sizeof (float)) };
}

void
upmix_line_all_pass (UpmixLine line, float gain, float *signal, size_t frames)
{
  while (frames > 0) {
    size_t position = line.state->position;
    size_t count = upmix_min_size (frames, line.length - position);
    float *restrict stored = line.state->samples + position;

    for (size_t i = 0; i < count; i++) {
      float fed = signal[i] + gain * stored[i];

      signal[i] = stored[i] - gain * fed;
      stored[i] = fed;
    }
    line.state->position = (position + count) % line.length;
    signal += count;
    frames -= count;
  }
}
