/* How long a file says that it is, and whether it begins properly.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/source.h"

/* More zeros than this are a part of the file that was never written. */
#define MAX_PADDING 4096

/* Returns whether a 32-bit size is one of those that programs write to a pipe,
 * where they cannot go back to give the true one. */
gboolean extent_is_unknown (guint32 size);
/* Returns the least size that the headers allow, or 0 if they give none. */
gint64 extent_promised (Source *source);
/* Returns where a second file of the same kind begins, or 0. libavformat would
 * stop there. */
gint64 extent_find_second (Source *source);
/* Returns whether MPEG audio, AAC, AC-3 or DTS begins with a whole frame. */
gboolean extent_starts_with_frame (Source *source);
/* Returns where an APE tag at the end of the file begins, or G_MAXINT64. */
gint64 extent_find_ape_tag (Source *source);
/* Returns the length of the ID3 or APE tag that the bytes begin with, or 0. */
gint64 extent_of_tag (const guint8 *data, gsize size);
