/* Blocks of any size in, hops through the chain, and the delay out.
 *
 * Once n hops have gone in, the output is known up to n hops, less the STFT's
 * overlap and the chain's delay. The frames before the start of the stream are
 * dropped, so the output is aligned with the input. To align left and right, a
 * hop waits for a look-ahead of further frames.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/instance.h"
#include "api/samples.h"

UpmixBuffer
upmix_buffer_interleaved (void *samples, UpmixFormat format, int channels)
{
  UpmixBuffer buffer = { .stride = channels };

  for (int c = 0; c < channels && c < UPMIX_MAX_OUTPUTS && samples; c++)
    buffer.channel[c] = (char *) samples + c * upmix_sample_size (format);
  return buffer;
}

/* How many frames of output are known after so many hops of input. */
static uint64_t
known_after (const Upmix *upmix, uint64_t hops)
{
  uint64_t frames = hops * upmix->stream.hop;
  uint64_t delay = upmix->overlap + upmix->delay;

  return frames > delay ? frames - delay : 0;
}

size_t
upmix_output_frames (const Upmix *upmix, size_t frames)
{
  uint64_t end = upmix->stream.consumed + frames;
  uint64_t lookahead = upmix->plan.align_lookahead;
  uint64_t hops = end > lookahead ? (end - lookahead) / upmix->stream.hop : 0;

  return known_after (upmix, hops) - upmix->produced;
}

/* The position that the input has to reach for the next hop to run. */
static uint64_t
needed_for_hop (const Upmix *upmix)
{
  return (upmix->hops + 1) * upmix->stream.hop + upmix->plan.align_lookahead;
}

size_t
upmix_frames_to_hop (const Upmix *upmix)
{
  return needed_for_hop (upmix) - upmix->stream.consumed;
}

size_t
upmix_held_frames (const Upmix *upmix)
{
  return upmix->stream.consumed - upmix->produced;
}

/* Where the input at this position of the stream is kept. */
static float *
kept_at (const Upmix *upmix, int channel, uint64_t position)
{
  return upmix->kept[channel] + position % upmix->kept_length;
}

/* How many of so many frames from this position lie within one hop. */
static size_t
within_hop (const Upmix *upmix, uint64_t position, size_t frames)
{
  return upmix_min_size (
      upmix->stream.hop - position % upmix->stream.hop, frames);
}

/* The frames lie within one hop. A NULL buffer is silence. */
static void
take_in (Upmix *upmix, const UpmixBuffer *input, size_t offset,
    uint64_t position, size_t frames)
{
  int channels = upmix->stream.channels;
  float *planes[UPMIX_MAX_CHANNELS];

  for (int c = 0; c < channels; c++) {
    planes[c] = kept_at (upmix, c, position);
    if (!input)
      memset (planes[c], 0, frames * sizeof (float));
  }
  if (input)
    upmix->bad_samples += CALL_KERNEL (upmix->stream.cpu, import_samples, input,
        offset, upmix->plan.format, channels, planes, frames);
  upmix_precision_keep (&upmix->precision, input, offset, position, frames);
}

static void
give_out (Upmix *upmix, const float *const *planes, int channels,
    const UpmixBuffer *output, size_t offset, size_t frames)
{
  if (channels > 0)
    CALL_KERNEL (upmix->stream.cpu, export_samples, output, offset,
        upmix->plan.format, channels, planes, frames);
  upmix_precision_restore (
      &upmix->precision, planes, output, offset, upmix->produced, frames);
  upmix->produced += frames;
}

/* Moves the stream on, now that another hop has been filled. */
static void
advance (Upmix *upmix, bool seam_ahead)
{
  UpmixStream *stream = &upmix->stream;
  size_t hop = stream->hop;
  /* Once round the ring further on, so that the hops before it have positions
   * at the start of a stream too. */
  uint64_t current = upmix->hops * hop + upmix->kept_length - upmix->overlap;

  for (int c = 0; c < stream->channels; c++) {
    stream->previous[c] = kept_at (upmix, c, current - hop);
    stream->current[c] = kept_at (upmix, c, current);
    stream->next[c] = kept_at (upmix, c, current + hop);
  }
  stream->start = (int64_t) (upmix->hops * hop) - (int64_t) upmix->overlap;
  stream->valid = 0;
  if (stream->start >= 0 && (uint64_t) stream->start < stream->consumed)
    stream->valid = upmix_min_size (hop, stream->consumed - stream->start);
  upmix->hops++;
  /* For the chain, a seam is near once the next hop has padding in it. */
  stream->seams.ahead = seam_ahead && upmix->hops * hop > stream->consumed;
  if (upmix->plan.align_lookahead > 0)
    upmix_aligner_run (&upmix->aligner, stream, upmix->kept, upmix->kept_length,
        (UpmixAlignerOptions){ upmix->plan.keeps_polarity, seam_ahead });
}

/* Returns the number of frames that it wrote. */
static size_t
run_hop (
    Upmix *upmix, bool seam_ahead, const UpmixBuffer *output, size_t offset)
{
  int channels = upmix->plan.shape.channels;
  const float *planes[UPMIX_MAX_CHANNELS];
  size_t fresh, frames;
  float *const *signals;

  advance (upmix, seam_ahead);
  signals = upmix_chain_run (&upmix->chain);

  /* The newly known frames are the last of the hop. */
  fresh = known_after (upmix, upmix->hops) - upmix->produced;
  frames = upmix_min_size (fresh, upmix_held_frames (upmix));
  if (frames == 0)
    return 0;
  for (int c = 0; c < channels; c++)
    planes[c] = signals[c] + upmix->stream.hop - fresh;
  give_out (upmix, planes, channels, output, offset, frames);
  return frames;
}

size_t
upmix_process (Upmix *upmix, const UpmixBuffer *input, size_t frames,
    const UpmixBuffer *output)
{
  uint64_t saved = upmix_cpu_enter ();
  size_t written = 0;

  for (size_t done = 0; done < frames;) {
    size_t count = within_hop (upmix, upmix->stream.consumed,
        upmix_min_size (upmix_frames_to_hop (upmix), frames - done));

    take_in (upmix, input, done, upmix->stream.consumed, count);
    upmix->stream.consumed += count;
    done += count;
    if (upmix_frames_to_hop (upmix) == 0)
      written += run_hop (upmix, false, output, written);
  }
  upmix_cpu_leave (saved);
  return written;
}

static void
restart_positions (Upmix *upmix, bool at_seam)
{
  UpmixStream *stream = &upmix->stream;
  UpmixSeams *seams = &stream->seams;

  upmix_arena_zero (&stream->arena, UPMIX_UNTIL_SEAM);
  stream->consumed = upmix->produced = upmix->hops = 0;
  seams->behind = at_seam;
  seams->ahead = false;
  memcpy (seams->gain_behind, seams->gain_ahead, sizeof seams->gain_behind);
}

static void
end_stream (Upmix *upmix)
{
  upmix_arena_zero (&upmix->stream.arena, UPMIX_UNTIL_END);
  upmix_arena_zero (&upmix->stream.arena, UPMIX_UNTIL_END_INHERITED);
  restart_positions (upmix, false);
}

void
upmix_reset (Upmix *upmix)
{
  upmix_arena_zero (&upmix->stream.arena, UPMIX_UNTIL_RESET);
  end_stream (upmix);
}

size_t
upmix_drain (Upmix *upmix, UpmixEdge edge, const UpmixBuffer *output)
{
  UpmixStream *stream = &upmix->stream;
  uint64_t saved = upmix_cpu_enter ();
  uint64_t position = stream->consumed;
  size_t written = 0;

  while (upmix_held_frames (upmix) > 0) {
    size_t padding =
        within_hop (upmix, position, needed_for_hop (upmix) - position);

    take_in (upmix, NULL, 0, position, padding);
    position += padding;
    if (position == needed_for_hop (upmix))
      written += run_hop (upmix, edge == UPMIX_EDGE_SEAM, output, written);
  }
  /* A stream that has had no sound yet has nothing to join up with. */
  if (edge == UPMIX_EDGE_SEAM)
    restart_positions (upmix, stream->seams.behind || written > 0);
  else
    end_stream (upmix);
  upmix_cpu_leave (saved);
  return written;
}

size_t
upmix_take_back (Upmix *upmix, const UpmixBuffer *input)
{
  const UpmixStream *stream = &upmix->stream;
  size_t written = 0;

  while (upmix_held_frames (upmix) > 0) {
    size_t frames =
        within_hop (upmix, upmix->produced, upmix_held_frames (upmix));
    const float *planes[UPMIX_MAX_CHANNELS];

    for (int c = 0; c < stream->channels; c++)
      planes[c] = kept_at (upmix, c, upmix->produced);
    give_out (upmix, planes, stream->channels, input, written, frames);
    written += frames;
  }
  upmix_reset (upmix);
  return written;
}
