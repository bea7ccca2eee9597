/* Opens an input, and gets its packets in order, through all links of a chain.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/reader.h"

#include "converter/read/extent.h"
#include "converter/read/mp4.h"

#include <errno.h>

#define MAX_BYTES_AHEAD (16 << 20)
/* A demuxer that fails this often in a row will not recover. */
#define MAX_FAILURES 1000

gboolean
reader_check (const Reader *reader, GError **error)
{
  gint cause = reader->source.cause;

  return !cause || common_fail_to_read (reader->path, cause, error);
}

static gboolean
is_short (const Reader *reader)
{
  return reader->source.size >= 0 && reader->source.size < reader->promised;
}

gboolean
reader_is_cut (const Reader *reader)
{
  return is_short (reader) || (reader->ogg && !ogg_is_whole (reader->ogg));
}

/* MP4, CAF and WTV may have their index at the end, and Matroska its tags. */
static gboolean
needs_seeking (Source *source)
{
  Matroska matroska = { NULL };
  gboolean reached = matroska_read_header (&matroska, source);

  matroska_clear (&matroska);
  return !reached || mp4_is (source) || source_has (source, 0, "caff")
      || source_has (source, 3, "\x20\x37\x49\xda");
}

static gboolean
open_source (Reader *reader, GError **error)
{
  Source *source = &reader->source;
  guint8 byte;

  if (source_open (source, reader->path)
      && (source->seekable || !needs_seeking (source) || source_spool (source))
      && source_peek (source, 0, &byte, 1))
    return TRUE;
  if (source->fd >= 0 && source->size == 0)
    return common_fail (error, _ ("it is empty"));
  source->cause = errno;
  return reader_check (reader, error);
}

static gboolean
read_wav_header (Reader *reader, gboolean salvage, GError **error)
{
  Wav *wav = &reader->wav;
  g_autoptr (GError) overlong = NULL;

  if (!wav_read_header (wav, &reader->source, error))
    return FALSE;
  if (!wav_check_length (wav, &reader->source, salvage ? &overlong : error)) {
    notes_warn (reader->notes, _ ("the length in its header is too short"));
    wav->endless = TRUE;
    return salvage;
  }
  /* Whether a pipe has more than its header says shows only at its end. */
  wav->endless |=
      salvage && !reader->source.seekable && wav->end == wav->file_end;
  return TRUE;
}

static gboolean
open_demuxer (Reader *reader, Demuxer *demuxer, GError **error)
{
  reader->demuxer = demuxer;
  reader->link_used = FALSE;
  return demuxer_open (
      demuxer, &reader->source, reader->ogg, &reader->wav, reader->path, error);
}

gboolean
reader_open (Reader *reader, const gchar *path, gboolean salvage, Notes *notes,
    GError **error)
{
  Source *source = &reader->source;

  *reader = (Reader){ path, notes };
  if (!open_source (reader, error) || !read_wav_header (reader, salvage, error))
    return FALSE;
  reader->promised = MAX (reader->wav.end, extent_promised (source));
  reader->starts_with_frame = extent_starts_with_frame (source);
  reader->second = extent_find_second (source);
  matroska_read_header (&reader->matroska, source);
  reader->ogg = ogg_new (source);
  reader->framing = framing_new (source);
  if (open_demuxer (reader, &reader->first, error)) {
    reader->count = reader->first.context->nb_streams;
    matroska_correct_aspects (&reader->matroska, reader->first.context);
    matroska_join_tags (&reader->matroska, &reader->first.context->metadata);
    framing_choose (reader->framing, reader->first.name);
    return TRUE;
  }
  if (reader_check (reader, error) && is_short (reader)) {
    g_clear_error (error);
    common_fail (error,
        _ ("it is cut off at byte %lld of %lld or more, and cannot be read "
           "without the rest"),
        (long long) source->size, (long long) reader->promised);
  }
  return FALSE;
}

static AVPacket *
demux (Reader *reader)
{
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  Demuxer *demuxer = reader->demuxer;

  for (gint failures = 0; failures < MAX_FAILURES; av_packet_unref (packet)) {
    gint code = demuxer_read (demuxer, packet);
    AVStream *stream;

    if (code == AVERROR_EOF || reader->source.cause)
      break;
    if (code < 0) {
      failures++;
      continue;
    }
    stream = demuxer->context->streams[packet->stream_index];
    if (stream->discard == AVDISCARD_ALL || libav_is_cover (stream))
      continue;
    if ((guint) stream->index < reader->count) {
      reader->link_used = TRUE;
      return g_steal_pointer (&packet);
    }
    notes_leave_out (reader->notes, _ ("a stream that begins midway (%s)"),
        avcodec_get_name (stream->codecpar->codec_id));
    stream->discard = AVDISCARD_ALL;
  }
  return NULL;
}

const AVPacket *
reader_peek (Reader *reader)
{
  AVPacket *packet = reader->ahead.head ? NULL : demux (reader);

  if (packet)
    g_queue_push_tail (&reader->ahead, packet);
  return g_queue_peek_head (&reader->ahead);
}

/* Only the packet after it shows whether a packet of PCM is all sound. */
static void
trim_endless_wav (Reader *reader, AVPacket *packet)
{
  const AVCodecParameters *parameters =
      reader->first.context->streams[0]->codecpar;
  gint block_size = av_get_exact_bits_per_sample (parameters->codec_id) / 8
      * parameters->ch_layout.nb_channels;

  if (block_size > 0)
    reader->ended = wav_trim_packet (packet, reader_peek (reader), block_size);
}

AVPacket *
reader_next (Reader *reader)
{
  AVPacket *packet = NULL;

  if (!reader->ended)
    packet =
        reader->ahead.head ? g_queue_pop_head (&reader->ahead) : demux (reader);
  if (packet && reader->wav.endless)
    trim_endless_wav (reader, packet);
  return packet;
}

gint64
reader_find_start (Reader *reader, const AVStream *stream)
{
  gint wanted = libav_is_film (stream) ? MAX_REORDERING : 1;
  gint64 start = AV_NOPTS_VALUE;

  for (GList *item = NULL; wanted > 0;) {
    AVPacket *packet;
    gint64 time;

    if (item == reader->ahead.tail) {
      packet = reader->bytes_ahead < MAX_BYTES_AHEAD ? demux (reader) : NULL;
      if (!packet)
        break;
      g_queue_push_tail (&reader->ahead, packet);
      reader->bytes_ahead += packet->size;
    }
    item = item ? item->next : reader->ahead.head;
    packet = item->data;
    if (packet->stream_index != stream->index)
      continue;
    wanted--;
    time = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts;
    if (time != AV_NOPTS_VALUE && (start == AV_NOPTS_VALUE || time < start))
      start = time;
  }
  return start;
}

gboolean
reader_next_link (Reader *reader, GError **error)
{
  gint sound = av_find_best_stream (
      reader->first.context, AVMEDIA_TYPE_AUDIO, -1, -1, NULL, 0);
  Demuxer *link = reader->demuxer;

  if (!reader->ogg || !ogg_next_link (reader->ogg))
    return FALSE;
  if (link == &reader->first || reader->link_used)
    link = &reader->links[link == &reader->links[0]];
  demuxer_close (link);
  if (!open_demuxer (reader, link, error))
    return FALSE;
  /* Only its sound goes on, and cover art may come and go. */
  for (guint i = 0; i < link->context->nb_streams; i++) {
    const AVStream *stream = link->context->streams[i];

    if (!libav_is_cover (stream)
        && (stream->index != sound
            || stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO))
      return common_fail (error, _ ("its streams change midway"));
  }
  return TRUE;
}

void
reader_close (Reader *reader)
{
  g_queue_clear_full (&reader->ahead, (GDestroyNotify) libav_free_AVPacket);
  demuxer_close (&reader->first);
  demuxer_close (&reader->links[0]);
  demuxer_close (&reader->links[1]);
  g_clear_pointer (&reader->ogg, ogg_free);
  g_clear_pointer (&reader->framing, framing_free);
  matroska_clear (&reader->matroska);
  source_close (&reader->source);
}
