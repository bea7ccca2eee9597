/* Timestamps from an anchor and a count of frames, so that they cannot drift.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixtimeline.h"

/* A timestamp that is off by less than this counts as jitter, as it does in
 * GStreamer's audio sinks and decoders. */
#define TOLERANCE (40 * GST_MSECOND)

void
gst_upmix_timeline_reset (GstUpmixTimeline *timeline, GstClockTime start)
{
  *timeline = (GstUpmixTimeline){
    .rate = timeline->rate,
    .anchor = start,
    .discont = timeline->discont,
  };
}

GstClockTime
gst_upmix_timeline_time (const GstUpmixTimeline *timeline, guint64 frame)
{
  if (frame == 0 || !GST_CLOCK_TIME_IS_VALID (timeline->anchor))
    return timeline->anchor;
  return timeline->anchor
      + gst_util_uint64_scale_int_round (frame, GST_SECOND, timeline->rate);
}

/* Both counts restart, so all frames that went in must have come out. */
static void
move_anchor_to_end (GstUpmixTimeline *timeline)
{
  timeline->anchor = gst_upmix_timeline_time (timeline, timeline->frames_in);
  timeline->anchor_offset += timeline->frames_in;
  timeline->frames_in = timeline->frames_out = 0;
}

void
gst_upmix_timeline_set_rate (GstUpmixTimeline *timeline, gint rate)
{
  move_anchor_to_end (timeline);
  timeline->rate = rate;
  timeline->anchored = FALSE;
}

gboolean
gst_upmix_timeline_continues (
    const GstUpmixTimeline *timeline, GstBuffer *buffer)
{
  GstClockTime expected =
      gst_upmix_timeline_time (timeline, timeline->frames_in);

  if (!GST_BUFFER_PTS_IS_VALID (buffer))
    return TRUE;
  return GST_CLOCK_TIME_IS_VALID (expected)
      && ABS (GST_CLOCK_DIFF (expected, GST_BUFFER_PTS (buffer))) < TOLERANCE;
}

void
gst_upmix_timeline_add_input (
    GstUpmixTimeline *timeline, GstBuffer *buffer, gsize frames)
{
  if (!timeline->anchored) {
    move_anchor_to_end (timeline);
    if (GST_BUFFER_PTS_IS_VALID (buffer))
      timeline->anchor = GST_BUFFER_PTS (buffer);
    if (GST_BUFFER_OFFSET_IS_VALID (buffer))
      timeline->anchor_offset = GST_BUFFER_OFFSET (buffer);
    timeline->anchored = TRUE;
  }
  timeline->frames_in += frames;
}

void
gst_upmix_timeline_stamp (
    GstUpmixTimeline *timeline, GstBuffer *buffer, gsize frames)
{
  guint64 first = timeline->frames_out, end = first + frames;
  GstClockTime start = gst_upmix_timeline_time (timeline, first);

  GST_BUFFER_PTS (buffer) = start;
  GST_BUFFER_DURATION (buffer) = GST_CLOCK_TIME_IS_VALID (start)
      ? gst_upmix_timeline_time (timeline, end) - start
      : gst_util_uint64_scale_int_round (frames, GST_SECOND, timeline->rate);
  GST_BUFFER_OFFSET (buffer) = timeline->anchor_offset + first;
  GST_BUFFER_OFFSET_END (buffer) = timeline->anchor_offset + end;
  if (timeline->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  timeline->discont = FALSE;
  timeline->frames_out = end;
}
