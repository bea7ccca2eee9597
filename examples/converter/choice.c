/* Which audio tracks are upmixed, and what streams are called.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/choice.h"

static gboolean
is_sound (const AVStream *stream)
{
  return stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
}

/* Streams are counted from 1, among those of their own kind. */
static guint
number_of (const AVFormatContext *input, const AVStream *stream)
{
  guint number = 0;

  for (gint i = 0; i <= stream->index; i++)
    number +=
        input->streams[i]->codecpar->codec_type == stream->codecpar->codec_type;
  return number;
}

gchar *
choice_describe (const AVFormatContext *input, const AVStream *stream)
{
  enum AVCodecID id = stream->codecpar->codec_id;
  const gchar *codec = id ? avcodec_get_name (id) : _ ("unknown codec");
  const gchar *language = libav_get_tag (stream->metadata, "language");
  const gchar *file = libav_get_tag (stream->metadata, "filename");
  g_autofree gchar *details = language && !g_str_equal (language, "und")
      ? g_strjoin (", ", codec, language, NULL)
      : g_strdup (codec);
  guint number = number_of (input, stream);

  if (libav_is_cover (stream))
    return g_strdup_printf (_ ("the cover art (%s)"), file ? file : codec);
  switch (stream->codecpar->codec_type) {
    case AVMEDIA_TYPE_AUDIO:
      return g_strdup_printf (_ ("audio track %u (%s)"), number, details);
    case AVMEDIA_TYPE_VIDEO:
      return g_strdup_printf (_ ("the video (%s)"), codec);
    case AVMEDIA_TYPE_SUBTITLE:
      return g_strdup_printf (_ ("subtitle track %u (%s)"), number, details);
    case AVMEDIA_TYPE_ATTACHMENT:
      return g_strdup_printf (_ ("the attachment %s"), file ? file : codec);
    default:
      return g_strdup_printf (_ ("a data stream (%s)"), codec);
  }
}

/* ISO 639-2 has two codes for some languages. Matroska uses the first. */
static gboolean
is_same_language (const gchar *a, const gchar *b)
{
  static const gchar *const twins[] = { "alb,sqi", "arm,hye", "baq,eus",
    "bur,mya", "chi,zho", "cze,ces", "dut,nld", "fre,fra", "geo,kat", "ger,deu",
    "gre,ell", "ice,isl", "mac,mkd", "mao,mri", "may,msa", "per,fas", "rum,ron",
    "slo,slk", "tib,bod", "wel,cym" };

  for (guint i = 0; i < G_N_ELEMENTS (twins); i++)
    if (av_match_name (a, twins[i]) && av_match_name (b, twins[i]))
      return TRUE;
  return b && g_ascii_strcasecmp (a, b) == 0;
}

static gboolean
matches (
    const AVFormatContext *input, const AVStream *stream, const gchar *name)
{
  guint64 number;

  if (!is_sound (stream))
    return FALSE;
  if (g_ascii_string_to_unsigned (name, 10, 0, G_MAXUINT, &number, NULL))
    return number == number_of (input, stream);
  return is_same_language (name, libav_get_tag (stream->metadata, "language"));
}

static gboolean
refuse_name (const AVFormatContext *input, const gchar *name, GError **error)
{
  g_autoptr (GString) list = g_string_new (NULL);

  for (guint i = 0; i < input->nb_streams; i++) {
    g_autofree gchar *track = choice_describe (input, input->streams[i]);

    if (is_sound (input->streams[i]))
      g_string_append_printf (list, "%s%s", list->len ? ", " : "", track);
  }
  if (list->len == 0)
    return common_fail (error, _ ("it has no sound"));
  return common_fail (
      error, _ ("it has no audio track \"%s\", but: %s"), name, list->str);
}

/* A broadcast may announce a track that it does not send. */
static gboolean
check_readable (const AVStream *stream, GError **error)
{
  g_autoptr (AVCodecContext) trial = libav_open_decoder (stream, error);

  return trial
      && ((stream->codecpar->sample_rate > 0
              && stream->codecpar->ch_layout.nb_channels > 0)
          || common_fail (error, _ ("it has no sound")));
}

static gboolean
choose_readable (const AVFormatContext *input, gboolean one, gboolean *chosen,
    GError **error)
{
  g_autoptr (GError) first = NULL;
  guint count = 0;

  for (guint i = 0; i < input->nb_streams && !(one && count); i++) {
    chosen[i] = is_sound (input->streams[i])
        && check_readable (input->streams[i], &first);
    count += chosen[i];
  }
  return count > 0
      || common_fail (
          error, "%s", first ? first->message : _ ("it has no sound"));
}

static gboolean
choose_named (const AVFormatContext *input, const gchar *name, gboolean one,
    gboolean *chosen, GError **error)
{
  guint count = 0;

  for (guint i = 0; i < input->nb_streams && !(one && count); i++) {
    if (!matches (input, input->streams[i], name))
      continue;
    if (!check_readable (input->streams[i], error))
      return FALSE;
    chosen[i] = TRUE;
    count++;
  }
  return count > 0 || refuse_name (input, name, error);
}

gboolean *
choice_make (
    const AVFormatContext *input, gchar **wanted, gboolean one, GError **error)
{
  gboolean *chosen = g_new0 (gboolean, input->nb_streams + 1);

  if (!wanted)
    choose_readable (input, one, chosen, error);
  else if (!wanted[0])
    refuse_name (input, "", error);
  else if (one && wanted[1])
    common_fail (error,
        _ ("this format holds one track; choose one, or write .mka or .m4a"));
  for (; wanted && *wanted && !*error; wanted++)
    choose_named (input, *wanted, one, chosen, error);
  if (*error)
    g_clear_pointer (&chosen, g_free);
  return chosen;
}
