/* Element messages about what the core has measured.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/base/base.h>
#include <upmix.h>

G_BEGIN_DECLS

typedef struct {
  GstClockTime timestamp, stream_time, running_time;
} GstUpmixMessageTimes;

GstUpmixMessageTimes gst_upmix_message_times (
    const GstSegment *segment, GstClockTime timestamp);
/* Takes the structure, and posts it with these times. */
void gst_upmix_message_post_at (GstElement *element, GstStructure *structure,
    const GstUpmixMessageTimes *start, GstClockTime duration);
/* Takes the structure, and posts it with the times of the `frames` at `rate`
 * that end at the timestamp `end`. Only the streaming thread may call this. */
void gst_upmix_message_post (GstBaseTransform *element, GstStructure *structure,
    GstClockTime end, guint64 frames, gint rate);

/* `format` is what the input was found to be: "mono", "stereo" or "surround".
 * `channels` counts those of the output. */
GstStructure *gst_upmix_message_new_detection (const gchar *format);
GstStructure *gst_upmix_message_new_meter (
    const gchar *format, const UpmixMeter *meter, gint channels);
GstStructure *gst_upmix_message_new_ears (const UpmixMeter *meter);
GstStructure *gst_upmix_message_new_objects (const UpmixObjects *objects);
GstStructure *gst_upmix_message_new_intelligibility (
    const UpmixIntelligibility *result, gboolean whole_stream);

G_END_DECLS
