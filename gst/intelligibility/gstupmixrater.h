/* Runs the core on a stream that passes by, and posts its ratings.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/audio/audio.h>
#include <upmix.h>

G_BEGIN_DECLS

/* Only the streaming thread may use one. */
typedef struct _GstUpmixRater GstUpmixRater;

GstUpmixRater *gst_upmix_rater_new (GstBaseTransform *element);
void gst_upmix_rater_free (GstUpmixRater *self);

/* With an interval of 0, only the whole stream gets a message. */
void gst_upmix_rater_configure (
    GstUpmixRater *self, gboolean post, GstClockTime interval);

/* Both return FALSE after posting an error. */
gboolean gst_upmix_rater_set_format (
    GstUpmixRater *self, const GstAudioInfo *info);
gboolean gst_upmix_rater_add_buffer (GstUpmixRater *self, GstBuffer *buffer);
void gst_upmix_rater_add_gap (
    GstUpmixRater *self, GstClockTime time, GstClockTime duration);

/* Posts what there is of the interval. */
void gst_upmix_rater_end_segment (GstUpmixRater *self);
/* Whether there has been sound since the start, or since either call below. */
gboolean gst_upmix_rater_has_begun (const GstUpmixRater *self);
/* Posts that too, and the whole stream, and starts afresh. */
void gst_upmix_rater_end_stream (GstUpmixRater *self);
/* Starts afresh without a message. */
void gst_upmix_rater_flush (GstUpmixRater *self);

G_END_DECLS
