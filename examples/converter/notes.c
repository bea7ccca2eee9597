/* What the user should know about a conversion that has succeeded.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/notes.h"

#include "common/common.h"

void
notes_init (Notes *notes)
{
  notes->warnings = g_ptr_array_new_null_terminated (0, g_free, TRUE);
  notes->left_out = g_ptr_array_new_null_terminated (0, g_free, TRUE);
}

static void
add_once (GPtrArray *texts, gchar *text)
{
  if (g_ptr_array_find_with_equal_func (texts, text, g_str_equal, NULL))
    g_free (text);
  else
    g_ptr_array_add (texts, text);
}

void
notes_warn (Notes *notes, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  add_once (notes->warnings, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

void
notes_leave_out (Notes *notes, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  add_once (notes->left_out, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

void
notes_print (const Notes *notes, const gchar *input, const gchar *output)
{
  for (guint i = 0; i < notes->warnings->len; i++)
    common_print_line (
        _ ("warning: %s: %s"), input, (gchar *) notes->warnings->pdata[i]);
  if (notes->left_out->len > 0) {
    g_autofree gchar *list = g_strjoinv (", ", (GStrv) notes->left_out->pdata);

    common_print_line (_ ("left out of %s: %s"), output, list);
  }
}

void
notes_clear (Notes *notes)
{
  g_clear_pointer (&notes->warnings, g_ptr_array_unref);
  g_clear_pointer (&notes->left_out, g_ptr_array_unref);
}
