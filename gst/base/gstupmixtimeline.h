/* Timestamps from an anchor and a count of frames, so that they cannot drift.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef struct {
  gint rate;
  GstClockTime anchor; /* the timestamp of frame 0, which may be none */
  guint64 anchor_offset; /* the buffer offset of frame 0 */
  guint64 frames_in, frames_out; /* counted from the anchor */
  gboolean anchored; /* if not, the next input buffer sets a new anchor */
  gboolean discont; /* the next output buffer gets the DISCONT flag */
} GstUpmixTimeline;

/* `start` becomes the anchor unless the next buffer has a timestamp. */
void gst_upmix_timeline_reset (GstUpmixTimeline *timeline, GstClockTime start);
/* All frames that went in must have come out. */
void gst_upmix_timeline_set_rate (GstUpmixTimeline *timeline, gint rate);

/* Returns the timestamp of a frame that is counted from the anchor. */
GstClockTime gst_upmix_timeline_time (
    const GstUpmixTimeline *timeline, guint64 frame);
/* Returns whether the buffer starts where the input so far has ended, apart
 * from jitter. One without a timestamp always does. */
gboolean gst_upmix_timeline_continues (
    const GstUpmixTimeline *timeline, GstBuffer *buffer);

/* Counts the frames of an input buffer. */
void gst_upmix_timeline_add_input (
    GstUpmixTimeline *timeline, GstBuffer *buffer, gsize frames);
/* Counts the frames of an output buffer, and sets its times and offsets. */
void gst_upmix_timeline_stamp (
    GstUpmixTimeline *timeline, GstBuffer *buffer, gsize frames);

G_END_DECLS
