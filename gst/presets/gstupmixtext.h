/* Reads text in whichever encoding and style an editor has saved it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Converts UTF-16 and UTF-32, and drops a byte-order mark. Returns NULL if the
 * bytes are no text. */
gchar *gst_upmix_text_decode (const gchar *data, gsize size);
/* Splits at LF, CRLF or CR, and returns UTF-8. A line that is not valid UTF-8
 * is converted from Windows-1252. */
gchar **gst_upmix_text_split_lines (const gchar *text);

/* The functions below take UTF-8. A length of -1 means the whole string. */

/* Returns a copy without spaces of any kind at either end. */
gchar *gst_upmix_text_trim (const gchar *text, gssize length);
/* Trims, and also removes one pair of straight or curly quotes. */
gchar *gst_upmix_text_unquote (const gchar *text, gssize length);
/* Returns what follows the quotation that the text begins with, or else the
 * text. A quote within a word or after a backslash does not end it. */
const gchar *gst_upmix_text_skip_quotation (const gchar *text);
gboolean gst_upmix_text_is_comment (const gchar *text);

G_END_DECLS
