/* The life of an Upmix, from its configuration to its end.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/instance.h"

#include "api/config.h"

const char *
upmix_version (void)
{
  return UPMIX_VERSION;
}

UpmixStatus
upmix_config_shape (const UpmixConfig *config, UpmixShape *shape)
{
  UpmixPlan plan = { 0 };
  UpmixStatus status = upmix_plan_init (&plan, config);

  if (plan.chain)
    *shape = plan.shape;
  return status;
}

UpmixStatus
upmix_create_from_plan (const UpmixPlan *plan, Upmix **result)
{
  UpmixArena arena = { 0 };
  size_t hop = plan->frame_size / (plan->chain->frame_is_one_hop ? 1 : 2);
  size_t lookahead = plan->align_lookahead;
  UpmixStream *stream;
  Upmix *upmix;

  *result = NULL;
  if (!upmix_cpu_is_usable (plan->cpu))
    return UPMIX_ERROR_CPU;
  upmix = upmix_arena_alloc (&arena, UPMIX_UNTIL_DESTROY, sizeof *upmix);
  if (!upmix)
    return UPMIX_ERROR_MEMORY;

  upmix->plan = *plan;
  upmix->overlap = plan->frame_size - hop;
  upmix->delay = plan->shape.latency - (plan->frame_size - 1) - lookahead;
  upmix->kept_length = (UPMIX_KEPT_HOPS + (lookahead + hop - 1) / hop) * hop;
  stream = &upmix->stream;
  *stream = (UpmixStream){
    .arena = arena,
    .cpu = plan->cpu,
    .rate = plan->rate,
    .channels = plan->input.count,
    .hop = hop,
    .hop_time = (double) hop / plan->rate,
  };
  for (int c = 0; c < stream->channels; c++)
    upmix->kept[c] = upmix_arena_floats (
        &stream->arena, UPMIX_UNTIL_SEAM, upmix->kept_length);
  if (plan->shape.channels == stream->channels)
    upmix_precision_init (&upmix->precision, &stream->arena, plan->format,
        stream->channels, upmix->kept_length);
  /* Blocks are inherited from the newest back, until one Upmix has no more.
   * With the aligner's before the chain's, the chain inherits its own even from
   * an Upmix that differs in having an aligner. */
  if (lookahead > 0)
    upmix_aligner_init (&upmix->aligner, stream, lookahead);
  upmix_chain_init (&upmix->chain, plan->chain, stream, &upmix->plan.input,
      &upmix->plan.settings);
  if (stream->arena.failed) {
    upmix_destroy (upmix);
    return UPMIX_ERROR_MEMORY;
  }
  *result = upmix;
  return UPMIX_OK;
}

UpmixStatus
upmix_create (const UpmixConfig *config, Upmix **result)
{
  UpmixPlan plan;
  UpmixStatus status = upmix_plan_init (&plan, config);

  *result = NULL;
  if (status == UPMIX_OK)
    status = upmix_create_from_plan (&plan, result);
  if (status == UPMIX_OK)
    (*result)->config = upmix_config_complete (config);
  return status;
}

void
upmix_destroy (Upmix *upmix)
{
  UpmixArena arena;

  if (!upmix)
    return;
  upmix_chain_clear (&upmix->chain);
  upmix_aligner_clear (&upmix->aligner);
  arena = upmix->stream.arena; /* a copy, since it holds the Upmix too */
  upmix_arena_free (&arena);
}

UpmixStatus
upmix_update (Upmix *upmix, const UpmixConfig *config)
{
  if (upmix_config_fault (config))
    return UPMIX_ERROR_SETTING;
  if (!upmix_config_same_fixed (&upmix->config, config))
    return UPMIX_ERROR_FIXED;
  /* This cannot fail, since the settings that decide the channels are fixed. */
  upmix_plan_init (&upmix->plan, config);
  upmix_chain_update (&upmix->chain);
  return UPMIX_OK;
}

/* Whether two chains of one kind have the same stages and channels, so that the
 * blocks of state which are inherited mean the same in both. */
static bool
have_same_state (const Upmix *a, const Upmix *b)
{
  return a->config.rate == b->config.rate
      && a->config.channels == b->config.channels
      && a->config.surround_input == b->config.surround_input
      && (a->config.channels <= UPMIX_SIDES
          || a->config.speakers == b->config.speakers)
      && a->config.output == b->config.output
      && a->config.objects == b->config.objects
      && a->plan.shape.speakers == b->plan.shape.speakers;
}

void
upmix_continue_from (Upmix *upmix, const Upmix *previous)
{
  UpmixArena *arena = &upmix->stream.arena;

  if (upmix->plan.chain != previous->plan.chain)
    return;
  if (upmix->plan.chain == &upmix_intelligibility_chain) {
    upmix_arena_inherit (arena, &previous->stream.arena, UPMIX_UNTIL_RESET);
    return;
  }
  if (!previous->stream.seams.behind)
    return;
  upmix->stream.seams = previous->stream.seams;
  if (have_same_state (upmix, previous)) {
    upmix_arena_inherit (arena, &previous->stream.arena, UPMIX_UNTIL_RESET);
    upmix_arena_inherit (
        arena, &previous->stream.arena, UPMIX_UNTIL_END_INHERITED);
  }
}
