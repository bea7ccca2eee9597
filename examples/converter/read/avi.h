/* Makes up for AVI's lack of timestamps.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

typedef struct {
  gint next; /* the first entry of the index that has not been passed */
  gint64 missing; /* the bytes in the entries before it, less those read */
  gboolean started;
  gdouble ticks; /* the time of the next packet of sound */
} AviStream;

/* Returns FALSE if the index has more before this packet than has been read. */
gboolean avi_follows_index (
    AviStream *state, const AVStream *stream, const AVPacket *packet);
/* Corrects the time of a packet of MPEG audio, if the header counts it in
 * bytes. */
void avi_count_frames (
    AviStream *state, const AVStream *stream, AVPacket *packet);
