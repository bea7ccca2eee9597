/* The header of a Matroska file, of which libavformat passes on only a part.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/ebml.h"
#include "converter/read/source.h"

typedef struct {
  GByteArray *info, *tracks, *chapters, *tags; /* their contents, or NULL */
} Matroska;

/* How many columns and rows of a picture are not shown. */
typedef struct {
  guint64 across, down;
} Cropping;

/* Leaves all fields 0 for another kind of file. Returns FALSE if a pipe has a
 * part of its header beyond reach, as at its end. */
gboolean matroska_read_header (Matroska *matroska, Source *source);
/* Returns the element of a stream's track, which may be missing. */
Element matroska_find_track (const Matroska *matroska, const AVStream *stream);
Cropping matroska_get_cropping (Element track);
/* Corrects the shape of cropped pictures' pixels, before FFmpeg 7.1. */
void matroska_correct_aspects (
    const Matroska *matroska, AVFormatContext *demuxer);
/* Joins the values of a repeated tag, of which libavformat keeps the last. */
void matroska_join_tags (const Matroska *matroska, AVDictionary **tags);
void matroska_clear (Matroska *matroska);
