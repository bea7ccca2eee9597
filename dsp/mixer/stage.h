/* What the stages after the matrix work on.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "glide.h"
#include "mixer/layout.h"
#include "units.h"

typedef struct {
  Upmix *upmix;
  UpmixConfig config; /* after the dial and the steering have had their say */
  const UpmixRouting *routing;
  /* A hop for each feed, silent beyond the valid frames and where the layout
   * has no speaker. */
  float *feed[UPMIX_FEEDS];
  float *scratch[UPMIX_FEEDS];
} UpmixStage;

static inline void *
upmix_stage_state (UpmixStage *stage, size_t bytes)
{
  return upmix_arena_alloc (&stage->upmix->arena, UPMIX_SPAN_PROGRAM, bytes);
}

static inline bool
upmix_feed_is_surround (UpmixFeed feed)
{
  return feed >= UPMIX_FEED_SURROUND_LEFT;
}

/* What a surround speaker counts for in the fold-down. */
static inline float
upmix_fold_down_gain (const UpmixConfig *config)
{
  return (const float[]){ 1, 0.70710678f, 0.5f }[config->surround_fold_down];
}

/* The highest magnitude that a speaker may get. */
static inline float
upmix_stage_ceiling (const UpmixStage *stage)
{
  return stage->config.guard ? upmix_from_db (stage->config.ceiling) : INFINITY;
}
