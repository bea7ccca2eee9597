/* The stage that finds the primary sound at the edges of the stereo stage.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/edges.h"

#include "chains/mixer/parts.h"

#define MEAN_TIME 0.05 /* seconds */

typedef struct {
  UpmixStage stage;
  UpmixEdges edges;
  bool wanted;
} Edges;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  UpmixEdges *edges = &((Edges *) stage)->edges;
  UpmixArena *arena = &stage->stream->arena;

  edges->bins = stage->in.stft->bins;
  edges->step = upmix_smoothing (stage->stream->hop_time, MEAN_TIME);
  edges->means =
      upmix_arena_floats (arena, UPMIX_UNTIL_END, UPMIX_SIDES * edges->bins);
  for (int side = 0; side < UPMIX_SIDES; side++) {
    edges->edge[side] = upmix_stft_new_spectrum (stage->in.stft, arena);
    out->origin[UPMIX_PART_EDGE + side] =
        stage->in.origin[UPMIX_PART_PRIMARY + side];
  }
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Edges *self = (Edges *) stage;
  const UpmixEdgesSettings *settings = stage->settings;

  self->wanted = request->wanted & upmix_signals (UPMIX_PART_EDGE, UPMIX_SIDES);
  if (self->wanted)
    request->wanted |= upmix_signals (UPMIX_PART_AMBIENCE, UPMIX_SIDES)
        | upmix_signals (UPMIX_PART_CENTER, 1);
  if (self->wanted && settings->added_voice != 0)
    request->wanted |= upmix_signals (UPMIX_PART_VOICE, UPMIX_SIDES + 1);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Edges *self = (Edges *) stage;
  const UpmixEdgesSettings *settings = stage->settings;

  if (self->wanted)
    CALL_KERNEL (stage->stream->cpu, find_edges, &self->edges, bus->meta,
        bus->spectrum, settings->added_voice);
  for (int side = 0; side < UPMIX_SIDES; side++)
    bus->spectrum[UPMIX_PART_EDGE + side] = self->edges.edge[side];
  bus->meta = NULL;
}

const UpmixStageClass upmix_edges_stage = {
  .size = sizeof (Edges),
  .init = init,
  .request = request,
  .run = run,
};
