/* FFmpeg's libraries, in GLib's manner.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/libav.h"

GST_DEBUG_CATEGORY_STATIC (libav_debug);
#define GST_CAT_DEFAULT libav_debug

static _Thread_local struct {
  AVFormatContext *demuxer;
  gchar text[200];
  gint64 position;
} heard;

static void G_GNUC_PRINTF (3, 0)
    on_log (void *context, int level, const char *format, va_list arguments)
{
  gchar text[sizeof heard.text];

  if (heard.demuxer && context == heard.demuxer
      && g_str_has_prefix (format, "Continuity check failed for pid %d")) {
    LibavLoss loss = { va_arg (arguments, gint),
      avio_tell (heard.demuxer->pb) };

    g_array_append_val (heard.demuxer->opaque, loss);
    return;
  }
  if (level > AV_LOG_VERBOSE)
    return;
  g_vsnprintf (text, sizeof text, format, arguments);
  g_strchomp (text);
  GST_INFO ("%s", text);
  if (level > AV_LOG_ERROR || heard.text[0]
      || (heard.demuxer && context != heard.demuxer))
    return;
  if (g_str_has_suffix (text, "."))
    text[strlen (text) - 1] = '\0';
  g_strlcpy (heard.text, text, sizeof heard.text);
  heard.position = heard.demuxer ? avio_tell (heard.demuxer->pb) : -1;
}

void
libav_init (void)
{
  GST_DEBUG_CATEGORY_INIT (libav_debug, "libav", 0, "FFmpeg's libraries");
  av_log_set_callback (on_log);
}

void
libav_listen (AVFormatContext *demuxer)
{
  heard.demuxer = demuxer;
  heard.text[0] = '\0';
}

const gchar *
libav_heard (gint64 *position)
{
  *position = heard.position;
  return heard.text[0] ? heard.text : NULL;
}

const gchar *
libav_reason (gint code)
{
  /* Some decoders have codes of their own for faulty data. */
  if (!heard.text[0] && av_strerror (code, heard.text, sizeof heard.text) < 0)
    av_strerror (AVERROR_INVALIDDATA, heard.text, sizeof heard.text);
  return heard.text;
}

gboolean
libav_check (gint code, GError **error)
{
  return code >= 0 || common_fail (error, "%s", libav_reason (code));
}

const gchar *
libav_get_tag (const AVDictionary *tags, const gchar *key)
{
  const AVDictionaryEntry *tag = av_dict_get (tags, key, NULL, 0);

  return tag ? tag->value : NULL;
}

gint64
libav_to_time (const AVStream *stream, gint64 timestamp)
{
  return av_rescale_q_rnd (timestamp, stream->time_base, AV_TIME_BASE_Q,
      AV_ROUND_NEAR_INF | AV_ROUND_PASS_MINMAX);
}

gboolean
libav_is_cover (const AVStream *stream)
{
  return (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0
      && !(stream->disposition & AV_DISPOSITION_TIMED_THUMBNAILS);
}

gboolean
libav_is_film (const AVStream *stream)
{
  return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO
      && !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
}

AVCodecContext *
libav_open_decoder (const AVStream *stream, GError **error)
{
  enum AVCodecID id = stream->codecpar->codec_id;
  const AVCodec *codec = avcodec_find_decoder (id);
  g_autoptr (AVCodecContext) decoder = avcodec_alloc_context3 (codec);

  if (!codec) {
    common_fail (error, _ ("there is no decoder for %s"),
        id ? avcodec_get_name (id) : _ ("its unknown codec"));
    return NULL;
  }
  libav_listen (NULL);
  decoder->pkt_timebase = stream->time_base;
  /* Several MP3 encoders write wrong checksums into sound files. */
  if (id != AV_CODEC_ID_MP3)
    decoder->err_recognition = AV_EF_CRCCHECK | AV_EF_EXPLODE;
  if (!libav_check (
          avcodec_parameters_to_context (decoder, stream->codecpar), error)
      || !libav_check (avcodec_open2 (decoder, codec, NULL), error))
    return NULL;
  return g_steal_pointer (&decoder);
}

void
libav_clear_io (AVIOContext **io)
{
  if (*io)
    av_freep (&(*io)->buffer);
  avio_context_free (io);
}
