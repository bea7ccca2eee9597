/* Walks the boxes of an MP4 or QuickTime file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

typedef struct {
  gint fd;
  gchar type[5];
  gint64 start, end; /* of what the box contains */
} Box;

/* Moves on to the box that follows, unless that would start beyond `limit`. A
 * box that has only its `fd` stands before the first of the file. */
gboolean box_next (Box *box, gint64 limit);
/* Moves on to the next track of the movie, or from such a box to the first. */
gboolean box_next_track (Box *track);
/* Finds a box within another by a path such as "mdia/hdlr". */
gboolean box_find (const Box *parent, const gchar *path, Box *found);
/* Fails unless all these bytes are in the box. */
gboolean box_read (const Box *box, gint64 offset, gpointer data, gsize size);
