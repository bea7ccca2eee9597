/* The spectra of a whole signal, frame by frame, as a chain would give them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"
#include "base/stream.h"

/* native.py mirrors this. */
typedef struct {
  const float *sound; /* each channel in turn, with `frames` + 1 hops */
  int channels, frames, frame_size, rate;
} Signal;

typedef struct {
  UpmixStream stream;
  UpmixStft stft;
  UpmixSpectrum spectra[UPMIX_MAX_CHANNELS];
  uint64_t saved_mode;
} Frames;

static inline void
frames_init (Frames *self, const Signal *signal)
{
  UpmixStream *stream = &self->stream;
  size_t size = signal->frame_size;

  *self = (Frames){ .saved_mode = upmix_cpu_enter () };
  stream->cpu = upmix_cpu_choose (UPMIX_CPU_AUTO);
  stream->rate = signal->rate;
  stream->hop_time = (double) size / 2 / signal->rate;
  upmix_stft_init (&self->stft, &stream->arena, stream->cpu, size, size);
  for (int c = 0; c < signal->channels; c++)
    self->spectra[c] = upmix_stft_new_spectrum (&self->stft, &stream->arena);
}

/* Returns false after the last frame, or if memory has run out. */
static inline bool
frames_load (Frames *self, const Signal *signal, size_t frame)
{
  size_t hop = signal->frame_size / 2, hops = signal->frames + 1;

  if (frame + 1 == hops || self->stream.arena.failed)
    return false;
  for (int c = 0; c < signal->channels; c++) {
    const float *first = signal->sound + (c * hops + frame) * hop;

    upmix_stft_analyze (&self->stft, first, first + hop, self->spectra[c]);
  }
  return true;
}

/* Returns whether all memory was granted. */
static inline int
frames_clear (Frames *self)
{
  upmix_stft_clear (&self->stft);
  upmix_arena_free (&self->stream.arena);
  upmix_cpu_leave (self->saved_mode);
  return !self->stream.arena.failed;
}
