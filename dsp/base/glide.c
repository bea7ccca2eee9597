/* Gains that ramp to their new values in about 20 ms, so as not to click.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/glide.h"

#include "base/signal.h"

#include <string.h>

#define GLIDE_TIME 0.02

struct UpmixGlideState {
  bool started;
  bool at_rest; /* the three kinds of gain are the same */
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

/* With no early exit, the loop is vectorized. */
static bool
are_equal (const float *a, const float *b, size_t count)
{
  int differences = 0;

  for (size_t i = 0; i < count; i++)
    differences += a[i] != b[i];
  return differences == 0;
}

bool
upmix_glide_step (UpmixGlide *glide, const float *target)
{
  UpmixGlideState *state = glide->state;
  size_t bytes = glide->count * sizeof *target;

  if (state->at_rest && are_equal (glide->target, target, glide->count))
    return false;
  if (!state->started) {
    memcpy (glide->target, target, bytes);
    memcpy (glide->to, target, bytes);
    state->started = glide->stream->valid > 0;
  }
  if (!are_equal (glide->target, target, glide->count)) {
    memcpy (glide->target, target, bytes);
    state->hops_left = (int) ceil (GLIDE_TIME / glide->stream->hop_time);
  }
  memcpy (glide->from, glide->to, bytes);
  state->at_rest = state->started && state->hops_left == 0;
  /* In a hop that a drain cuts short, a ramp would not reach its end. */
  if (state->hops_left == 0 || !upmix_stream_hop_is_whole (glide->stream))
    return true;

  for (size_t i = 0; i < glide->count; i++)
    glide->to[i] += (target[i] - glide->to[i]) / (float) state->hops_left;
  if (--state->hops_left == 0)
    memcpy (glide->to, target, bytes);
  return true;
}

/* Signals at a gain of 0 are not read, so they need not be valid. */
void
upmix_glide_mix (const UpmixGlide *glide, size_t first,
    const float *const *signals, int count, float *out)
{
  const float *from = glide->from + first, *to = glide->to + first;
  UpmixTerm terms[UPMIX_MAX_TERMS];
  int used = 0;

  for (int i = 0; i < count; i++)
    if (from[i] != 0 || to[i] != 0)
      terms[used++] = (UpmixTerm){ signals[i], from[i], to[i] };
  upmix_mix (glide->stream->cpu, out, terms, used, glide->stream->hop);
}
