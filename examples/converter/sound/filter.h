/* Runs one of our elements in the caller's thread, without a pipeline.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/notes.h"
#include "converter/sound/summary.h"
#include "converter/speakers.h"

typedef gboolean (*FilterEmit) (
    gpointer data, GstBuffer *samples, GError **error);

typedef struct _Filter Filter;

/* Takes the floating element. Its meters go to `summary`, which may be NULL. */
Filter *filter_new (GstElement *element, Summary *summary, Notes *notes,
    FilterEmit emit, gpointer data);
/* Returns whether the element can bring these speakers to another layout. */
gboolean filter_can_place (Speakers in, gint rate);
/* Gives the channels that the element makes of these. The first call also fixes
 * an upmix's layout for all later input. */
gboolean filter_set_format (
    Filter *filter, Speakers in, gint rate, Speakers *out, GError **error);
/* Takes a buffer of interleaved floats. */
gboolean filter_push (Filter *filter, GstBuffer *samples, GError **error);
gboolean filter_finish (Filter *filter, GError **error);
/* Returns the last message of an audiointelligibility, or NULL. */
GstStructure *filter_take_rating (Filter *filter);
void filter_free (Filter *filter);
