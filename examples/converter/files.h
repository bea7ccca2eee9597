/* Whole reads and writes, and a file to stand in for a pipe.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

/* All of these set errno when they fail. */

/* Returns fewer bytes than `size` only at the end of the file, or -1. */
gssize files_read (gint fd, guint8 *data, gsize size);
gboolean files_write (gint fd, const guint8 *data, gsize size);
/* Copies from the position of `from` to its end. */
gboolean files_copy (gint from, gint to);
/* Opens a temporary file that has no name, or returns -1. */
gint files_open_spool (void);
/* Returns whether this is a regular file, at its start and free to seek. */
gboolean files_can_seek (gint fd);
