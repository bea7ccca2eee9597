/* The stage that makes decorrelated copies of the ambience, by which the matrix
 * shares it between more speakers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/diffuser.h"

#include "blocks/decorrelator.h"
#include "chains/mixer/parts.h"

#define COPIES 6

static const struct {
  int part, copy;
  UpmixDecorrelatorDesign design;
} copies[COPIES] = {
  { UPMIX_PART_AMBIENCE, UPMIX_PART_DIFFUSED_AMBIENCE,
      { { 0.0043, 0.0011, 0.0023 }, 0.5f } },
  { UPMIX_PART_AMBIENCE + 1, UPMIX_PART_DIFFUSED_AMBIENCE + 1,
      { { 0.0047, 0.0013, 0.0019 }, 0.5f } },
  { UPMIX_PART_HEIGHT, UPMIX_PART_DIFFUSED_HEIGHT,
      { { 0.0029, 0.0017, 0.0007 }, 0.5f } },
  { UPMIX_PART_HEIGHT + 1, UPMIX_PART_DIFFUSED_HEIGHT + 1,
      { { 0.0031, 0.0019, 0.0005 }, 0.5f } },
  { UPMIX_PART_BACK_AMBIENCE, UPMIX_PART_DIFFUSED_BACK_AMBIENCE,
      { { 0.0043, 0.0011, 0.0023 }, 0.5f } },
  { UPMIX_PART_BACK_AMBIENCE + 1, UPMIX_PART_DIFFUSED_BACK_AMBIENCE + 1,
      { { 0.0047, 0.0013, 0.0019 }, 0.5f } },
};

typedef struct {
  UpmixStage stage;
  UpmixDecorrelator decorrelator[COPIES];
  /* Each goes on for a second hop of silence. A copy is added to one speaker
   * and taken from another, so the guard's forecast does not need it. */
  float *signal[COPIES];
  UpmixSignals wanted, was_wanted;
} Diffuser;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Diffuser *self = (Diffuser *) stage;
  UpmixStream *stream = stage->stream;

  for (int i = 0; i < COPIES && copies[i].part < stage->in.count; i++) {
    upmix_decorrelator_init (&self->decorrelator[i], &stream->arena,
        &copies[i].design, stream->rate);
    self->signal[i] = upmix_stage_new_scratch (stage, 2 * stream->hop);
  }
  out->count = UPMIX_PART_ROOM;
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  ((Diffuser *) stage)->wanted = request->wanted;
  for (int i = 0; i < COPIES; i++)
    if (request->wanted & upmix_signals (copies[i].copy, 1))
      request->wanted |= upmix_signals (copies[i].part, 1);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Diffuser *self = (Diffuser *) stage;
  size_t valid = stage->stream->valid;

  for (int i = 0; i < COPIES; i++) {
    UpmixSignals own = upmix_signals (copies[i].copy, 1);
    float *copy = bus->signal[copies[i].copy] = self->signal[i];

    if (self->wanted & own) {
      memcpy (copy, bus->signal[copies[i].part], valid * sizeof *copy);
      memset (copy + valid, 0, (stage->stream->hop - valid) * sizeof *copy);
      upmix_decorrelator_run (&self->decorrelator[i], copy, valid);
    } else if (self->was_wanted & own) {
      upmix_decorrelator_clear (&self->decorrelator[i]);
    }
  }
  self->was_wanted = self->wanted;
}

const UpmixStageClass upmix_diffuser_stage = {
  .size = sizeof (Diffuser),
  .init = init,
  .request = request,
  .run = run,
};
