/* Settings that reach their new values in a line, without a click.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "glide.h"

#include <math.h>
#include <string.h>

#define GLIDE_TIME 0.02

bool
upmix_glide_step (
    UpmixGlide *glide, const Upmix *upmix, const float *goal, size_t count)
{
  size_t bytes = count * sizeof *goal;

  if (!glide->started) {
    memcpy (glide->goal, goal, bytes);
    memcpy (glide->to, goal, bytes);
    glide->started = upmix->valid > 0;
  }
  for (size_t i = 0; i < count; i++) {
    if (glide->goal[i] != goal[i]) {
      memcpy (glide->goal, goal, bytes);
      glide->hops_left = (int) ceil (GLIDE_TIME / upmix->hop_time);
      break;
    }
  }
  memcpy (glide->from, glide->to, bytes);
  /* A hop that a drain cuts short would leave the line unfinished. */
  if (glide->hops_left == 0 || upmix->valid < upmix->hop)
    return false;

  for (size_t i = 0; i < count; i++)
    glide->to[i] += (goal[i] - glide->to[i]) / (float) glide->hops_left;
  if (--glide->hops_left == 0)
    memcpy (glide->to, goal, bytes);
  return true;
}

static void
mix (const Upmix *upmix, const float *from, const float *to,
    const float *const *signals, int count, float *out, size_t frames)
{
  UpmixTerm terms[UPMIX_MAX_OUTPUTS];
  int used = 0;

  for (int i = 0; i < count; i++)
    if (from[i] != 0 || to[i] != 0)
      terms[used++] = (UpmixTerm){ signals[i], from[i], to[i] };
  upmix->kernels->mix (out, terms, used, frames);
}

void
upmix_glide_mix (const UpmixGlide *glide, const Upmix *upmix, size_t first,
    const float *const *signals, int count, float *out)
{
  mix (upmix, glide->from + first, glide->to + first, signals, count, out,
      upmix->hop);
}

void
upmix_glide_mix_ahead (const UpmixGlide *glide, const Upmix *upmix,
    size_t first, const float *const *signals, int count, float *out,
    size_t frames)
{
  mix (
      upmix, glide->to + first, glide->to + first, signals, count, out, frames);
}
