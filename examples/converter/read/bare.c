/* Cleans the packets of a bare stream of MPEG audio, AAC, AC-3 or DTS.
 *
 * Tags follow the last frame, and lie between the frames where files have been
 * joined. libavformat passes them on as sound.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/bare.h"

#include "converter/read/extent.h"

#include <libavcodec/ac3_parser.h>

/* Returns the length of the tag or the padding that the bytes begin with. */
static gint64
measure_filler (const guint8 *data, gint size)
{
  gint zeros = 0;

  /* These lyrics do not give their length before their end. */
  if (av_strstart ((const gchar *) data, "LYRICSBEGIN", NULL))
    return size;
  while (zeros < size && !data[zeros])
    zeros++;
  if (zeros > 0)
    return zeros <= MAX_PADDING ? zeros : 0;
  return extent_of_tag (data, size);
}

static gboolean
is_ac3 (const AVStream *stream)
{
  return stream->codecpar->codec_id == AV_CODEC_ID_AC3
      || stream->codecpar->codec_id == AV_CODEC_ID_EAC3;
}

/* Returns where the frames end that the packet begins with. */
static gint
measure_ac3 (const AVPacket *packet)
{
  guint8 version;
  guint16 size;
  gint end = 0;

  while (end < packet->size
      && av_ac3_parse_header (
             packet->data + end, packet->size - end, &version, &size)
          >= 0)
    end += size;
  return end;
}

/* The parser of AC-3 leaves what follows a frame attached to it. */
static void
strip_ac3 (Bare *bare, AVPacket *packet)
{
  gint end = measure_ac3 (packet);
  gint64 filler;

  if (end == 0 || end >= packet->size)
    return;
  filler = measure_filler (packet->data + end, packet->size - end);
  if (filler > 0) {
    bare->skip = MAX (end + filler - packet->size, 0);
    packet->size = end;
  }
}

gboolean
bare_strip (Bare *bare, const AVStream *stream, AVPacket *packet)
{
  while (packet->size > 0
      && (bare->skip
          || (bare->skip = measure_filler (packet->data, packet->size)))) {
    gint count = MIN (bare->skip, packet->size);

    bare->skip -= count;
    packet->data += count;
    packet->size -= count;
  }
  if (is_ac3 (stream))
    strip_ac3 (bare, packet);
  return packet->size > 0;
}

/* The decoders of the other codecs check this themselves. A parser gives out a
 * frame as soon as it has all of it. */
gboolean
bare_is_whole (Bare *bare, const AVStream *stream, const AVPacket *packet)
{
  enum AVCodecID id = stream->codecpar->codec_id;
  guint8 *frame;
  gint size;

  if (is_ac3 (stream))
    return measure_ac3 (packet) == packet->size;
  if (id != AV_CODEC_ID_MP2 && id != AV_CODEC_ID_MP3)
    return TRUE;
  if (!bare->parser) {
    bare->parser = av_parser_init (id);
    bare->context = avcodec_alloc_context3 (NULL);
    bare->context->codec_id = id;
  }
  av_parser_parse2 (bare->parser, bare->context, &frame, &size, packet->data,
      packet->size, AV_NOPTS_VALUE, AV_NOPTS_VALUE, -1);
  return size > 0;
}

void
bare_clear (Bare *bare)
{
  g_clear_pointer (&bare->parser, av_parser_close);
  avcodec_free_context (&bare->context);
}
