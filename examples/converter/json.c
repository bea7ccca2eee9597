/* The parts of a line of JSON.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/json.h"

#include <math.h>

void
json_begin (FILE *stream, const gchar *name, const gchar *path)
{
  g_autofree gchar *text = g_utf8_make_valid (path, -1);

  fprintf (stream, "{\"%s\": \"", name);
  for (const guchar *c = (guchar *) text; *c; c++)
    fprintf (
        stream, *c < ' ' || *c == '"' || *c == '\\' ? "\\u%04x" : "%c", *c);
  fputc ('"', stream);
}

void
json_add_number (
    FILE *stream, const gchar *name, const gchar *format, gdouble value)
{
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];

  fprintf (stream, ", \"%s\": %s", name,
      isfinite (value) ? g_ascii_formatd (text, sizeof text, format, value)
                       : "null");
}
