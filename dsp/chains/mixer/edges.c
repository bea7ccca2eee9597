/* The stage that finds the primary sound at the edges of the stereo stage.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/edges.h"

#include "chains/mixer/parts.h"

#define MEAN_TIME 0.05 /* seconds */

#define EDGE upmix_signals (UPMIX_PART_EDGE, UPMIX_SIDES)
#define EDGE_VOICE upmix_signals (UPMIX_PART_EDGE_VOICE, UPMIX_SIDES)

typedef struct {
  UpmixStage stage;
  UpmixEdges edges;
  UpmixSignals wanted;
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
    edges->voice[side] = upmix_stft_new_spectrum (stage->in.stft, arena);
    out->origin[UPMIX_PART_EDGE + side] =
        out->origin[UPMIX_PART_EDGE_VOICE + side] =
            stage->in.origin[UPMIX_PART_PRIMARY + side];
  }
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Edges *self = (Edges *) stage;

  self->wanted = request->wanted & (EDGE | EDGE_VOICE);
  if (self->wanted)
    request->wanted |= upmix_signals (UPMIX_PART_AMBIENCE, UPMIX_SIDES)
        | upmix_signals (UPMIX_PART_CENTER, 1);
  if (self->wanted & EDGE_VOICE)
    request->wanted |= upmix_signals (UPMIX_PART_VOICE, UPMIX_SIDES + 1);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Edges *self = (Edges *) stage;

  if (self->wanted)
    CALL_KERNEL (stage->stream->cpu, find_edges, &self->edges, bus->meta,
        bus->spectrum, self->wanted & EDGE_VOICE);
  for (int side = 0; side < UPMIX_SIDES; side++) {
    bus->spectrum[UPMIX_PART_EDGE + side] = self->edges.edge[side];
    bus->spectrum[UPMIX_PART_EDGE_VOICE + side] = self->edges.voice[side];
  }
  bus->meta = NULL;
}

const UpmixStageClass upmix_edges_stage = {
  .size = sizeof (Edges),
  .init = init,
  .request = request,
  .run = run,
};
