/* The stage that gives the spectra of the input's stereo fold-down. It mixes
 * before it transforms, so that surround costs hardly more than stereo.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/fold.h"

#include "base/signal.h"

typedef struct {
  UpmixStage stage;
  UpmixStft stft;
  UpmixSpectrum spectrum[UPMIX_SIDES];
  float gain[UPMIX_SIDES][UPMIX_MAX_CHANNELS];
  float *hops[2];
} Fold;

static float
gain_of (const UpmixChannelMap *input, int channel, int side)
{
  const UpmixSpeaker *speaker = &input->speaker[channel];

  /* Some files call their only channel the front left one. */
  if (input->count == 1)
    return (float) M_SQRT1_2;
  if (speaker->role != UPMIX_ROLE_UNKNOWN)
    return upmix_speaker_fold_down (speaker, side);
  return input->count == UPMIX_SIDES ? (float) (channel == side)
                                     : (float) M_SQRT1_2;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Fold *self = (Fold *) stage;
  UpmixStream *stream = stage->stream;

  upmix_stft_init (&self->stft, &stream->arena, stream->cpu, 2 * stream->hop,
      2 * stream->hop);
  for (int side = 0; side < UPMIX_SIDES; side++) {
    self->spectrum[side] =
        upmix_stft_new_spectrum (&self->stft, &stream->arena);
    for (int c = 0; c < stream->channels; c++)
      self->gain[side][c] = gain_of (stage->in.input, c, side);
  }
  for (int i = 0; i < 2; i++)
    self->hops[i] = upmix_stage_new_scratch (stage, stream->hop);
  out->count = UPMIX_SIDES;
  out->stft = &self->stft;
}

static void
mix_side (const Fold *self, int side, const float *const *input, float *out)
{
  const UpmixStream *stream = self->stage.stream;
  UpmixTerm terms[UPMIX_MAX_CHANNELS];
  int count = 0;

  for (int c = 0; c < stream->channels; c++) {
    float gain = self->gain[side][c];

    if (gain != 0)
      terms[count++] = (UpmixTerm){ input[c], gain, gain };
  }
  upmix_mix (stream->cpu, out, terms, count, stream->hop);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Fold *self = (Fold *) stage;

  for (int side = 0; side < UPMIX_SIDES; side++) {
    mix_side (self, side, stage->stream->current, self->hops[0]);
    mix_side (self, side, stage->stream->next, self->hops[1]);
    upmix_stft_analyze (
        &self->stft, self->hops[0], self->hops[1], self->spectrum[side]);
    bus->spectrum[side] = self->spectrum[side];
  }
}

static void
clear (UpmixStage *stage)
{
  upmix_stft_clear (&((Fold *) stage)->stft);
}

const UpmixStageClass upmix_fold_stage = {
  .size = sizeof (Fold),
  .init = init,
  .run = run,
  .clear = clear,
};
