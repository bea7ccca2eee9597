/* Sets up libavformat's muxers, and asks them what they can hold.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/write/muxer.h"

AVFormatContext *
muxer_new (const Format *format)
{
  AVFormatContext *context = NULL;

  avformat_alloc_output_context2 (&context, NULL, format->muxer, NULL);
  if (!context)
    g_error ("libavformat lacks the muxer %s", format->muxer);
  /* This allows the boxes of Dolby Vision and of spherical video. */
  context->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
  return context;
}

gint
muxer_write_header (const Format *format, AVFormatContext *context)
{
  g_autoptr (AVDictionary) options = NULL;
  gint sound =
      av_find_best_stream (context, AVMEDIA_TYPE_AUDIO, -1, -1, NULL, 0);

  av_dict_parse_string (&options, format->options, "=", ":", 0);
  /* In MP4 this keeps the length of the sound exact to the sample. */
  if (sound >= 0)
    av_dict_set_int (&options, "movie_timescale",
        context->streams[sound]->codecpar->sample_rate, 0);
  av_dict_set_int (
      &options, "write_id3v2", av_dict_count (context->metadata) > 0, 0);
  libav_listen (NULL);
  return avformat_write_header (context, &options);
}

AVStream *
muxer_add_copy (AVFormatContext *context, const AVStream *from)
{
  AVStream *stream = avformat_new_stream (context, NULL);
  AVCodecParameters *parameters = stream->codecpar;

  avcodec_parameters_copy (parameters, from->codecpar);
  /* Outside QuickTime, the tag of raw video has to give its format, and that
   * of ProRes gives its profile. Any other tag stays if it fits, as Apple's
   * players need "hvc1" for H.265. */
  if (parameters->codec_tag == MKTAG ('r', 'a', 'w', ' ')
      && parameters->codec_id == AV_CODEC_ID_RAWVIDEO)
    parameters->codec_tag = avcodec_pix_fmt_to_codec_tag (parameters->format);
  else if (parameters->codec_id != AV_CODEC_ID_RAWVIDEO
      && parameters->codec_id != AV_CODEC_ID_PRORES
      && av_codec_get_id (context->oformat->codec_tag, parameters->codec_tag)
          != parameters->codec_id)
    parameters->codec_tag = 0;
  stream->time_base = from->time_base;
  stream->avg_frame_rate = from->avg_frame_rate;
  stream->r_frame_rate = from->r_frame_rate;
  stream->disposition = from->disposition;
  stream->sample_aspect_ratio = parameters->sample_aspect_ratio =
      from->sample_aspect_ratio.num ? from->sample_aspect_ratio
                                    : parameters->sample_aspect_ratio;
#if LIBAVFORMAT_VERSION_INT < AV_VERSION_INT(60, 15, 100)
  for (gint i = 0; i < from->nb_side_data; i++) {
    const AVPacketSideData *side = &from->side_data[i];

    av_stream_add_side_data (
        stream, side->type, av_memdup (side->data, side->size), side->size);
  }
#endif
  return stream;
}

/* What a muxer takes depends on its release and on more than the codec, so this
 * has one write a header into memory. */
gboolean
muxer_can_hold (const Format *format, const AVStream *stream)
{
  AVFormatContext *trial = muxer_new (format);
  const struct AVCodecTag *avi_tags[] = { avformat_get_riff_video_tags (),
    NULL };
  enum AVCodecID id = stream->codecpar->codec_id;
  guint8 *header;
  gboolean fits;

  muxer_add_copy (trial, stream);
  avio_open_dyn_buf (&trial->pb);
  trial->pb->seekable = AVIO_SEEKABLE_NORMAL;
  fits = muxer_write_header (format, trial) >= 0;
  avio_close_dyn_buf (trial->pb, &header);
  av_free (header);
  /* Matroska wraps QuickTime's own codecs too, but loses their pixel depth. */
  if (format_is (format, "matroska") && libav_is_film (stream))
    fits &= avformat_query_codec (trial->oformat, id, FF_COMPLIANCE_NORMAL) > 0
        || av_codec_get_tag (avi_tags, id) != 0 || id == AV_CODEC_ID_RAWVIDEO;
  avformat_free_context (trial);
  return fits;
}
