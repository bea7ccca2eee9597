/* Closes the jumps in a broadcast's timestamps, with picture and sound in step.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

/* All times are in microseconds. */
typedef struct {
  gboolean started;
  guint part; /* how many jumps the stream has made */
  gint64 offset;
  gint64 next; /* when its next packet is due */
} JoinsStream;

typedef struct {
  guint part; /* the same of the stream that is furthest on */
  gint64 offset;
  gint64 latest; /* how far any stream has come */
  gint64 when; /* that, at the last jump */
} Joins;

/* Moves the packet's timestamps. Returns TRUE if they have jumped. */
gboolean joins_apply (
    Joins *joins, JoinsStream *state, const AVStream *stream, AVPacket *packet);
