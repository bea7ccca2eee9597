/* Closes the jumps in a broadcast's timestamps, with picture and sound in step.
 *
 * The streams reach a jump one after the other. The first chooses an offset
 * that lets it go on, and the others take that too, or raise it if they would
 * overlap.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/joins.h"

/* A shorter gap is taken to be meant, and a shorter overlap to be jitter. */
#define MAX_GAP (10 * SECOND)
#define MAX_OVERLAP (100 * MILLISECOND)
/* The streams of a multiplex are never further apart than this. */
#define MAX_SKEW (2 * SECOND)

static gboolean
follow (Joins *joins, JoinsStream *state, gint64 time)
{
  gint64 placed = time + state->offset;
  /* One stream may pause while the others go on. */
  gboolean jumped = state->started
      && (placed > joins->latest + MAX_GAP
          || placed < state->next - MAX_OVERLAP);

  if (jumped && state->part == joins->part) {
    joins->part++;
    joins->offset = state->next - time;
    joins->when = joins->latest;
  } else if (jumped) {
    joins->offset = MAX (joins->offset, state->next - time);
  } else if (state->started && state->part != joins->part
      && placed > joins->when + MAX_SKEW) {
    /* Only the other stream has jumped, and has to come back into step. */
    joins->offset = state->offset;
    state->part = joins->part;
  }
  /* A stream's first packet may still be from before the jump. */
  if (jumped || (!state->started && ABS (time - joins->latest) > MAX_GAP))
    state->part = joins->part;
  state->started = TRUE;
  if (state->part == joins->part)
    state->offset = joins->offset;
  return jumped;
}

gboolean
joins_apply (
    Joins *joins, JoinsStream *state, const AVStream *stream, AVPacket *packet)
{
  gint64 time = libav_to_time (stream, packet->dts), ticks;
  gboolean jumped = FALSE;

  /* Subtitles have gaps all the time. */
  if (stream->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE) {
    state->offset = joins->offset;
  } else if (time != AV_NOPTS_VALUE) {
    jumped = follow (joins, state, time);
    state->next =
        time + state->offset + libav_to_time (stream, packet->duration);
    joins->latest = MAX (joins->latest, state->next);
  }
  ticks = av_rescale_q (state->offset, AV_TIME_BASE_Q, stream->time_base);
  if (packet->dts != AV_NOPTS_VALUE)
    packet->dts += ticks;
  if (packet->pts != AV_NOPTS_VALUE)
    packet->pts += ticks;
  return jumped;
}
