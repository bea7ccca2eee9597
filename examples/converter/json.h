/* The parts of a line of JSON.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>
#include <stdio.h>

/* Opens an object whose first field is the name of a file. */
void json_begin (FILE *stream, const gchar *name, const gchar *path);
/* What is not finite becomes null. `format` is one such as "%.2f". */
void json_add_number (
    FILE *stream, const gchar *name, const gchar *format, gdouble value);
