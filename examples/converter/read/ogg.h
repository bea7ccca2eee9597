/* Reads a chained Ogg file one link at a time, and checks its pages.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/source.h"

typedef struct _Ogg Ogg;

/* Returns NULL for another kind of file. */
Ogg *ogg_new (Source *source);
/* A callback for an AVIOContext. Its file ends where the link does. */
int ogg_read (void *ogg, uint8_t *data, int size);
/* After the end of a link, goes on to the next one if there is any. */
gboolean ogg_next_link (Ogg *ogg);
/* Returns whether each stream has so far ended with its last page. */
gboolean ogg_is_whole (const Ogg *ogg);
/* Returns the byte before which a page was first found missing, or 0. */
gint64 ogg_take_hole (Ogg *ogg);
void ogg_free (Ogg *ogg);
