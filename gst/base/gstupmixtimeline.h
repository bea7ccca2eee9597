/* Timestamps from an anchor and a count of frames, which cannot drift.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef struct {
  gint rate;
  GstClockTime anchor; /* of frame 0; may be none */
  guint64 anchor_offset;
  guint64 frames_in, frames_out;
  gboolean anchored; /* if not, the next buffer's timestamp is taken */
  gboolean discont; /* for the next buffer out */
} GstUpmixTimeline;

void gst_upmix_timeline_reset (GstUpmixTimeline *timeline, GstClockTime start);
void gst_upmix_timeline_set_rate (GstUpmixTimeline *timeline, gint rate);
GstClockTime gst_upmix_timeline_time (
    const GstUpmixTimeline *timeline, guint64 frame);
gboolean gst_upmix_timeline_continues (
    const GstUpmixTimeline *timeline, GstBuffer *buffer);
void gst_upmix_timeline_take (
    GstUpmixTimeline *timeline, GstBuffer *buffer, gsize frames);
void gst_upmix_timeline_stamp (
    GstUpmixTimeline *timeline, GstBuffer *buffer, gsize frames);

G_END_DECLS
