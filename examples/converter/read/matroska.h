/* The header of a Matroska file, of which libavformat passes on only a part.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/ebml.h"
#include "converter/read/source.h"

typedef struct {
  GByteArray *info, *tracks, *chapters; /* their contents, or NULL */
  gboolean unreached; /* a pipe has chapters, tags or attachments at its end */
} Matroska;

/* How many columns and rows of a picture are not shown. */
typedef struct {
  guint64 across, down;
} Cropping;

/* Leaves all fields 0 for another kind of file. */
void matroska_read_header (Matroska *matroska, Source *source);
/* Returns the element of a stream's track, which may be missing. */
Element matroska_find_track (const Matroska *matroska, const AVStream *stream);
Cropping matroska_get_cropping (Element track);
/* Corrects the shape of cropped pictures' pixels, before FFmpeg 7.1. */
void matroska_correct_aspects (
    const Matroska *matroska, AVFormatContext *demuxer);
void matroska_clear (Matroska *matroska);
