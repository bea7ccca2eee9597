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

static gboolean
follow (Joins *joins, JoinsStream *state, gint64 time)
{
  gint64 step = time + state->offset - state->next;
  gboolean jumped = state->started && (step > MAX_GAP || step < -MAX_OVERLAP);

  if (jumped && state->part == joins->part) {
    joins->part++;
    joins->offset = state->next - time;
  } else if (jumped) {
    joins->offset = MAX (joins->offset, state->next - time);
  }
  if (jumped || !state->started)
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
  }
  ticks = av_rescale_q (state->offset, AV_TIME_BASE_Q, stream->time_base);
  if (packet->dts != AV_NOPTS_VALUE)
    packet->dts += ticks;
  if (packet->pts != AV_NOPTS_VALUE)
    packet->pts += ticks;
  return jumped;
}
