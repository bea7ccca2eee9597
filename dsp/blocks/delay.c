/* Delay lines and all-pass filters, on blocks of any length.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/delay.h"

#include "base/units.h"

#include <string.h>

UpmixDelayLine
upmix_delay_line_new (UpmixArena *arena, double seconds, int rate)
{
  size_t length = (size_t) ceil (seconds * rate);

  return (UpmixDelayLine){ length,
    upmix_arena_alloc (arena, UPMIX_UNTIL_END_INHERITED,
        sizeof (UpmixDelayLineState) + length * sizeof (float)) };
}

void
upmix_delay_line_clear (UpmixDelayLine line)
{
  memset (line.state->samples, 0, line.length * sizeof (float));
}

void
upmix_delay_line_all_pass (
    UpmixDelayLine line, float gain, float *signal, size_t frames)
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

void
upmix_delay_line_read (UpmixDelayLine line, size_t delay, const float *signal,
    float *out, size_t frames)
{
  size_t start = (line.state->position + line.length - delay) % line.length;
  size_t stored = upmix_min_size (delay, frames);
  size_t unwrapped = upmix_min_size (stored, line.length - start);

  memcpy (out, line.state->samples + start, unwrapped * sizeof *out);
  memcpy (
      out + unwrapped, line.state->samples, (stored - unwrapped) * sizeof *out);
  memcpy (out + stored, signal, (frames - stored) * sizeof *out);
}

void
upmix_delay_line_write (UpmixDelayLine line, const float *signal, size_t frames)
{
  for (size_t done = 0, count; done < frames; done += count) {
    size_t position = line.state->position;

    count = upmix_min_size (frames - done, line.length - position);
    memcpy (
        line.state->samples + position, signal + done, count * sizeof *signal);
    line.state->position = (position + count) % line.length;
  }
}
