/* The errors and warnings about bad input that all elements post.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/audio/audio.h>
#include <upmix.h>

G_BEGIN_DECLS

/* Posts an error and returns TRUE, if a buffer has come before any caps. */
gboolean gst_upmix_complain_of_no_format (GstBaseTransform *element);

/* These post errors. `accepted` is a translated sentence that says which
 * channels the element takes. */
void gst_upmix_complain_of_status (GstElement *element,
    const UpmixConfig *config, UpmixStatus status, const gchar *accepted);
void gst_upmix_complain_of_buffer (
    GstElement *element, const GstAudioInfo *info, GstBuffer *buffer);

/* These post warnings. */
void gst_upmix_complain_of_bad_samples (GstElement *element);
/* It does so if the query, which the sink pad has answered, has a rate beyond
 * the core's. `last` is the one of the last warning, under the object lock. */
void gst_upmix_complain_of_rate (
    GstElement *element, GstQuery *query, gint *last);

G_END_DECLS
