/* Text as people's editors save it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Converts UTF-16 and UTF-32, and drops a byte-order mark. Returns NULL if the
 * bytes are no text. */
gchar *gst_upmix_text_decode (const gchar *data, gsize size);
/* At LF, CRLF or CR. A line that is not UTF-8 is taken for Windows-1252. */
gchar **gst_upmix_text_split_lines (const gchar *text);

/* The rest take UTF-8. A length of -1 is all of it. */

/* Without spaces of any kind at either end. */
gchar *gst_upmix_text_trim (const gchar *text, gssize length);
/* Also without one pair of straight or curly quotes. */
gchar *gst_upmix_text_unquote (const gchar *text, gssize length);
gboolean gst_upmix_text_is_comment (const gchar *text);

G_END_DECLS
