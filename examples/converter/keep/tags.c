/* Carries tags and chapters over, without those that the upmix makes untrue.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/keep/tags.h"

/* These describe the old container. The muxer writes its own where it has any.
 * A key that ends in a star stands for all that begin so. */
static const gchar *const of_container[] = { "major_brand", "minor_version",
  "compatible_brands", "vendor_id", "duration*", "encoder", "software",
  "id3v2_priv.*", "WAVEFORMATEXTENSIBLE_CHANNEL_MASK", NULL };

/* These describe the old samples: their loudness, size, padding or checksum. */
static const gchar *const of_samples[] = { "replaygain*", "r128_*", "mp3gain_*",
  "iTunNORM", "iTunSMPB", "loudness*", "max_true_peak*", "max_momentary*",
  "max_short_term*", "dynamic range*", "album dynamic range*", "rva*", "bps*",
  "number_of_*", "_statistics_*", "encoder_options", "encoder_settings", "tlen",
  "md5", "AccurateRip*", NULL };

#define MP4_TRACK_TAGS "title,language,handler_name,creation_time,timecode"

static gboolean
is_listed (const gchar *key, const gchar *const *list)
{
  /* From Matroska a key may come with its level, as in "ALBUM/TITLE". */
  const gchar *slash = strrchr (key, '/');

  key = slash ? slash + 1 : key;
  for (; *list; list++) {
    gsize length =
        g_str_has_suffix (*list, "*") ? strlen (*list) - 1 : G_MAXINT;

    if (g_ascii_strncasecmp (key, *list, length) == 0)
      return TRUE;
  }
  return FALSE;
}

gboolean
tags_is_stale (const gchar *key)
{
  return is_listed (key, of_container) || is_listed (key, of_samples);
}

static void
copy_tags (AVDictionary **to, const AVDictionary *from, gboolean changed)
{
  const AVDictionaryEntry *tag = NULL;

  while ((tag = av_dict_get (from, "", tag, AV_DICT_IGNORE_SUFFIX)))
    if (!is_listed (tag->key, of_container)
        && !(changed && is_listed (tag->key, of_samples)))
      av_dict_set (to, tag->key, tag->value, AV_DICT_DONT_OVERWRITE);
}

/* Lyrics come from ID3 with their language in the key, as in "lyrics-eng". */
static void
rename_lyrics (AVDictionary **tags)
{
  const AVDictionaryEntry *tag =
      av_dict_get (*tags, "lyrics-", NULL, AV_DICT_IGNORE_SUFFIX);
  g_autofree gchar *key = NULL;

  if (!tag || libav_get_tag (*tags, "lyrics"))
    return;
  key = g_strdup (tag->key);
  av_dict_set (tags, "lyrics", tag->value, 0);
  av_dict_set (tags, key, NULL, 0);
}

static void
name_lost_tags (const AVDictionary *tags, const gchar *kept, Notes *notes)
{
  const AVDictionaryEntry *tag = NULL;

  while ((tag = av_dict_get (tags, "", tag, AV_DICT_IGNORE_SUFFIX)))
    if (!av_match_name (tag->key, kept))
      notes_leave_out (notes, _ ("the tag %s"), tag->key);
}

void
tags_copy_file (
    Input *input, const AVStream *sound, Output *output, Notes *notes)
{
  const Format *format = output_get_format (output);
  AVDictionary **tags = &output_get_context (output)->metadata;

  copy_tags (tags, input_get_context (input)->metadata, TRUE);
  /* In Ogg, and in a file of one stream, the stream's tags are the file's. */
  if (input_is (input, "ogg") || !format_is_container (format)) {
    g_autoptr (AVDictionary) own = NULL;

    av_dict_copy (&own, sound->metadata, 0);
    av_dict_set (&own, "handler_name", NULL, 0);
    if (g_strcmp0 (libav_get_tag (own, "language"), "und") == 0
        || format_is_container (format))
      av_dict_set (&own, "language", NULL, 0);
    copy_tags (tags, own, TRUE);
  }
  rename_lyrics (tags);
  if (format->tags)
    name_lost_tags (*tags, format->tags, notes);
}

void
tags_copy_stream (Input *input, const AVStream *from, Output *output,
    AVStream *to, gboolean changed, Notes *notes)
{
  const Format *format = output_get_format (output);
  const gchar *title;

  if (!format_is_container (format))
    return;
  if (input_is (input, "ogg")) {
    av_dict_set (&to->metadata, "language",
        libav_get_tag (from->metadata, "language"), 0);
    return;
  }
  copy_tags (&to->metadata, from->metadata, changed);
  /* FFmpeg 7 gives the name of an MP4 track under this key too. */
  if (input_is (input, "mov"))
    av_dict_set (&to->metadata, "name", NULL, 0);
  /* Many players show the name of the handler, and not that of the track. */
  title = libav_get_tag (to->metadata, "title");
  if (!format_is (format, "mp4") || title)
    av_dict_set (&to->metadata, "handler_name",
        format_is (format, "mp4") ? title : NULL, 0);
  if (format_is (format, "mp4")) {
    g_autoptr (AVDictionary) notable = NULL;

    copy_tags (&notable, to->metadata, TRUE);
    name_lost_tags (notable, MP4_TRACK_TAGS, notes);
  }
}

/* These are the Vorbis comments that Xiph's chapter extension defines. */
static void
add_chapter_tags (
    AVDictionary **tags, guint number, gint64 start, const AVChapter *chapter)
{
  g_autofree gchar *key = g_strdup_printf ("CHAPTER%03u", number);
  g_autofree gchar *name_key = g_strconcat (key, "NAME", NULL);
  guint ms = start / MILLISECOND;
  g_autofree gchar *time = g_strdup_printf ("%02u:%02u:%02u.%03u", ms / 3600000,
      ms / 60000 % 60, ms / 1000 % 60, ms % 1000);

  av_dict_set (tags, key, time, 0);
  av_dict_set (tags, name_key, libav_get_tag (chapter->metadata, "title"), 0);
}

static void
add_chapter (
    AVFormatContext *to, gint64 start, gint64 end, const AVChapter *from)
{
  AVChapter *chapter = av_mallocz (sizeof *chapter);

  *chapter = (AVChapter){
    .id = from->id, .time_base = AV_TIME_BASE_Q, .start = start, .end = end
  };
  copy_tags (&chapter->metadata, from->metadata, TRUE);
  av_dynarray_add (&to->chapters, (gint *) &to->nb_chapters, chapter);
}

static gint64
place (const AVChapter *chapter, gint64 timestamp, gint64 origin)
{
  if (timestamp == AV_NOPTS_VALUE)
    return 0;
  return MAX (
      av_rescale_q (timestamp, chapter->time_base, AV_TIME_BASE_Q) - origin, 0);
}

void
tags_copy_chapters (Input *input, Output *output, gint64 origin, Notes *notes)
{
  const AVFormatContext *from = input_get_context (input);
  AVFormatContext *to = output_get_context (output);
  ChapterPlace chapters = output_get_format (output)->chapters;

  for (guint i = 0; i < from->nb_chapters; i++) {
    const AVChapter *chapter = from->chapters[i];
    gint64 start = place (chapter, chapter->start, origin);
    gint64 end = place (chapter, chapter->end, origin);

    if (chapters == CHAPTERS_NATIVE)
      add_chapter (to, start, MAX (start, end), chapter);
    else if (chapters == CHAPTERS_TAGS)
      add_chapter_tags (&to->metadata, i, start, chapter);
    else
      notes_leave_out (notes, _ ("the chapters"));
  }
}
