/* Plays a loop at another speed, and with more or less bass. Each example needs
 * that, and NumPy would take longer over it than the network takes to learn.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "training/export.h"

#include <stddef.h>

#define MOST_CHANNELS 8

typedef struct {
  size_t channels, length; /* of the loop and of the result */
  double start, speed;
  /* The result is x + bass * y, where y += step * (x - y). */
  float bass, step;
} Replay;

EXPORT int upmix_training_replay (
    const Replay *replay, const float *loop, float *result);

int
upmix_training_replay (const Replay *replay, const float *loop, float *result)
{
  const Replay r = *replay;
  const ptrdiff_t length = (ptrdiff_t) r.length;
  float low[MOST_CHANNELS] = { 0 };
  double time = r.start;

  for (size_t i = 0; i < r.length; i++) {
    ptrdiff_t at = (ptrdiff_t) time, before = (at > 0 ? at : length) - 1;
    ptrdiff_t next = at + 1 < length ? at + 1 : 0;
    ptrdiff_t after = next + 1 < length ? next + 1 : 0;
    /* Catmull and Rom's cubic. */
    float t = (float) (time - (double) at), u = 1 - t;
    float of_before = -0.5f * t * u * u, of_after = -0.5f * t * t * u;
    float of_at = u - 2 * of_before + of_after;
    float of_next = t - 2 * of_after + of_before;

    for (size_t c = 0; c < r.channels && c < MOST_CHANNELS; c++) {
      const float *in = loop + c * r.length;
      float x = (of_before * in[before] + of_at * in[at])
          + (of_next * in[next] + of_after * in[after]);

      low[c] = (1 - r.step) * low[c] + r.step * x;
      result[c * r.length + i] = x + r.bass * low[c];
    }
    time += r.speed;
    if (time >= (double) length)
      time -= (double) length;
  }
  return 1;
}
