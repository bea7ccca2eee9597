/* Carries tags and chapters over, without those that the upmix makes untrue.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/notes.h"
#include "converter/read/input.h"
#include "converter/write/output.h"

/* Returns whether a tag is about the old container or the old samples. */
gboolean tags_is_stale (const gchar *key);
/* Copies those of the whole file. `sound` is the first upmixed track. */
void tags_copy_file (
    Input *input, const AVStream *sound, Output *output, Notes *notes);
/* Copies those of a stream. `changed` says that it is encoded anew. */
void tags_copy_stream (Input *input, const AVStream *from, Output *output,
    AVStream *to, gboolean changed, Notes *notes);
/* `origin` is the time of the input that becomes 0, in microseconds. */
void tags_copy_chapters (
    Input *input, Output *output, gint64 origin, Notes *notes);
