/* The life of an Upmix, from its configuration to its end.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "config.h"
#include "cpu.h"
#include "exact.h"

#include <string.h>

static const UpmixProcessor *const processors[] = {
  [UPMIX_KIND_MIXER] = &upmix_mixer,
  [UPMIX_KIND_SCALER] = &upmix_scaler,
  [UPMIX_KIND_UNMIXER] = &upmix_unmixer,
};

UpmixStatus
upmix_config_shape (const UpmixConfig *config, UpmixShape *shape)
{
  UpmixConfig complete;
  UpmixStatus status;

  if (upmix_config_fault (config))
    return UPMIX_ERROR_SETTING;
  complete = upmix_config_complete (config);
  if (complete.speakers
      && __builtin_popcount (complete.speakers) != complete.channels)
    return UPMIX_ERROR_CHANNELS;

  *shape = (UpmixShape){
    .frame_size = upmix_stft_frame_size (complete.frame_size, complete.rate),
  };
  status = processors[complete.kind]->describe (&complete, shape);
  shape->latency += shape->frame_size - 1;
  return status;
}

UpmixStatus
upmix_create (const UpmixConfig *config, Upmix **result)
{
  UpmixArena arena = { 0 };
  UpmixShape shape;
  UpmixStatus status = upmix_config_shape (config, &shape);
  Upmix *upmix;

  *result = NULL;
  if (status != UPMIX_OK)
    return status;
  if (!upmix_cpu_kernels (config->cpu))
    return UPMIX_ERROR_CPU;
  upmix = upmix_arena_alloc (
      &arena, UPMIX_SPAN_TABLE, processors[config->kind]->size);
  if (!upmix)
    return UPMIX_ERROR_MEMORY;

  upmix->arena = arena;
  upmix->processor = processors[config->kind];
  upmix->kernels = upmix_cpu_kernels (config->cpu);
  upmix->config = upmix_config_complete (config);
  upmix->shape = shape;
  upmix->hop = shape.frame_size / 2;
  upmix->hop_time = (double) upmix->hop / config->rate;
  upmix->look_ahead = shape.latency - (shape.frame_size - 1);
  for (int c = 0; c < config->channels; c++)
    upmix->ring[c] = upmix_arena_floats (
        &upmix->arena, UPMIX_SPAN_SEGMENT, UPMIX_RING_HOPS * upmix->hop);
  upmix_exact_init (upmix);
  upmix->processor->init (upmix);
  if (upmix->arena.failed) {
    upmix_destroy (upmix);
    return UPMIX_ERROR_MEMORY;
  }
  if (upmix->processor->update)
    upmix->processor->update (upmix);
  *result = upmix;
  return UPMIX_OK;
}

void
upmix_destroy (Upmix *upmix)
{
  UpmixArena arena;

  if (!upmix)
    return;
  upmix_stft_clear (&upmix->stft);
  arena = upmix->arena; /* which holds the Upmix too */
  upmix_arena_free (&arena);
}

UpmixStatus
upmix_update (Upmix *upmix, const UpmixConfig *config)
{
  if (upmix_config_fault (config))
    return UPMIX_ERROR_SETTING;
  if (!upmix_config_same_fixed (&upmix->config, config))
    return UPMIX_ERROR_FIXED;
  upmix->config = upmix_config_complete (config);
  if (upmix->processor->update)
    upmix->processor->update (upmix);
  return UPMIX_OK;
}

void
upmix_continue_from (Upmix *upmix, const Upmix *previous)
{
  if (upmix->processor != previous->processor || !previous->seam.before)
    return;
  upmix->seam = previous->seam;
  if (upmix->config.rate == previous->config.rate
      && upmix->config.channels == previous->config.channels
      && upmix->config.output == previous->config.output
      && upmix->config.objects == previous->config.objects
      && upmix->shape.speakers == previous->shape.speakers) {
    upmix_arena_inherit (&upmix->arena, &previous->arena, UPMIX_SPAN_SERVICE);
    upmix_arena_inherit (&upmix->arena, &previous->arena, UPMIX_SPAN_PROGRAM);
  }
}

uint64_t
upmix_bad_samples (const Upmix *upmix)
{
  return upmix->bad_samples;
}

bool
upmix_report_is_due (const Upmix *upmix, uint64_t frames)
{
  return upmix->config.report && frames > 0
      && ((double) frames >= upmix->config.report_interval * upmix->config.rate
          || upmix_held_frames (upmix) == 0);
}

void
upmix_hand_out (void *to, size_t size, const void *from, size_t own_size)
{
  memset (to, 0, size);
  memcpy (to, from, size < own_size ? size : own_size);
}
