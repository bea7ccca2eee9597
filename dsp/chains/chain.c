/* A chain: the stages of one element, in their order.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/chain.h"

void
upmix_chain_init (UpmixChain *chain, const UpmixChainClass *type,
    UpmixStream *stream, const UpmixChannelMap *input, const void *settings)
{
  UpmixBusFormat format = { .input = input };

  for (const UpmixLink *link = type->links; link->type; link++) {
    const void *own = (const char *) settings + link->settings;
    UpmixStage *stage;

    if (link->type->is_needed && !link->type->is_needed (own, &format))
      continue;
    stage = upmix_arena_alloc (
        &stream->arena, UPMIX_UNTIL_DESTROY, link->type->size);
    if (stream->arena.failed)
      return;
    *stage = (UpmixStage){
      .type = link->type,
      .previous = chain->last,
      .stream = stream,
      .settings = own,
      .in = format,
    };
    if (chain->last)
      chain->last->next = stage;
    else
      chain->first = stage;
    chain->last = stage;
    if (stage->type->init)
      stage->type->init (stage, &format);
  }
  if (!stream->arena.failed)
    upmix_chain_update (chain);
}

void
upmix_chain_clear (UpmixChain *chain)
{
  for (UpmixStage *stage = chain->first; stage; stage = stage->next)
    if (stage->type->clear)
      stage->type->clear (stage);
}

void
upmix_chain_update (UpmixChain *chain)
{
  for (UpmixStage *stage = chain->first; stage; stage = stage->next)
    if (stage->type->update)
      stage->type->update (stage);
}

float *const *
upmix_chain_run (UpmixChain *chain)
{
  UpmixRequest request = { 0 };
  UpmixStage *stage = chain->last;

  for (;; stage = stage->previous) {
    if (stage->type->request)
      stage->type->request (stage, &request);
    if (request.nothing || !stage->previous)
      break;
  }
  chain->bus.meta = NULL;
  for (; stage; stage = stage->next)
    stage->type->run (stage, &chain->bus);
  return chain->bus.signal;
}

UpmixStage *
upmix_chain_find (const UpmixChain *chain, const UpmixStageClass *type)
{
  UpmixStage *stage = chain->first;

  while (stage && stage->type != type)
    stage = stage->next;
  return stage;
}
