/* An input as a row of packets, which ends in an error if it is damaged.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/notes.h"
#include "converter/read/matroska.h"

typedef struct _Input Input;

/* With `salvage`, damage is skipped and becomes a warning. */
Input *input_open (
    const gchar *path, gboolean salvage, Notes *notes, GError **error);
void input_free (Input *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Input, input_free)

/* Returns the streams, tags and chapters. */
AVFormatContext *input_get_context (Input *input);
/* Its fields are 0 for another kind of file. */
const Matroska *input_get_matroska (Input *input);
/* Says that a stream is not needed. Its packets may still come. */
void input_skip (Input *input, AVStream *stream);
/* Returns whether the demuxer is one of those in a list with commas. */
gboolean input_is (Input *input, const gchar *names);
/* Returns the first presentation time of a stream in microseconds, or
 * AV_NOPTS_VALUE if it has nothing near the start. This reads ahead. */
gint64 input_find_start (Input *input, const AVStream *stream);

/* Returns FALSE at the end, and on an error. `stream` is the context's stream
 * of the packet's index, except in the later links of a chained file. */
gboolean input_read (
    Input *input, AVPacket *packet, const AVStream **stream, GError **error);
/* Reports that the last packet is faulty. The next read may then fail. */
void input_complain (Input *input, gint index, const gchar *cause);
/* Returns the share of the bytes that has been read, or -1 if unknown. */
gdouble input_get_progress (Input *input);
