/* What all stages may know of the stream: its format, its input, and where the
 * current hop lies in it.
 *
 * Sound is processed one hop at a time. An STFT frame is two hops, and once it
 * has been added to the one before, its first hop is finished. That is the
 * current hop. In a chain without an STFT, it is the last that came in, and
 * there is no next one. Where lengths are counted in frames, a frame is one
 * sample of each channel, as it is in GStreamer.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"
#include "base/units.h"
#include "simd/cpu.h"

/* See seam.h. */
typedef struct {
  bool behind; /* the positions count from a seam */
  bool ahead; /* the stream is being drained at one */
  /* By signal, the multiple of the input that it equals at each of these. */
  float gain_behind[UPMIX_MAX_SIGNALS], gain_ahead[UPMIX_MAX_SIGNALS];
} UpmixSeams;

typedef struct {
  UpmixArena arena;
  UpmixCpu cpu;
  int rate;
  int channels; /* of the input */
  size_t hop; /* in frames */
  double hop_time; /* in seconds */

  /* The input by channel: the hop before, the current hop, and the next. */
  const float *previous[UPMIX_MAX_CHANNELS];
  const float *current[UPMIX_MAX_CHANNELS];
  const float *next[UPMIX_MAX_CHANNELS];
  /* How many frames of the current hop belong to the stream: none in the hop
   * before its start, and fewer than all in the padding of a drain. Recursive
   * filters take only these, so that they run on undisturbed after a seam. */
  size_t valid;

  /* Positions, counted from the last drain. */
  int64_t start; /* of the current hop, from -hop if there is an STFT */
  uint64_t consumed; /* the end of the input so far */
  UpmixSeams seams;
} UpmixStream;

static inline bool
upmix_stream_hop_is_whole (const UpmixStream *stream)
{
  return stream->valid == stream->hop;
}
