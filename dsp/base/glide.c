/* Gains that ramp to their new values in about 20 ms, so as not to click.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/glide.h"

#include "base/signal.h"

#include <string.h>

#define GLIDE_TIME 0.02

struct UpmixGlideState {
  bool started;
  int hops_left;
  float gains[]; /* target, from and to */
};

void
upmix_glide_init (UpmixGlide *glide, UpmixStream *stream,
    UpmixLifetime lifetime, size_t count)
{
  UpmixGlideState *state = upmix_arena_alloc (
      &stream->arena, lifetime, sizeof *state + 3 * count * sizeof (float));

  if (state)
    *glide = (UpmixGlide){ stream, count, state, state->gains,
      state->gains + count, state->gains + 2 * count };
}

void
upmix_glide_step (UpmixGlide *glide, const float *target)
{
  UpmixGlideState *state = glide->state;
  size_t bytes = glide->count * sizeof *target;
  int changes = 0;

  if (!state->started) {
    memcpy (glide->target, target, bytes);
    memcpy (glide->to, target, bytes);
    state->started = glide->stream->valid > 0;
  }
  for (size_t i = 0; i < glide->count; i++)
    changes += glide->target[i] != target[i];
  if (changes > 0) {
    memcpy (glide->target, target, bytes);
    state->hops_left = (int) ceil (GLIDE_TIME / glide->stream->hop_time);
  }
  memcpy (glide->from, glide->to, bytes);
  /* In a hop that a drain cuts short, a ramp would not reach its end. */
  if (state->hops_left == 0 || !upmix_stream_hop_is_whole (glide->stream))
    return;

  for (size_t i = 0; i < glide->count; i++)
    glide->to[i] += (target[i] - glide->to[i]) / (float) state->hops_left;
  if (--state->hops_left == 0)
    memcpy (glide->to, target, bytes);
}

/* Signals at a gain of 0 are not read, so they need not be valid. */
static void
mix (UpmixCpu cpu, const float *from, const float *to,
    const float *const *signals, int count, float *out, size_t frames)
{
  UpmixTerm terms[UPMIX_MAX_TERMS];
  int used = 0;

  for (int i = 0; i < count; i++)
    if (from[i] != 0 || to[i] != 0)
      terms[used++] = (UpmixTerm){ signals[i], from[i], to[i] };
  upmix_mix (cpu, out, terms, used, frames);
}

void
upmix_glide_mix (const UpmixGlide *glide, size_t first,
    const float *const *signals, int count, float *out)
{
  mix (glide->stream->cpu, glide->from + first, glide->to + first, signals,
      count, out, glide->stream->hop);
}

void
upmix_glide_mix_ahead (const UpmixGlide *glide, size_t first,
    const float *const *signals, int count, float *out, size_t frames)
{
  mix (glide->stream->cpu, glide->to + first, glide->to + first, signals, count,
      out, frames);
}
