/* Reads text in whichever encoding and style an editor has saved it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "presets/gstupmixtext.h"

#include <string.h>

#define BYTE_ORDER_MARK 0xfeff
#define ZERO_WIDTH_SPACE 0x200b
#define DOS_END_OF_FILE '\x1a'

/* Returns NULL unless the text is UTF-16 or UTF-32. Without a byte-order mark,
 * the zero bytes in its first character show which it is. */
static const gchar *
wide_encoding (const guchar *data, gsize size)
{
  if (size >= 4 && data[0] && !data[2] && !data[3])
    return "UTF-32LE";
  if (size >= 4 && !data[0] && !data[1])
    return "UTF-32BE";
  if (size >= 2 && (!data[1] || (data[0] == 0xff && data[1] == 0xfe)))
    return "UTF-16LE";
  if (size >= 2 && (!data[0] || (data[0] == 0xfe && data[1] == 0xff)))
    return "UTF-16BE";
  return NULL;
}

gchar *
gst_upmix_text_decode (const gchar *data, gsize size)
{
  const gchar *encoding = wide_encoding ((const guchar *) data, size);
  g_autofree gchar *converted = NULL;
  gsize mark;

  if (encoding) {
    converted = g_convert (data, size, "UTF-8", encoding, NULL, &size, NULL);
    data = converted;
  }
  if (!data)
    return NULL;
  while (size > 0 && (!data[size - 1] || data[size - 1] == DOS_END_OF_FILE))
    size--;
  if (memchr (data, 0, size))
    return NULL;
  mark = size >= 3 && memcmp (data, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
  return g_strndup (data + mark, size - mark);
}

gchar **
gst_upmix_text_split_lines (const gchar *text)
{
  GPtrArray *lines = g_ptr_array_new ();

  while (*text) {
    gsize length = strcspn (text, "\r\n");
    gchar *line = g_utf8_validate (text, length, NULL)
        ? NULL
        : g_convert (text, length, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);

    g_ptr_array_add (lines, line ? line : g_utf8_make_valid (text, length));
    text += length;
    text += *text == '\r';
    text += *text == '\n';
  }
  g_ptr_array_add (lines, NULL);
  return (gchar **) g_ptr_array_free (lines, FALSE);
}

static gboolean
is_blank (const gchar *text)
{
  gunichar c = g_utf8_get_char (text);

  return g_unichar_isspace (c) || c == BYTE_ORDER_MARK || c == ZERO_WIDTH_SPACE;
}

gchar *
gst_upmix_text_trim (const gchar *text, gssize length)
{
  const gchar *end = text + (length < 0 ? strlen (text) : (gsize) length);

  while (text < end && is_blank (text))
    text = g_utf8_next_char (text);
  while (end > text && is_blank (g_utf8_prev_char (end)))
    end = g_utf8_prev_char (end);
  return g_strndup (text, end - text);
}

static gboolean
is_quote (const gchar *text)
{
  return g_utf8_strchr ("\"'‘’‚“”„«»", -1, g_utf8_get_char (text)) != NULL;
}

gchar *
gst_upmix_text_unquote (const gchar *text, gssize length)
{
  g_autofree gchar *whole = gst_upmix_text_trim (text, length);
  const gchar *inside, *last;

  if (g_utf8_strlen (whole, -1) < 2)
    return g_steal_pointer (&whole);
  inside = g_utf8_next_char (whole);
  last = g_utf8_prev_char (whole + strlen (whole));
  return is_quote (whole) && is_quote (last)
      ? gst_upmix_text_trim (inside, last - inside)
      : g_steal_pointer (&whole);
}

const gchar *
gst_upmix_text_skip_quotation (const gchar *text)
{
  if (!*text || !is_quote (text))
    return text;
  for (const gchar *c = g_utf8_next_char (text); *c; c = g_utf8_next_char (c)) {
    const gchar *next = g_utf8_next_char (c);

    if (*c == '\\' && *next)
      c = next;
    else if (is_quote (c) && (!*next || is_blank (next)))
      return next;
  }
  return text;
}

gboolean
gst_upmix_text_is_comment (const gchar *text)
{
  return text[0] == '#' || text[0] == ';' || g_str_has_prefix (text, "//");
}
