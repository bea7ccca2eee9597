/* libavformat's demuxer, with the checks that it lacks.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/demuxer.h"

#include "converter/read/extent.h"
#include "converter/read/mp4.h"

#define BUFFER_SIZE 65536
/* Both are in bytes. A loss that no packet claims was in a table. */
#define MAX_TRANSPORT_PACKET 204
#define MAX_LOSS_AGE (16 << 20)

gboolean
demuxer_is (const Demuxer *demuxer, const gchar *names)
{
  return av_match_name (demuxer->name, names);
}

/* Several demuxers skip damage, and only log it. Those of MPEG streams also log
 * the edges of a recording, but they mark the packets that have suffered. */
static void
keep_complaint (Demuxer *demuxer, gint code)
{
  gint64 position;
  const gchar *text = libav_heard (&position);

  if (code < 0 && code != AVERROR_EOF) {
    position = text ? position : avio_tell (demuxer->io);
    text = libav_reason (code);
  } else if (text && demuxer_is (demuxer, BROADCAST_FORMATS)) {
    return;
  }
  if (text && !demuxer->complaint) {
    demuxer->complaint = g_strdup (text);
    demuxer->complaint_position = position;
  }
}

static gint
open_context (Demuxer *demuxer, const Wav *wav, const gchar *name)
{
  g_autoptr (AVDictionary) options = NULL;

  /* A playlist may name other files, but nothing on a network. */
  av_dict_set (&options, "protocol_whitelist", "file", 0);
  /* A recording can begin long before its first whole picture. */
  av_dict_set (&options, "probesize", "50M", 0);
  av_dict_set_int (&options, "ignore_length", wav->endless, 0);
  demuxer->context = avformat_alloc_context ();
  demuxer->context->pb = demuxer->io;
  demuxer->context->opaque = demuxer->losses =
      g_array_new (FALSE, FALSE, sizeof (LibavLoss));
  /* The index is for seeking, and would grow with the file. */
  demuxer->context->max_index_size = 1 << 16;
  libav_listen (NULL);
  return avformat_open_input (&demuxer->context, name, NULL, &options);
}

/* libavformat knows WebM's WebVTT, but not Matroska's, whose packets are plain
 * cues. It would parse them as WebM's, so they get their name only while it is
 * not reading. */
static void
find_webvtt (Demuxer *demuxer)
{
  for (guint i = 0; i < demuxer->context->nb_streams; i++) {
    AVCodecParameters *parameters = demuxer->context->streams[i]->codecpar;

    if (parameters->codec_type == AVMEDIA_TYPE_SUBTITLE && !parameters->codec_id
        && parameters->extradata
        && av_strstart ((gchar *) parameters->extradata, "WEBVTT", NULL))
      demuxer->webvtt = g_slist_prepend (demuxer->webvtt, parameters);
  }
}

static void
name_webvtt (Demuxer *demuxer, enum AVCodecID id)
{
  for (GSList *item = demuxer->webvtt; item; item = item->next)
    ((AVCodecParameters *) item->data)->codec_id = id;
}

/* A cue's position is the first line of an addition to its block. */
static void
take_cue_settings (AVPacket *packet)
{
  gsize size = 0;
  const guint8 *addition = av_packet_get_side_data (
      packet, AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL, &size);
  /* The addition follows eight bytes of its ID. */
  g_autofree gchar *line = size > 8
      ? g_strndup ((const gchar *) addition + 8, size - 8)
      : g_strdup ("");

  size = strcspn (line, "\r\n");
  av_packet_free_side_data (packet);
  if (size > 0)
    memcpy (av_packet_new_side_data (packet, AV_PKT_DATA_WEBVTT_SETTINGS, size),
        line, size);
}

/* Pictures in a program stream may lack a time, and those that are read during
 * the probe get wrong ones. In a file, libavformat itself then starts again. */
static gint
start_again (Demuxer *demuxer, Source *source)
{
  gint64 code;

  avformat_flush (demuxer->context);
  source->rewinding = TRUE;
  code = avio_seek (demuxer->io, 0, SEEK_SET);
  source->rewinding = FALSE;
  return (gint) code;
}

gboolean
demuxer_open (Demuxer *demuxer, Source *source, Ogg *ogg, const Wav *wav,
    const gchar *name, GError **error)
{
  AVFormatContext *context;
  gint64 position;
  gint code;

  demuxer->io = avio_alloc_context (av_malloc (BUFFER_SIZE), BUFFER_SIZE, FALSE,
      ogg ? (gpointer) ogg : source, ogg ? ogg_read : source_read, NULL,
      ogg ? NULL : source_seek);
  demuxer->io->seekable = source->seekable && !ogg ? AVIO_SEEKABLE_NORMAL : 0;
  source->recording = !source->seekable && !ogg;
  code = open_context (demuxer, wav, name);
  if (code == AVERROR_INVALIDDATA && !libav_heard (&position))
    return common_fail (error, _ ("it is in no known format"));
  if (code < 0)
    return common_fail (
        error, _ ("its header cannot be read (%s)"), libav_reason (code));

  context = demuxer->context;
  demuxer->name =
      g_strndup (context->iformat->name, strcspn (context->iformat->name, ","));
  source->recording &= demuxer_is (demuxer, "mpeg");
  /* What the header calls PCM may also have turned out to be AC-3 or DTS. */
  if (wav->codec
      && g_str_has_prefix (
          avcodec_get_name (context->streams[0]->codecpar->codec_id), "pcm_"))
    context->streams[0]->codecpar->codec_id = wav->codec;
  if (demuxer_is (demuxer, "mov"))
    mp4_read_titles (source, context);
  /* A picture in a tag has bytes that look like the start of a frame. */
  demuxer->end = demuxer_is (demuxer, BARE_FORMATS)
      ? extent_find_ape_tag (source)
      : G_MAXINT64;
  /* From here on, a missing length would be estimated. */
  for (guint i = 0; i < context->nb_streams; i++)
    if (context->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO
        && demuxer_is (demuxer, "flac,mp3,wv,tta,ape,tak"))
      demuxer->declared = MAX (context->streams[i]->duration, 0);
  if (demuxer_is (demuxer, BROADCAST_FORMATS))
    context->max_analyze_duration = 15 * SECOND;
  libav_listen (context);
  code = avformat_find_stream_info (context, NULL);
  keep_complaint (demuxer, 0);
  if (code >= 0 && source->recording)
    code = start_again (demuxer, source);
  source->recording = FALSE;
  find_webvtt (demuxer);
  name_webvtt (demuxer, AV_CODEC_ID_WEBVTT);
  return libav_check (code, error);
}

/* The demuxer of MPEG-TS marks a packet that has lost a part, but not one that
 * follows the loss of a whole packet. */
static void
mark_losses (Demuxer *demuxer, AVPacket *packet)
{
  gint id = demuxer->context->streams[packet->stream_index]->id;

  for (guint i = demuxer->losses->len; i-- > 0;) {
    const LibavLoss *loss = &g_array_index (demuxer->losses, LibavLoss, i);

    if (loss->position > packet->pos + MAX_TRANSPORT_PACKET)
      continue;
    if (loss->id == id)
      packet->flags |= AV_PKT_FLAG_CORRUPT;
    if (loss->id == id || loss->position < packet->pos - MAX_LOSS_AGE)
      g_array_remove_index_fast (demuxer->losses, i);
  }
}

gint
demuxer_read (Demuxer *demuxer, AVPacket *packet)
{
  gint code;

  libav_listen (demuxer->context);
  name_webvtt (demuxer, AV_CODEC_ID_NONE);
  do
    code = av_read_frame (demuxer->context, packet);
  while (code == AVERROR (EAGAIN));
  name_webvtt (demuxer, AV_CODEC_ID_WEBVTT);
  if (code < 0 ? avio_tell (demuxer->io) > demuxer->end
               : packet->pos >= demuxer->end) {
    av_packet_unref (packet);
    return AVERROR_EOF;
  }
  if (code >= 0)
    mark_losses (demuxer, packet);
  if (code >= 0
      && g_slist_find (demuxer->webvtt,
          demuxer->context->streams[packet->stream_index]->codecpar))
    take_cue_settings (packet);
  keep_complaint (demuxer, code);
  return code;
}

void
demuxer_close (Demuxer *demuxer)
{
  libav_listen (NULL);
  avformat_close_input (&demuxer->context);
  libav_clear_io (&demuxer->io);
  g_clear_pointer (&demuxer->losses, g_array_unref);
  g_slist_free (demuxer->webvtt);
  g_free (demuxer->name);
  g_free (demuxer->complaint);
  *demuxer = (Demuxer){ 0 };
}
