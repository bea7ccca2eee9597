/* Converts text subtitles to the kind that the output's container holds.
 *
 * MP4 shows one text at a time. So time is cut wherever a cue begins or ends,
 * and each piece gets the lines of all cues that are on show.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/keep/subtitles.h"

/* Decoders give a cue as a line of ASS, with these fields before the text. */
#define ASS_FIELDS 8
/* The encoders turn a font and a size into markup unless they are these. */
#define PLAIN_HEADER \
  "[Script Info]\nScriptType: v4.00+\nPlayResX: 384\nPlayResY: 288\n\n" \
  "[V4+ Styles]\nFormat: Name, Fontname, Fontsize, PrimaryColour, " \
  "BackColour, Alignment\nStyle: Default,Arial,16,&Hffffff,&Hff000000,2\n\n" \
  "[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, " \
  "MarginV, Effect, Text\n"

typedef struct {
  gchar *text;
  gint64 end;
} Cue;

/* All times are the output's, in microseconds. */
struct _Subtitles {
  Output *output;
  Notes *notes;
  const AVStream *from;
  AVStream *to;
  AVCodecContext *decoder, *encoder;
  gint64 origin;
  gint64 written; /* up to this time */
  GArray *shown; /* of Cue */
};

static void
clear_cue (gpointer cue)
{
  g_free (((Cue *) cue)->text);
}

static AVCodecContext *
open_encoder (enum AVCodecID id)
{
  const AVCodec *codec = avcodec_find_encoder (id);
  g_autoptr (AVCodecContext) encoder = avcodec_alloc_context3 (codec);

  encoder->time_base = (AVRational){ 1, 1000 };
  encoder->subtitle_header = (guint8 *) av_strdup (PLAIN_HEADER);
  encoder->subtitle_header_size = strlen (PLAIN_HEADER);
  return avcodec_open2 (encoder, codec, NULL) < 0 ? NULL
                                                  : g_steal_pointer (&encoder);
}

Subtitles *
subtitles_new (const AVStream *stream, Output *output, Notes *notes)
{
  const AVCodecDescriptor *codec =
      avcodec_descriptor_get (stream->codecpar->codec_id);
  g_autoptr (AVCodecContext) decoder = NULL;
  g_autoptr (GError) error = NULL;
  AVCodecContext *encoder;
  Subtitles *subtitles;

  if (!codec || !(codec->props & AV_CODEC_PROP_TEXT_SUB))
    return NULL;
  decoder = libav_open_decoder (stream, &error);
  encoder =
      decoder ? open_encoder (output_get_format (output)->subtitles) : NULL;
  if (!encoder)
    return NULL;
  subtitles = g_new (Subtitles, 1);
  *subtitles = (Subtitles){ output, notes, stream,
    avformat_new_stream (output_get_context (output), NULL),
    g_steal_pointer (&decoder), encoder,
    .shown = g_array_new (FALSE, FALSE, sizeof (Cue)) };
  g_array_set_clear_func (subtitles->shown, clear_cue);
  avcodec_parameters_from_context (subtitles->to->codecpar, encoder);
  subtitles->to->time_base = encoder->time_base;
  subtitles->to->disposition = stream->disposition;
  return subtitles;
}

AVStream *
subtitles_get_stream (Subtitles *subtitles)
{
  return subtitles->to;
}

void
subtitles_set_origin (Subtitles *subtitles, gint64 origin)
{
  subtitles->origin = origin;
}

static gboolean
write_piece (Subtitles *subtitles, gint64 end, GError **error)
{
  g_autoptr (GString) line = g_string_new ("0,0,Default,,0,0,0,,");
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  AVSubtitleRect rect = { .type = SUBTITLE_ASS }, *rects = &rect;
  AVSubtitle cue = { .num_rects = 1, .rects = &rects };
  AVRational base = subtitles->to->time_base;
  gint size;

  for (guint i = 0; i < subtitles->shown->len; i++)
    g_string_append_printf (line, "%s%s", i ? "{\\r}\\N" : "",
        g_array_index (subtitles->shown, Cue, i).text);
  rect.ass = line->str;
  libav_listen (NULL);
  /* Markup can be several times as long as the code for it. */
  if (!libav_check (av_new_packet (packet, 8 * line->len + 1024), error))
    return FALSE;
  packet->pts = av_rescale_q (subtitles->written, AV_TIME_BASE_Q, base);
  packet->duration = av_rescale_q (end, AV_TIME_BASE_Q, base) - packet->pts;
  size = avcodec_encode_subtitle (
      subtitles->encoder, packet->data, packet->size, &cue);
  if (size <= 0 || packet->duration == 0)
    return libav_check (size, error);
  av_shrink_packet (packet, size);
  packet->dts = packet->pts;
  packet->flags = AV_PKT_FLAG_KEY;
  packet->stream_index = subtitles->to->index;
  return output_write (subtitles->output, g_steal_pointer (&packet), error);
}

static gboolean
write_until (Subtitles *subtitles, gint64 time, GError **error)
{
  GArray *shown = subtitles->shown;

  while (subtitles->written < time) {
    gint64 end = time;

    for (guint i = shown->len; i-- > 0;) {
      if (g_array_index (shown, Cue, i).end <= subtitles->written)
        g_array_remove_index (shown, i);
      else
        end = MIN (end, g_array_index (shown, Cue, i).end);
    }
    if (shown->len > 0 && !write_piece (subtitles, end, error))
      return FALSE;
    subtitles->written = end;
  }
  return TRUE;
}

/* Returns NULL for a drawing, whose coordinates would show as text. */
static gchar *
get_text (const AVSubtitleRect *rect)
{
  g_auto (GStrv) fields = g_strsplit (rect->ass, ",", ASS_FIELDS + 1);

  if (g_strv_length (fields) <= ASS_FIELDS
      || g_regex_match_simple (
          "\\{[^}]*\\\\p[1-9]", fields[ASS_FIELDS], G_REGEX_RAW, 0))
    return NULL;
  return g_strdup (g_strchomp (fields[ASS_FIELDS]));
}

gboolean
subtitles_push (Subtitles *subtitles, const AVPacket *packet, GError **error)
{
  g_autoptr (AVPacket) own = av_packet_clone (packet);
  gint64 start, length = libav_to_time (subtitles->from, packet->duration);
  AVSubtitle decoded;
  gint got = 0;

  if (packet->pts == AV_NOPTS_VALUE
      || avcodec_decode_subtitle2 (subtitles->decoder, &decoded, &got, own) < 0)
    notes_leave_out (subtitles->notes, _ ("subtitles that cannot be decoded"));
  if (av_packet_get_side_data (packet, AV_PKT_DATA_WEBVTT_SETTINGS, NULL))
    notes_leave_out (subtitles->notes, _ ("the positions of the subtitles"));
  if (!got)
    return TRUE;
  start = libav_to_time (subtitles->from, packet->pts) - subtitles->origin;
  write_until (subtitles, start, error);
  for (guint i = 0; i < decoded.num_rects; i++) {
    Cue cue = { get_text (decoded.rects[i]), start + length };

    if (cue.text)
      g_array_append_val (subtitles->shown, cue);
  }
  avsubtitle_free (&decoded);
  return !*error;
}

gboolean
subtitles_finish (Subtitles *subtitles, GError **error)
{
  return write_until (subtitles, G_MAXINT64, error);
}

void
subtitles_free (Subtitles *subtitles)
{
  avcodec_free_context (&subtitles->decoder);
  avcodec_free_context (&subtitles->encoder);
  g_array_unref (subtitles->shown);
  g_free (subtitles);
}
