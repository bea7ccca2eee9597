/* Puts cover art wherever the output's format keeps it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/keep/cover.h"

#define FRONT_COVER 3
#define MAX_FLAC_PICTURE ((1 << 24) - 4096)

static const gchar *
get_mime_type (const AVStream *cover)
{
  const AVCodecDescriptor *codec =
      avcodec_descriptor_get (cover->codecpar->codec_id);

  return codec && codec->mime_types ? codec->mime_types[0] : NULL;
}

/* Players look for "cover.jpg" or "cover.png". Later ones get a number. */
static gchar *
choose_name (const AVFormatContext *context, const gchar *type)
{
  const gchar *kind = strchr (type, '/') + 1;
  guint earlier = 0;

  for (guint i = 0; i < context->nb_streams; i++) {
    const gchar *name =
        libav_get_tag (context->streams[i]->metadata, "filename");

    earlier += name && g_str_has_prefix (name, "cover");
  }
  return g_strdup_printf (
      "cover%.0u.%s", earlier, g_str_equal (kind, "jpeg") ? "jpg" : kind);
}

static void
add_attachment (const AVStream *cover, const gchar *type, Output *output)
{
  AVFormatContext *context = output_get_context (output);
  const AVPacket *picture = &cover->attached_pic;
  g_autofree gchar *name = choose_name (context, type);
  AVStream *stream = avformat_new_stream (context, NULL);

  stream->codecpar->codec_type = AVMEDIA_TYPE_ATTACHMENT;
  stream->codecpar->extradata =
      av_mallocz (picture->size + AV_INPUT_BUFFER_PADDING_SIZE);
  stream->codecpar->extradata_size = picture->size;
  memcpy (stream->codecpar->extradata, picture->data, picture->size);
  av_dict_copy (&stream->metadata, cover->metadata, 0);
  av_dict_set (&stream->metadata, "filename", name, AV_DICT_DONT_OVERWRITE);
  av_dict_set (&stream->metadata, "mimetype", type, 0);
}

static void
append_number (GByteArray *block, guint32 number)
{
  number = GUINT32_TO_BE (number);
  g_byte_array_append (block, (const guint8 *) &number, sizeof number);
}

static void
append_field (GByteArray *block, gconstpointer data, gsize size)
{
  append_number (block, size);
  g_byte_array_append (block, data, size);
}

/* The tag is FLAC's picture block in Base64. The muxer writes each key once. */
static gboolean
add_tag (const AVStream *cover, const gchar *type, Output *output)
{
  AVDictionary **tags = &output_get_context (output)->metadata;
  g_autoptr (GByteArray) block = g_byte_array_new ();
  g_autofree gchar *text = NULL;

  if (libav_get_tag (*tags, "METADATA_BLOCK_PICTURE"))
    return FALSE;
  append_number (block, FRONT_COVER);
  append_field (block, type, strlen (type));
  /* The description, the size, the depth and the palette may all be unknown. */
  for (gint i = 0; i < 5; i++)
    append_number (block, 0);
  append_field (block, cover->attached_pic.data, cover->attached_pic.size);
  text = g_base64_encode (block->data, block->len);
  return av_dict_set (tags, "METADATA_BLOCK_PICTURE", text, 0) >= 0;
}

static gboolean
add_stream (const AVStream *cover, Output *output, AVPacket **packet)
{
  gboolean mp4 = format_is (output_get_format (output), "mp4");
  AVStream *stream;

  /* Muxers refuse a picture of unknown size. */
  if (!av_match_name (avcodec_get_name (cover->codecpar->codec_id),
          mp4 ? "mjpeg,png,bmp" : "mjpeg,png,bmp,gif,tiff")
      || (!mp4 && cover->attached_pic.size > MAX_FLAC_PICTURE)
      || cover->codecpar->width <= 0 || cover->codecpar->height <= 0)
    return FALSE;
  stream = muxer_add_copy (output_get_context (output), cover);
  stream->disposition = AV_DISPOSITION_ATTACHED_PIC;
  av_dict_copy (&stream->metadata, cover->metadata, 0);
  av_dict_set (
      &stream->metadata, "comment", "Cover (front)", AV_DICT_DONT_OVERWRITE);
  *packet = av_packet_clone (&cover->attached_pic);
  (*packet)->stream_index = stream->index;
  (*packet)->pts = (*packet)->dts = 0;
  return TRUE;
}

gboolean
cover_add (const AVStream *cover, Output *output, AVPacket **packet)
{
  CoverPlace place = output_get_format (output)->cover;
  const gchar *type = get_mime_type (cover);

  *packet = NULL;
  if (place == COVER_NONE || !type || cover->attached_pic.size <= 0)
    return FALSE;
  if (place == COVER_TAG)
    return add_tag (cover, type, output);
  if (place == COVER_STREAM)
    return add_stream (cover, output, packet);
  add_attachment (cover, type, output);
  return TRUE;
}
