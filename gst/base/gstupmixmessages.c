/* Element messages about what the core has measured.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixmessages.h"

#include <gst/audio/audio.h>
#include <math.h>

/* The fields are named as in the messages of the level element. */
void
gst_upmix_message_post (GstBaseTransform *element, GstStructure *structure,
    GstClockTime end, guint64 frames, gint rate)
{
  const GstSegment *segment = &element->segment;
  GstClockTime duration = GST_FRAMES_TO_CLOCK_TIME (frames, rate);
  GstClockTime start =
      GST_CLOCK_TIME_IS_VALID (end) ? end - MIN (duration, end) : end;
  GstClockTime stream_time = GST_CLOCK_TIME_NONE,
               running_time = GST_CLOCK_TIME_NONE;

  if (segment->format == GST_FORMAT_TIME) {
    stream_time = gst_segment_to_stream_time (segment, GST_FORMAT_TIME, start);
    running_time =
        gst_segment_to_running_time (segment, GST_FORMAT_TIME, start);
  }
  gst_structure_set (structure, "timestamp", G_TYPE_UINT64, start,
      "stream-time", G_TYPE_UINT64, stream_time, "running-time", G_TYPE_UINT64,
      running_time, "duration", G_TYPE_UINT64, duration, NULL);
  gst_element_post_message (GST_ELEMENT (element),
      gst_message_new_element (GST_OBJECT (element), structure));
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
