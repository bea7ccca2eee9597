/* Element messages about what the core has measured.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixmessages.h"

#include <gst/audio/audio.h>
#include <math.h>

GstUpmixMessageTimes
gst_upmix_message_times (const GstSegment *segment, GstClockTime timestamp)
{
  GstUpmixMessageTimes times = { timestamp, GST_CLOCK_TIME_NONE,
    GST_CLOCK_TIME_NONE };

  if (segment->format == GST_FORMAT_TIME) {
    times.stream_time =
        gst_segment_to_stream_time (segment, GST_FORMAT_TIME, timestamp);
    times.running_time =
        gst_segment_to_running_time (segment, GST_FORMAT_TIME, timestamp);
  }
  return times;
}

/* The fields are named as in the messages of the level element. */
void
gst_upmix_message_post_at (GstElement *element, GstStructure *structure,
    const GstUpmixMessageTimes *start, GstClockTime duration)
{
  gst_structure_set (structure, "timestamp", G_TYPE_UINT64, start->timestamp,
      "stream-time", G_TYPE_UINT64, start->stream_time, "running-time",
      G_TYPE_UINT64, start->running_time, "duration", G_TYPE_UINT64, duration,
      NULL);
  gst_element_post_message (
      element, gst_message_new_element (GST_OBJECT (element), structure));
}

void
gst_upmix_message_post (GstBaseTransform *element, GstStructure *structure,
    GstClockTime end, guint64 frames, gint rate)
{
  GstClockTime duration = GST_FRAMES_TO_CLOCK_TIME (frames, rate);
  GstUpmixMessageTimes start = gst_upmix_message_times (&element->segment,
      GST_CLOCK_TIME_IS_VALID (end) ? end - MIN (duration, end) : end);

  gst_upmix_message_post_at (
      GST_ELEMENT (element), structure, &start, duration);
}

static void
set_array (
    GstStructure *s, const gchar *field, const gdouble *values, gint count)
{
  GValue array = G_VALUE_INIT, value = G_VALUE_INIT;

  gst_value_array_init (&array, count);
  g_value_init (&value, G_TYPE_DOUBLE);
  for (gint i = 0; i < count; i++) {
    g_value_set_double (&value, values[i]);
    gst_value_array_append_value (&array, &value);
  }
  gst_structure_take_value (s, field, &array);
}

GstStructure *
gst_upmix_message_new_detection (const gchar *format)
{
  return gst_structure_new (
      "audioupmix-detect", "format", G_TYPE_STRING, format, NULL);
}

GstStructure *
gst_upmix_message_new_meter (
    const gchar *format, const UpmixMeter *meter, gint channels)
{
  GstStructure *s =
      gst_structure_new ("audioupmix", "format", G_TYPE_STRING, format, NULL);

  gst_structure_set (s, "rear-to-front", G_TYPE_DOUBLE,
      meter->rear_level - meter->front_level, "front-level", G_TYPE_DOUBLE,
      meter->front_level, "rear-level", G_TYPE_DOUBLE, meter->rear_level,
      "loudness-in", G_TYPE_DOUBLE, meter->loudness_in, "loudness-out",
      G_TYPE_DOUBLE, meter->loudness_out, "handed-back", G_TYPE_DOUBLE,
      meter->handed_back, "limited", G_TYPE_DOUBLE, meter->limited, NULL);
  gst_structure_set (s, "ducked", G_TYPE_DOUBLE, meter->ducked,
      "matrix-decoding", G_TYPE_BOOLEAN, meter->matrix_decoding, "align-delay",
      G_TYPE_INT64, (gint64) llround (meter->align_delay * GST_SECOND),
      "align-inverted", G_TYPE_BOOLEAN, meter->align_inverted, NULL);
  set_array (s, "peak", meter->peak, channels);
  return s;
}

GstStructure *
gst_upmix_message_new_ears (const UpmixMeter *meter)
{
  GstStructure *s = gst_structure_new ("audiobinaural", "loudness-in",
      G_TYPE_DOUBLE, meter->loudness_in, "loudness-out", G_TYPE_DOUBLE,
      meter->loudness_out, "limited", G_TYPE_DOUBLE, meter->limited, NULL);

  set_array (s, "peak", meter->peak, 2);
  return s;
}

GstStructure *
gst_upmix_message_new_objects (const UpmixObjects *objects)
{
  GstStructure *s = gst_structure_new ("audiounmix", "common-strength",
      G_TYPE_DOUBLE, objects->common_strength, NULL);
  GValue list = G_VALUE_INIT;

  gst_value_array_init (&list, UPMIX_MAX_OBJECTS);
  for (gint i = 0; i < UPMIX_MAX_OBJECTS; i++) {
    GValue value = G_VALUE_INIT;

    if (!objects->present[i])
      continue;
    g_value_init (&value, GST_TYPE_STRUCTURE);
    g_value_take_boxed (&value,
        gst_structure_new ("object", "index", G_TYPE_INT, i, "direction",
            G_TYPE_DOUBLE, objects->direction[i], "strength", G_TYPE_DOUBLE,
            objects->strength[i], NULL));
    gst_value_array_append_and_take_value (&list, &value);
  }
  gst_structure_take_value (s, "objects", &list);
  return s;
}

GstStructure *
gst_upmix_message_new_intelligibility (
    const UpmixIntelligibility *result, gboolean whole_stream)
{
  static const gchar *const classes[] = {
    [UPMIX_RATING_NO_VOICE] = "no-voice",
    [UPMIX_RATING_LOW] = "low",
    [UPMIX_RATING_MODERATE] = "moderate",
    [UPMIX_RATING_HIGH] = "high",
  };
  GstStructure *s =
      gst_structure_new ("audiointelligibility", "whole-stream", G_TYPE_BOOLEAN,
          whole_stream, "class", G_TYPE_STRING, classes[result->rating], NULL);

  if (result->rating != UPMIX_RATING_NO_VOICE)
    gst_structure_set (s, "score", G_TYPE_DOUBLE, result->score,
        "voice-to-accompaniment", G_TYPE_DOUBLE, result->voice_to_accompaniment,
        NULL);
  gst_structure_set (
      s, "voice-share", G_TYPE_DOUBLE, result->voice_share, NULL);
  return s;
}
