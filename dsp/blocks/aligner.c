/* Undoes a steady delay or an inversion between left and right.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/aligner.h"

#include <string.h>

#define FADE_TIME 0.02 /* in seconds */
#define HOPS 3

void
upmix_aligner_init (UpmixAligner *self, UpmixStream *stream, size_t lookahead)
{
  UpmixArena *arena = &stream->arena;
  size_t spare;

  upmix_skew_finder_init (&self->finder, arena, stream->cpu, stream->rate);
  /* The sinc gets at most half of this, and the fade at a seam the rest. */
  spare = lookahead - self->finder.correlator.longest;
  self->lookahead = lookahead;
  self->reach = upmix_min_size (UPMIX_ALIGNER_REACH, spare / 2);
  self->fade = (size_t) (FADE_TIME * stream->rate);
  self->state =
      upmix_arena_alloc (arena, UPMIX_UNTIL_SEAM, sizeof *self->state);
  self->undone =
      upmix_arena_alloc (arena, UPMIX_UNTIL_RESET, sizeof *self->undone);
  for (int c = 0; c < 2; c++)
    self->aligned[c] =
        upmix_arena_floats (arena, UPMIX_UNTIL_SEAM, HOPS * stream->hop);
  self->raw = upmix_arena_floats (
      arena, UPMIX_UNTIL_DESTROY, stream->hop + 2 * self->reach);
  self->faded = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, stream->hop);
}

void
upmix_aligner_clear (UpmixAligner *self)
{
  upmix_skew_finder_clear (&self->finder);
}

/* A sinc under Blackman's window, with a gain of 1 at 0 Hz. With the full reach
 * its error is 70 dB down up to 0.9 of the Nyquist frequency. */
static void
set_shift (UpmixShift *shift, UpmixSkew skew, size_t reach)
{
  double fraction = fabs (skew.lag) - floor (fabs (skew.lag)), sum = 0;

  shift->skew = skew;
  if (fraction == 0)
    return;
  for (size_t k = 0; k < 2 * reach; k++) {
    double x = M_PI * ((double) k + 1 - (double) reach - fraction);
    double c = cos (x / (double) reach);

    shift->taps[k] = (float) (sin (x) / x * (0.34 + c * (0.5 + 0.16 * c)));
    sum += shift->taps[k];
  }
  for (size_t k = 0; k < 2 * reach; k++)
    shift->taps[k] /= (float) sum;
}

/* One channel's input, seen from the start of the next hop. */
typedef struct {
  int channel;
  const float *ring;
  size_t length;
  uint64_t position;
} Source;

/* Copies from `ahead` frames after the start of the hop, less `behind`. */
static void
gather (float *out, const Source *source, size_t ahead, size_t behind,
    size_t frames)
{
  size_t start =
      (source->position + source->length + ahead - behind) % source->length;
  size_t first = upmix_min_size (frames, source->length - start);

  memcpy (out, source->ring + start, first * sizeof *out);
  memcpy (out + first, source->ring, (frames - first) * sizeof *out);
}

/* By how many frames a skew has this channel advanced. */
static double
advance_of (UpmixSkew skew, int channel)
{
  return fmax (channel == 1 ? skew.lag : -skew.lag, 0);
}

static bool
is_flipped (UpmixSkew skew, int channel)
{
  return skew.inverted && channel == 1;
}

static void
render (const UpmixAligner *self, const UpmixStream *stream,
    const Source *source, const UpmixShift *shift, float *out)
{
  double advance = advance_of (shift->skew, source->channel);
  size_t whole = (size_t) advance, hop = stream->hop;

  if ((double) whole == advance) {
    gather (out, source, whole, 0, hop);
  } else {
    gather (
        self->raw, source, whole, self->reach - 1, hop + 2 * self->reach - 1);
    CALL_KERNEL (stream->cpu, fir, out, self->raw, shift->taps,
        2 * (int) self->reach, hop);
  }
  if (is_flipped (shift->skew, source->channel))
    for (size_t i = 0; i < hop; i++)
      out[i] = -out[i];
}

/* Fades `out` against `other`, which has all the weight at a `distance` of
 * `length` or more, and none at 0. The distance changes by `step` a frame.
 * Samples that are equal in both stay exactly so. */
static void
crossfade (float *out, const float *other, size_t frames, int64_t distance,
    int step, size_t length)
{
  for (size_t i = 0; i < frames; i++, distance += step) {
    float x = upmix_clamp ((float) distance / (float) length, 0, 1);

    if (x == 1)
      out[i] = other[i];
    else if (x > 0 && other[i] != out[i])
      out[i] += (other[i] - out[i]) * (x * x * (3 - 2 * x));
  }
}

/* What follows a seam has not come yet, and may not be aligned. So the channel
 * returns to the input as it is, from where the look-ahead meets the seam to
 * where the shift would reach beyond it. */
static void
fade_before_seam (const UpmixAligner *self, const UpmixStream *stream,
    const Source *source, float *out)
{
  double advance = fmax (advance_of (self->state->to.skew, source->channel),
      advance_of (self->state->from.skew, source->channel));
  int64_t start = (int64_t) stream->consumed - (int64_t) self->lookahead;

  gather (self->faded, source, 0, 0, stream->hop);
  crossfade (out, self->faded, stream->hop, (int64_t) source->position - start,
      1, self->lookahead - (size_t) advance - self->reach);
}

/* Gives the finder what has come in, and none of a drain's padding. */
static void
search (UpmixAligner *self, const UpmixStream *stream, float *const *rings,
    size_t length)
{
  uint64_t *seen = &self->state->seen;

  while (*seen < stream->consumed) {
    size_t start = *seen % length;
    size_t frames = upmix_min_size (stream->consumed - *seen, length - start);

    upmix_skew_finder_feed (
        &self->finder, rings[0] + start, rings[1] + start, frames);
    *seen += frames;
  }
}

/* Starts a crossfade to what was found, unless one is under way. */
static void
retarget (UpmixAligner *self, bool keeps_polarity)
{
  UpmixAlignerState *state = self->state;
  UpmixSkew skew = self->finder.state->found;

  skew.inverted = skew.inverted && !keeps_polarity;
  if (state->fading > 0
      || (skew.lag == state->to.skew.lag
          && skew.inverted == state->to.skew.inverted))
    return;
  state->from = state->to;
  set_shift (&state->to, skew, self->reach);
  state->fading = self->fade;
}

void
upmix_aligner_run (UpmixAligner *self, UpmixStream *stream, float *const *rings,
    size_t length, UpmixAlignerOptions options)
{
  UpmixAlignerState *state = self->state;
  size_t hop = stream->hop;
  uint64_t position = (uint64_t) (stream->start + (int64_t) hop);
  size_t slot = position / hop % HOPS;

  search (self, stream, rings, length);
  /* The fade before a seam depends on the correction, which thus has to stay
   * once that fade has begun. */
  if (position + self->lookahead <= stream->consumed || position == 0)
    retarget (self, options.keeps_polarity);
  *self->undone = state->to.skew;

  for (int c = 0; c < 2; c++) {
    Source source = { c, rings[c], length, position };
    float *out = self->aligned[c] + slot * hop;

    render (self, stream, &source, &state->to, out);
    if (state->fading > 0) {
      render (self, stream, &source, &state->from, self->faded);
      crossfade (
          out, self->faded, hop, (int64_t) state->fading, -1, self->fade);
    }
    if (options.seam_ahead)
      fade_before_seam (self, stream, &source, out);
    stream->previous[c] = self->aligned[c] + (slot + 1) % HOPS * hop;
    stream->current[c] = self->aligned[c] + (slot + 2) % HOPS * hop;
    stream->next[c] = out;
  }
  state->fading -= upmix_min_size (state->fading, hop);
}
