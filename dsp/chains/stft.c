/* The stages into the frequency domain, and out of it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/stft.h"

#include "base/seam.h"

typedef struct {
  UpmixStage stage;
  UpmixStft stft;
  UpmixSpectrum spectrum[UPMIX_MAX_CHANNELS];
  UpmixSignals unread;
} Forward;

static void
forward_init (UpmixStage *stage, UpmixBusFormat *out)
{
  Forward *self = (Forward *) stage;
  const UpmixStftSettings *settings = stage->settings;
  UpmixStream *stream = stage->stream;
  size_t frame_size = 2 * stream->hop;
  bool padded = 2 * stream->hop_time <= settings->padded_frame_time;

  upmix_stft_init (&self->stft, &stream->arena, stream->cpu, frame_size,
      padded ? 2 * frame_size : frame_size);
  for (int i = 0; i < settings->count; i++) {
    self->spectrum[i] = upmix_stft_new_spectrum (&self->stft, &stream->arena);
    out->origin[i] = settings->channel[i] < 0 ? 0 : 1u << settings->channel[i];
  }
  out->count = settings->count;
  out->stft = &self->stft;
}

static void
forward_request (UpmixStage *stage, UpmixRequest *request)
{
  ((Forward *) stage)->unread = request->unread;
}

static void
forward_run (UpmixStage *stage, UpmixBus *bus)
{
  Forward *self = (Forward *) stage;
  const UpmixStftSettings *settings = stage->settings;

  for (int i = 0; i < settings->count; i++) {
    int c = settings->channel[i];

    if (c >= 0 && !(self->unread & upmix_signals (i, 1)))
      upmix_stft_analyze (&self->stft, stage->stream->current[c],
          stage->stream->next[c], self->spectrum[i]);
    bus->spectrum[i] = self->spectrum[i];
  }
}

static void
forward_clear (UpmixStage *stage)
{
  upmix_stft_clear (&((Forward *) stage)->stft);
}

const UpmixStageClass upmix_stft_stage = {
  .size = sizeof (Forward),
  .init = forward_init,
  .request = forward_request,
  .run = forward_run,
  .clear = forward_clear,
};

typedef struct {
  UpmixStage stage;
  float *signal[UPMIX_MAX_SIGNALS];
  float *origin; /* scratch for mix_origin() */
  UpmixSignals wanted, was_wanted;
} Inverse;

static void
inverse_init (UpmixStage *stage, UpmixBusFormat *out)
{
  Inverse *self = (Inverse *) stage;

  for (int i = 0; i < stage->in.count; i++)
    self->signal[i] =
        upmix_stft_new_signal (stage->in.stft, &stage->stream->arena);
  self->origin = upmix_stage_new_scratch (stage, stage->stream->hop);
}

static void
inverse_request (UpmixStage *stage, UpmixRequest *request)
{
  request->wanted &= upmix_signals (0, stage->in.count);
  request->nothing = request->wanted == 0;
  ((Inverse *) stage)->wanted = request->wanted;
}

/* The mean of these channels of the input, or NULL if there are none. */
static const float *
mix_origin (Inverse *self, unsigned channels)
{
  const UpmixStream *stream = self->stage.stream;
  UpmixTerm terms[UPMIX_MAX_CHANNELS];
  int count = 0;

  if (channels == 0)
    return NULL;
  for (int c = 0; c < stream->channels; c++) {
    float gain = 1 / (float) __builtin_popcount (channels);

    if (channels & 1u << c)
      terms[count++] = (UpmixTerm){ stream->current[c], gain, gain };
  }
  upmix_mix (stream->cpu, self->origin, terms, count, stream->hop);
  return self->origin;
}

static void
inverse_run (UpmixStage *stage, UpmixBus *bus)
{
  Inverse *self = (Inverse *) stage;
  UpmixStream *stream = stage->stream;

  for (int i = 0; i < stage->in.count; i++) {
    float *signal = bus->signal[i] = self->signal[i];

    if (self->wanted & upmix_signals (i, 1))
      upmix_stft_synthesize (stage->in.stft, bus->spectrum[i], signal);
    else if (self->was_wanted & upmix_signals (i, 1))
      memset (signal, 0, 2 * stream->hop * sizeof *signal);
    if (upmix_seam_is_near (stream))
      upmix_seam_join (
          stream, i, signal, mix_origin (self, stage->in.origin[i]));
  }
  self->was_wanted = self->wanted;
}

const UpmixStageClass upmix_inverse_stft_stage = {
  .size = sizeof (Inverse),
  .init = inverse_init,
  .request = inverse_request,
  .run = inverse_run,
};
