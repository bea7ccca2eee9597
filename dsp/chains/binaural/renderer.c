/* Makes a head's filters for one stream, and runs them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/binaural/renderer.h"

#include "chains/binaural/reflections.h"

#include <string.h>

/* What is needed only while a renderer is made. */
typedef struct {
  UpmixArena arena;
  UpmixHead head; /* at the stream's rate */
  UpmixDesigner designer;
  UpmixEqualizer equalizer;
  UpmixResponses direct; /* of a speaker and of its twin */
  UpmixResponses reflections;
} Builder;

static UpmixPartitions
partition (UpmixRenderer *self, const UpmixResponses *pair)
{
  const float *const ears[] = { upmix_responses_at (pair, UPMIX_LEFT),
    upmix_responses_at (pair, UPMIX_RIGHT) };

  return upmix_convolver_partition (
      &self->convolver, &self->arena, ears, pair->length);
}

static void
add_paths (UpmixRenderer *self, Builder *builder, int channel, bool equalized,
    const UpmixResponses *direct)
{
  UpmixPaths *paths = &self->paths[channel][equalized];

  upmix_reflections_render (&builder->equalizer,
      &self->speakers.speaker[channel], equalized, direct,
      &builder->reflections);
  paths->direct = partition (self, direct);
  paths->reflections = partition (self, &builder->reflections);
}

static void
add_as_measured (UpmixRenderer *self, Builder *builder, int channel)
{
  const UpmixSpeaker *speaker = &self->speakers.speaker[channel];
  UpmixResponses measured = upmix_head_responses (&builder->head,
      upmix_point_towards (speaker->azimuth, speaker->elevation));
  UpmixResponses scaled = measured;

  scaled.samples = builder->direct.samples;
  for (size_t i = 0; i < UPMIX_SIDES * measured.length; i++)
    scaled.samples[i] = builder->equalizer.level * measured.samples[i];
  add_paths (self, builder, channel, false, &scaled);
}

/* Serves the speaker's twin as well, if that is the next channel. Returns the
 * number of channels that it has served. */
static int
add_equalized (UpmixRenderer *self, Builder *builder, int channel)
{
  const UpmixSpeaker *speaker = &self->speakers.speaker[channel];
  UpmixResponses twin = builder->direct;

  upmix_equalizer_run (&builder->equalizer, speaker, &builder->direct);
  add_paths (self, builder, channel, true, &builder->direct);
  if (channel + 1 == self->speakers.count || speaker[1].role != speaker->role
      || speaker[1].azimuth != -speaker->azimuth
      || speaker[1].elevation != speaker->elevation)
    return 1;
  twin.samples = upmix_responses_at (&twin, UPMIX_SIDES);
  add_paths (self, builder, channel + 1, true, &twin);
  return 2;
}

/* The LFE has no direction. Both ears get it as they would from the centre, at
 * its playback gain, and in time with the bass that the equalizer models. */
static void
add_lfe (UpmixRenderer *self, Builder *builder, int channel, bool equalized)
{
  UpmixResponses *pair = &builder->direct;
  size_t delay = equalized ? lround (builder->equalizer.onset * pair->rate) : 0;

  memset (pair->samples, 0, UPMIX_SIDES * pair->length * sizeof (float));
  for (int ear = 0; ear < UPMIX_SIDES; ear++)
    upmix_responses_at (pair, ear)[delay] =
        upmix_from_db (UPMIX_LFE_PLAYBACK_GAIN) * (float) M_SQRT1_2;
  self->paths[channel][equalized].direct = partition (self, pair);
}

static void
add_speakers (UpmixRenderer *self, Builder *builder)
{
  for (int c = 0, equalized = 0; c < self->speakers.count; c++) {
    if (self->speakers.speaker[c].role == UPMIX_ROLE_LFE) {
      add_lfe (self, builder, c, false);
      add_lfe (self, builder, c, true);
      continue;
    }
    add_as_measured (self, builder, c);
    if (c >= equalized)
      equalized = c + add_equalized (self, builder, c);
  }
}

/* Returns false if memory runs out. */
static bool
build (UpmixRenderer *self, Builder *builder)
{
  UpmixArena *arena = &builder->arena;
  UpmixResponses *responses = &builder->head.responses;
  int rate = self->format.rate;
  size_t longest;

  *responses = upmix_responses_resample (responses, arena, rate);
  builder->head.top = fmin (builder->head.top, UPMIX_HEAD_TOP * rate);
  builder->direct = upmix_responses_new (arena, rate, (size_t) 2 * UPMIX_SIDES,
      responses->length + lround (UPMIX_EQUALIZER_TAIL * rate));
  builder->reflections = upmix_responses_new (
      arena, rate, UPMIX_SIDES, lround (UPMIX_REFLECTIONS_TIME * rate));
  longest = builder->direct.length > builder->reflections.length
      ? builder->direct.length
      : builder->reflections.length;

  upmix_designer_init (&builder->designer, arena, rate, longest);
  upmix_equalizer_init (
      &builder->equalizer, &builder->designer, &builder->head);
  upmix_convolver_init (&self->convolver, &self->arena, self->format.cpu,
      self->format.hop, self->speakers.count, longest);
  if (arena->failed || self->arena.failed)
    return false;
  add_speakers (self, builder);
  return !self->arena.failed;
}

UpmixRenderer *
upmix_renderer_new (const UpmixHead *head, UpmixRendererFormat format)
{
  UpmixArena arena = { 0 };
  UpmixRenderer *self =
      upmix_arena_alloc (&arena, UPMIX_UNTIL_DESTROY, sizeof *self);
  Builder builder = { .head = *head };
  uint64_t saved;
  bool built;

  if (!self)
    return NULL;
  self->arena = arena;
  self->format = format;
  self->speakers = upmix_channel_map_of (format.speakers);
  saved = upmix_cpu_enter ();
  built = build (self, &builder);
  upmix_cpu_leave (saved);
  upmix_designer_clear (&builder.designer);
  upmix_arena_free (&builder.arena);
  if (built)
    return self;
  upmix_renderer_destroy (self);
  return NULL;
}

void
upmix_renderer_destroy (UpmixRenderer *renderer)
{
  UpmixArena arena;

  if (!renderer)
    return;
  upmix_convolver_clear (&renderer->convolver);
  arena = renderer->arena; /* a copy, since it holds the renderer too */
  upmix_arena_free (&arena);
}

void
upmix_renderer_run (UpmixRenderer *self, bool equalize, float room,
    float *const out[UPMIX_SIDES])
{
  for (int c = 0; c < self->speakers.count; c++) {
    const UpmixPaths *paths = &self->paths[c][equalize];
    float direct, reflected;

    upmix_reflections_gains (
        &self->speakers.speaker[c], room, &direct, &reflected);
    upmix_convolver_add (&self->convolver, c, &paths->direct, direct);
    upmix_convolver_add (&self->convolver, c, &paths->reflections, reflected);
  }
  upmix_convolver_read (&self->convolver, out);
}
