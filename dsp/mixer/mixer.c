/* Mono or stereo to surround: the stages, in their order.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "glide.h"
#include "mixer/matrix.h"
#include "mixer/spread.h"

typedef struct {
  Upmix base;
  const UpmixRouting *routing;
  UpmixParts parts;
  UpmixMatrix matrix;
  UpmixGlide *glide;
  UpmixSpread spread;
  float *feed[UPMIX_FEEDS];
} Mixer;

static UpmixStatus
describe (const UpmixConfig *config, UpmixShape *shape)
{
  const UpmixRouting *routing = upmix_routing_of (config);

  shape->channels = routing->channels;
  shape->speakers = routing->speakers;
  return config->channels <= 2 ? UPMIX_OK : UPMIX_ERROR_CHANNELS;
}

static void
init (Upmix *upmix)
{
  Mixer *self = (Mixer *) upmix;
  UpmixArena *arena = &upmix->arena;

  self->routing = upmix_routing_of (&upmix->config);
  upmix_parts_init (&self->parts, upmix);
  self->glide =
      upmix_arena_alloc (arena, UPMIX_SPAN_PROGRAM, sizeof (UpmixGlide));
  upmix_spread_init (&self->spread, arena, upmix->config.rate);
  for (int feed = 0; feed < UPMIX_FEEDS; feed++)
    self->feed[feed] =
        upmix_arena_floats (arena, UPMIX_SPAN_SEGMENT, upmix->hop);
  for (int c = 0; c < self->routing->channels; c++)
    upmix->output[c] = self->feed[self->routing->feed[c]];
}

static void
update (Upmix *upmix)
{
  Mixer *self = (Mixer *) upmix;

  upmix_matrix_fill (self->matrix, &upmix->config);
}

static void
run (Upmix *upmix)
{
  Mixer *self = (Mixer *) upmix;
  bool wanted[UPMIX_PARTS] = { 0 };

  upmix_glide_step (
      self->glide, upmix, (float *) self->matrix, UPMIX_FEEDS * UPMIX_PARTS);
  for (int c = 0; c < self->routing->channels; c++)
    for (int part = 0; part < UPMIX_PARTS; part++)
      wanted[part] |= upmix_glide_is_used (
          self->glide, self->routing->feed[c] * UPMIX_PARTS + part);
  upmix_parts_run (&self->parts, upmix, wanted);
  for (int c = 0; c < self->routing->channels; c++) {
    UpmixFeed feed = self->routing->feed[c];

    upmix_glide_mix (self->glide, upmix, feed * UPMIX_PARTS, self->parts.signal,
        UPMIX_PARTS, self->feed[feed]);
  }
  if (upmix_routing_has (self->routing, UPMIX_FEED_SIDE_LEFT))
    upmix_spread_run (&self->spread, self->feed + UPMIX_FEED_SURROUND_LEFT,
        self->feed + UPMIX_FEED_SIDE_LEFT, upmix->valid);
}

const UpmixProcessor upmix_mixer = { sizeof (Mixer), describe, init, update,
  run };
