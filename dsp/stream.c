/* Blocks of any size in, hops through the processor, and the delay out.
 *
 * Once n hops have gone in, the output is known up to (n - 1) hops less the
 * processor's look-ahead.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cpu.h"
#include "exact.h"
#include "units.h"

#include <string.h>

UpmixBuffer
upmix_buffer_interleaved (void *samples, UpmixFormat format, int channels)
{
  UpmixBuffer buffer = { .stride = channels };

  for (int c = 0; c < channels && c < UPMIX_MAX_OUTPUTS && samples; c++)
    buffer.channel[c] = (char *) samples + c * upmix_sample_size (format);
  return buffer;
}

static uint64_t
known_after (const Upmix *upmix, uint64_t hops)
{
  uint64_t delay = upmix->hop + upmix->look_ahead;

  return hops * upmix->hop > delay ? hops * upmix->hop - delay : 0;
}

size_t
upmix_output_frames (const Upmix *upmix, size_t frames)
{
  return known_after (upmix, (upmix->consumed + frames) / upmix->hop)
      - upmix->produced;
}

size_t
upmix_frames_to_hop (const Upmix *upmix)
{
  return (upmix->hops + 1) * upmix->hop - upmix->consumed;
}

size_t
upmix_held_frames (const Upmix *upmix)
{
  return upmix->consumed - upmix->produced;
}

static void
point_into_ring (const Upmix *upmix, uint64_t position, float **planes)
{
  size_t slot = position % (UPMIX_RING_HOPS * upmix->hop);

  for (int c = 0; c < upmix->config.channels; c++)
    planes[c] = upmix->ring[c] + slot;
}

/* The frames lie within one hop. */
static void
store (Upmix *upmix, const UpmixBuffer *input, size_t offset, uint64_t position,
    size_t frames)
{
  float *planes[UPMIX_MAX_INPUTS];

  point_into_ring (upmix, position, planes);
  if (input) {
    upmix->bad_samples += upmix->kernels->import (input, offset,
        upmix->config.format, upmix->config.channels, planes, frames);
  } else {
    for (int c = 0; c < upmix->config.channels; c++)
      memset (planes[c], 0, frames * sizeof (float));
  }
  upmix_exact_keep (upmix, input, offset, position, frames);
}

static void
deliver (Upmix *upmix, const float *const *planes, int channels,
    const UpmixBuffer *output, size_t offset, size_t frames)
{
  upmix->kernels->export(
      output, offset, upmix->config.format, channels, planes, frames);
  upmix_exact_restore (upmix, planes, output, offset, upmix->produced, frames);
  upmix->produced += frames;
}

/* Processes the frame that ends with the newest hop, and returns the number
 * of frames that it wrote. */
static size_t
run_hop (Upmix *upmix, const UpmixBuffer *output, size_t offset)
{
  size_t hop = upmix->hop, fresh, frames;
  uint64_t start = upmix->hops ? (upmix->hops - 1) * hop : upmix->consumed;
  const float *planes[UPMIX_MAX_OUTPUTS];

  for (int c = 0; c < upmix->config.channels; c++) {
    upmix->earlier[c] =
        upmix->ring[c] + (upmix->hops + 1) % UPMIX_RING_HOPS * hop;
    upmix->frame[c][0] =
        upmix->ring[c] + (upmix->hops + 2) % UPMIX_RING_HOPS * hop;
    upmix->frame[c][1] = upmix->ring[c] + upmix->hops % UPMIX_RING_HOPS * hop;
  }
  upmix->valid = start < upmix->consumed
      ? upmix_min_size (hop, upmix->consumed - start)
      : 0;
  upmix->processor->run (upmix);
  upmix->hops++;

  fresh = known_after (upmix, upmix->hops) - upmix->produced;
  frames = upmix_min_size (fresh, upmix_held_frames (upmix));
  if (frames == 0)
    return 0;
  for (int c = 0; c < upmix->shape.channels; c++)
    planes[c] = upmix->output[c] + hop - fresh;
  deliver (upmix, planes, upmix->shape.channels, output, offset, frames);
  return frames;
}

size_t
upmix_process (Upmix *upmix, const UpmixBuffer *input, size_t frames,
    const UpmixBuffer *output)
{
  uint64_t saved = upmix_cpu_enter ();
  size_t written = 0;

  for (size_t done = 0; done < frames;) {
    size_t count = upmix_min_size (upmix_frames_to_hop (upmix), frames - done);

    store (upmix, input, done, upmix->consumed, count);
    upmix->consumed += count;
    done += count;
    if (upmix_frames_to_hop (upmix) == 0)
      written += run_hop (upmix, output, written);
  }
  upmix_cpu_leave (saved);
  return written;
}

static void
start_segment (Upmix *upmix, bool after_seam)
{
  upmix_arena_clear (&upmix->arena, UPMIX_SPAN_SEGMENT);
  upmix->consumed = upmix->produced = upmix->hops = 0;
  upmix->seam.before = after_seam;
  upmix->seam.ahead = false;
  memcpy (upmix->seam.gain, upmix->seam.next_gain, sizeof upmix->seam.gain);
}

static void
start_stream (Upmix *upmix)
{
  upmix_arena_clear (&upmix->arena, UPMIX_SPAN_STREAM);
  upmix_arena_clear (&upmix->arena, UPMIX_SPAN_PROGRAM);
  start_segment (upmix, false);
}

void
upmix_reset (Upmix *upmix)
{
  upmix_arena_clear (&upmix->arena, UPMIX_SPAN_SERVICE);
  start_stream (upmix);
}

size_t
upmix_drain (Upmix *upmix, UpmixEdge edge, const UpmixBuffer *output)
{
  uint64_t saved = upmix_cpu_enter ();
  uint64_t position = upmix->consumed;
  size_t written = 0;

  upmix->seam.ahead = edge == UPMIX_EDGE_SEAM;
  while (upmix_held_frames (upmix) > 0) {
    size_t padding = upmix->hop - position % upmix->hop;

    store (upmix, NULL, 0, position, padding);
    position += padding;
    written += run_hop (upmix, output, written);
  }
  if (edge == UPMIX_EDGE_SEAM)
    start_segment (upmix, upmix->seam.before || written > 0);
  else
    start_stream (upmix);
  upmix_cpu_leave (saved);
  return written;
}

size_t
upmix_take_back (Upmix *upmix, const UpmixBuffer *input)
{
  size_t written = 0;

  while (upmix_held_frames (upmix) > 0) {
    size_t frames = upmix_min_size (
        upmix->hop - upmix->produced % upmix->hop, upmix_held_frames (upmix));
    float *planes[UPMIX_MAX_INPUTS];

    point_into_ring (upmix, upmix->produced, planes);
    deliver (upmix, (const float *const *) planes, upmix->config.channels,
        input, written, frames);
    written += frames;
  }
  upmix_reset (upmix);
  return written;
}
