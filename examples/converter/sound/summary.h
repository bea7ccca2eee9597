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
/* The same for a message of the audiobinaural that follows the upmix. */
void summary_add_ears (Summary *summary, const GstStructure *meter);
/* Says that surround passes without the layout or the speech asked for. */
void summary_set_missed_settings (Summary *summary);
/* Returns whether it has anything to tell, while the other has no message, as
 * when surround has only passed. */
gboolean summary_tells_more (const Summary *summary, const Summary *other);
void summary_print (const Summary *summary, const gchar *path, FILE *stream);
void summary_print_json (
    const Summary *summary, const gchar *path, FILE *stream);
