/* What the user should know about a conversion that has succeeded.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

typedef struct {
  GPtrArray *warnings; /* whole sentences */
  GPtrArray *left_out; /* the names of things that the output lacks */
} Notes;

void notes_init (Notes *notes);
/* Both ignore a text that they already have. */
void notes_warn (Notes *notes, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void notes_leave_out (Notes *notes, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);
void notes_print (const Notes *notes, const gchar *input, const gchar *output);
void notes_clear (Notes *notes);
