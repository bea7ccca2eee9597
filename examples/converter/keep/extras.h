/* Keeps what Matroska holds but libavformat does not pass on, or names it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/input.h"
#include "converter/write/output.h"

/* Keeps a track's full language, its "enabled" flag, and how its pictures are
 * cropped and turned. `changed` says that it is encoded anew. */
void extras_copy_track (Input *input, const AVStream *from, Output *output,
    AVStream *to, gboolean changed, Notes *notes);
/* Keeps editions, nested chapters, tags and the links to other files. `origin`
 * is the time of the input that becomes 0, in microseconds. */
void extras_copy_file (
    Input *input, Output *output, gint64 origin, Notes *notes);
