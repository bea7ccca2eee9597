/* Puts elements into a Matroska header that libavformat cannot write.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/ebml.h"

typedef struct _Grafts Grafts;

Grafts *grafts_new (const AVFormatContext *muxer);
/* Returns bytes to append elements to. They go into `parent`, in place of any
 * that have their IDs. That is ID_INFO, ID_CHAPTERS or ID_TAGS without a
 * stream, and ID_TRACK_ENTRY or ID_VIDEO with one. The tags of streams stay. */
GByteArray *grafts_get (Grafts *grafts, guint32 parent, const AVStream *stream);
/* Returns how much padding the muxer must leave after its header. */
gsize grafts_get_room (const Grafts *grafts);
/* Rewrites all that comes before the first cluster, at the same length. */
gboolean grafts_apply (Grafts *grafts, GByteArray *header);
void grafts_free (Grafts *grafts);
