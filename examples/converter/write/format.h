/* The formats of the output, and what each can hold.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/write/codec.h"

typedef enum {
  COVER_NONE,
  COVER_STREAM,
  COVER_ATTACHMENT,
  COVER_TAG,
} CoverPlace;

typedef enum {
  CHAPTERS_NONE,
  CHAPTERS_NATIVE,
  CHAPTERS_TAGS,
} ChapterPlace;

typedef struct {
  const gchar *suffix;
  const gchar *muxer, *options;
  Codec codec;
  /* What it converts text subtitles to. Only a container that holds several
   * streams has this. */
  enum AVCodecID subtitles;
  CoverPlace cover;
  ChapterPlace chapters;
  const gchar *tags; /* the keys that it can hold, or NULL for any */
  gboolean for_film; /* a file of this name is expected to have the picture */
} Format;

/* Picks the format by the suffix of a path, or returns NULL. */
const Format *format_for (const gchar *path);
/* Returns the format's codec, or another at the same rates if only that can
 * label the speakers. */
Codec format_choose_codec (const Format *format, Speakers speakers);
/* Returns the suffixes of the formats that can label these speakers, or of all
 * formats if that is NULL. */
gchar *format_list (const Speakers *speakers);
gboolean format_is_container (const Format *format);
gboolean format_is (const Format *format, const gchar *muxer);
