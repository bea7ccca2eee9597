/* The formats of the output, and what each can hold.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/write/format.h"

#define WAV_TAGS \
  "title,artist,album,track,date,genre,comment,copyright,language,encoded_by," \
  "timecode"
#define MP4_TAGS \
  "title,artist,album_artist,composer,album,track,disc,date,genre,comment," \
  "copyright,grouping,lyrics,description,synopsis,keywords,compilation,tmpo," \
  "show,episode_id,episode_sort,season_number,network,media_type,hd_video," \
  "gapless_playback,location,timecode,creation_time"

#define MP4(suffix, for_film) \
  { \
    suffix, "mp4", "", CODEC_AAC, AV_CODEC_ID_MOV_TEXT, COVER_STREAM, \
        CHAPTERS_NATIVE, MP4_TAGS, for_film \
  }
#define MATROSKA(suffix, for_film) \
  { \
    suffix, "matroska", "default_mode=passthrough:allow_raw_vfw=1", \
        CODEC_FLAC, AV_CODEC_ID_SUBRIP, COVER_ATTACHMENT, CHAPTERS_NATIVE, \
        NULL, for_film \
  }

static const Format formats[] = {
  { ".wav", "wav", "rf64=auto", CODEC_PCM, .tags = WAV_TAGS },
  { ".flac", "flac", "", CODEC_FLAC, .cover = COVER_STREAM,
      .chapters = CHAPTERS_TAGS },
  { ".opus", "opus", "", CODEC_OPUS, .cover = COVER_TAG,
      .chapters = CHAPTERS_TAGS },
  { ".ac3", "ac3", "", CODEC_AC3, .tags = "" },
  { ".aac", "adts", "", CODEC_AAC },
  MP4 (".m4a", FALSE),
  MP4 (".mp4", TRUE),
  MATROSKA (".mka", FALSE),
  MATROSKA (".mkv", TRUE),
};

const Format *
format_for (const gchar *path)
{
  const gchar *suffix = strrchr (path, '.');

  for (guint i = 0; suffix && i < G_N_ELEMENTS (formats); i++)
    if (g_ascii_strcasecmp (suffix, formats[i].suffix) == 0)
      return &formats[i];
  return NULL;
}

/* Matroska has no labels of its own, so its PCM would lose them. */
Codec
format_choose_codec (const Format *format, Speakers speakers)
{
  return format_is (format, "matroska")
          && !codec_fit_speakers (format->codec, &speakers)
          && codec_fit_speakers (CODEC_WAVPACK, &speakers)
      ? CODEC_WAVPACK
      : format->codec;
}

gchar *
format_list (const Speakers *speakers)
{
  GString *list = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    Speakers copy = speakers ? *speakers : (Speakers){ 0 };

    if (!speakers
        || codec_fit_speakers (format_choose_codec (&formats[i], copy), &copy))
      g_string_append_printf (
          list, "%s%s", list->len ? " " : "", formats[i].suffix);
  }
  return g_string_free (list, FALSE);
}

gboolean
format_is_container (const Format *format)
{
  return format->subtitles != AV_CODEC_ID_NONE;
}

gboolean
format_is (const Format *format, const gchar *muxer)
{
  return g_str_equal (format->muxer, muxer);
}
