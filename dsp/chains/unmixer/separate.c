/* The stage that finds the bed and the objects in the spectra of the ring, and
 * separates them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/unmixer/separate.h"

#include "chains/unmixer/kernels.h"

typedef struct {
  UpmixStage stage;
  UpmixScene *scene;
  UpmixSources sources;
  float *powers;
} Separate;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Separate *self = (Separate *) stage;
  UpmixArena *arena = &stage->stream->arena;

  self->scene = upmix_stage_new_state (stage, sizeof *self->scene);
  self->powers = upmix_arena_floats (arena, UPMIX_UNTIL_END,
      UPMIX_SOURCES * (stage->in.stft->bins + UPMIX_BLOCK_BINS));
  self->sources.scene = self->scene;
  for (int s = 0; s < UPMIX_SOURCES; s++)
    self->sources.spectrum[s] = upmix_stft_new_spectrum (stage->in.stft, arena);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Separate *self = (Separate *) stage;
  const UpmixStream *stream = stage->stream;
  const UpmixStft *stft = stage->in.stft;
  int ring = stage->in.count;

  CALL_KERNEL (stream->cpu, add_to_histograms, self->scene, bus->spectrum, ring,
      stft->size / 2);
  upmix_scene_update (self->scene, stage->settings, ring, stream->hop_time);
  CALL_KERNEL (stream->cpu, separate, self->scene, bus->spectrum, ring,
      stft->bins, self->sources.spectrum, self->powers);
  bus->meta = &self->sources;
}

const UpmixStageClass upmix_separate_stage = {
  .size = sizeof (Separate),
  .init = init,
  .run = run,
};
