/* Makes up for AVI's lack of timestamps.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/avi.h"

#include <math.h>

/* All that follows a lost chunk would come too early. Bytes are counted rather
 * than packets, since parsers cut the chunks anew. */
gboolean
avi_follows_index (
    AviStream *state, const AVStream *stream, const AVPacket *packet)
{
  const AVIndexEntry *entry;

  state->missing -= packet->size;
  while ((entry = avformat_index_get_entry ((AVStream *) stream, state->next))
      && entry->pos <= packet->pos
      && (libav_is_film (stream) || entry->pos + entry->size < packet->pos)) {
    state->missing += entry->size;
    state->next++;
  }
  /* A packet of sound may be the first of several in its chunk. */
  return state->missing + (libav_is_film (stream) ? 0 : packet->size) <= 0;
}

/* The header may give only the mean rate of bytes, and times are then made of
 * that. They stray by milliseconds as frames differ in their padding, and by
 * seconds if the bit rate varies. Bytes that are no frame do take their time,
 * since that is how editors delay the sound.
 */
void
avi_count_frames (AviStream *state, const AVStream *stream, AVPacket *packet)
{
  AVCodecParameters *parameters = stream->codecpar;
  enum AVCodecID id = parameters->codec_id;
  gdouble seconds;

  if ((id != AV_CODEC_ID_MP2 && id != AV_CODEC_ID_MP3)
      || parameters->bit_rate <= 0 || parameters->sample_rate <= 0
      || av_q2d (stream->time_base) * SECOND > MILLISECOND)
    return;
  if (!state->started && packet->pts != AV_NOPTS_VALUE)
    state->ticks = (gdouble) packet->pts;
  state->started = TRUE;
  packet->pts = packet->dts = llrint (state->ticks);
  seconds = packet->size >= 2 && AV_RB16 (packet->data) >= 0xffe0
      ? (gdouble) av_get_audio_frame_duration2 (parameters, packet->size)
          / parameters->sample_rate
      : 8.0 * packet->size / (gdouble) parameters->bit_rate;
  state->ticks += seconds / av_q2d (stream->time_base);
}
