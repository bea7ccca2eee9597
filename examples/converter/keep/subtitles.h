/* Converts text subtitles to the kind that the output's container holds.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/notes.h"
#include "converter/write/output.h"

typedef struct _Subtitles Subtitles;

/* Adds a stream to the output. Returns NULL if the subtitles are no text. */
Subtitles *subtitles_new (const AVStream *stream, Output *output, Notes *notes);
AVStream *subtitles_get_stream (Subtitles *subtitles);
/* Says which time of the input, in microseconds, becomes 0. */
void subtitles_set_origin (Subtitles *subtitles, gint64 origin);
gboolean subtitles_push (
    Subtitles *subtitles, const AVPacket *packet, GError **error);
gboolean subtitles_finish (Subtitles *subtitles, GError **error);
void subtitles_free (Subtitles *subtitles);
