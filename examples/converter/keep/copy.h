/* Copies the packets of a stream, each to be presented at its own time.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/input.h"
#include "converter/write/output.h"

typedef struct _Copy Copy;

/* Adds a stream to the output, which must be able to hold it. */
Copy *copy_new (
    Input *input, const AVStream *stream, Output *output, Notes *notes);
AVStream *copy_get_stream (Copy *copy);
/* Returns the time in microseconds that must not come to lie before 0. */
gint64 copy_find_start (Copy *copy);
/* Says which time of the input becomes 0. */
void copy_set_origin (Copy *copy, gint64 origin);
gboolean copy_push (
    Copy *copy, const AVStream *stream, const AVPacket *packet, GError **error);
gboolean copy_finish (Copy *copy, GError **error);
void copy_free (Copy *copy);
