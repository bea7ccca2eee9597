/* Adds up the meter messages of a whole file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

#include <stdio.h>

typedef struct _Summary Summary;

/* Free it with g_free(). */
Summary *summary_new (void);
void summary_add (Summary *summary, const GstStructure *meter);
/* Returns whether it has no message, as when surround has only passed. */
gboolean summary_is_empty (const Summary *summary);
void summary_print (const Summary *summary, const gchar *path, FILE *stream);
void summary_print_json (
    const Summary *summary, const gchar *path, FILE *stream);
