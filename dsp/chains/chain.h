/* A chain: the stages of one element, in their order.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* A stage, and where its settings lie within those of the chain. */
typedef struct {
  const UpmixStageClass *type;
  size_t settings;
} UpmixLink;

typedef struct {
  const UpmixLink *links; /* up to one that is all zeros */
  /* Derives the rest of the chain's settings from those that the caller has
   * set, and fills in the shape's channels and speakers. It adds to the latency
   * any delay beyond the frame's, which must be at most a hop. */
  UpmixStatus (*complete) (
      void *settings, const UpmixChannelMap *input, UpmixShape *shape);
  bool frame_is_one_hop; /* and not two, as it is with an STFT */
} UpmixChainClass;

typedef struct {
  UpmixStage *first, *last;
  UpmixBus bus;
} UpmixChain;

/* The stream, the input's map and the settings must outlive the chain. Failure
 * shows in the stream's arena. */
void upmix_chain_init (UpmixChain *chain, const UpmixChainClass *type,
    UpmixStream *stream, const UpmixChannelMap *input, const void *settings);
void upmix_chain_clear (UpmixChain *chain);

/* To be called after the settings have changed. */
void upmix_chain_update (UpmixChain *chain);
/* Processes the stream's current hop, and returns the output's channels. */
float *const *upmix_chain_run (UpmixChain *chain);

/* The first stage of that type, or NULL. */
UpmixStage *upmix_chain_find (
    const UpmixChain *chain, const UpmixStageClass *type);
