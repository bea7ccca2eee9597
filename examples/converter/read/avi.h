/* Finds the chunks that libavformat skips in a damaged AVI file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

typedef struct {
  gint next; /* the first entry of the index that has not been passed */
  gint64 missing; /* the bytes in the entries before it, less those read */
} AviStream;

/* Returns FALSE if the index has more before this packet than has been read. */
gboolean avi_follows_index (
    AviStream *state, const AVStream *stream, const AVPacket *packet);
