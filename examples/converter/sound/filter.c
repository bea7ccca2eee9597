/* Runs one of our elements in the caller's thread, without a pipeline.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/sound/filter.h"

#include "base/gstupmixlayout.h"
#include "gstupmixelements.h"
#include "gstupmixnegotiation.h"

#include <gst/audio/audio.h>

struct _Filter {
  GstElement *element;
  GstPad *to_element, *from_element;
  Summary *summary;
  GstStructure *rating; /* the last message of an audiointelligibility */
  Notes *notes;
  FilterEmit emit;
  gpointer data;
  GError *error; /* from the element, or from `emit` */
};

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Filter *filter = data;
  g_autoptr (GError) warning = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR && !filter->error) {
    gst_message_parse_error (message, &filter->error, NULL);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_message_parse_warning (message, &warning, NULL);
    notes_warn (filter->notes, "%s", warning->message);
  } else if (filter->summary && gst_message_has_name (message, "audioupmix")) {
    summary_add (filter->summary, gst_message_get_structure (message));
  } else if (gst_message_has_name (message, "audiobinaural")) {
    summary_add_ears (filter->summary, gst_message_get_structure (message));
  } else if (gst_message_has_name (message, "audiointelligibility")) {
    gst_clear_structure (&filter->rating);
    filter->rating = gst_structure_copy (gst_message_get_structure (message));
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static GstFlowReturn
on_output (GstPad *pad, GstObject *parent, GstBuffer *samples)
{
  Filter *filter = gst_pad_get_element_private (pad);

  if (!filter->emit (filter->data, samples, &filter->error))
    return GST_FLOW_ERROR;
  return GST_FLOW_OK;
}

static gboolean
on_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  gst_event_unref (event);
  return TRUE;
}

/* The default handler would accept only caps that it has been asked for. */
static gboolean
on_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_ACCEPT_CAPS)
    return gst_pad_query_default (pad, parent, query);
  gst_query_set_accept_caps_result (query, TRUE);
  return TRUE;
}

Filter *
filter_new (GstElement *element, Summary *summary, Notes *notes,
    FilterEmit emit, gpointer data)
{
  Filter *filter = g_new (Filter, 1);
  g_autoptr (GstBus) bus = gst_bus_new ();

  *filter = (Filter){ gst_object_ref_sink (element),
    gst_object_ref_sink (gst_pad_new ("to", GST_PAD_SRC)),
    gst_object_ref_sink (gst_pad_new ("from", GST_PAD_SINK)), summary, NULL,
    notes, emit, data };
  if (!GST_IS_AUDIO_INTELLIGIBILITY (element))
    g_object_set (element, "post-messages", summary != NULL, NULL);
  gst_bus_set_sync_handler (bus, on_message, filter, NULL);
  gst_element_set_bus (element, bus);
  gst_pad_set_element_private (filter->from_element, filter);
  gst_pad_set_chain_function (filter->from_element, on_output);
  gst_pad_set_event_function (filter->from_element, on_event);
  gst_pad_set_query_function (filter->from_element, on_query);
  gst_pad_link (filter->to_element, element->sinkpads->data);
  gst_pad_link (element->srcpads->data, filter->from_element);
  gst_pad_set_active (filter->from_element, TRUE);
  gst_pad_set_active (filter->to_element, TRUE);
  gst_element_set_state (element, GST_STATE_PAUSED);
  gst_pad_push_event (filter->to_element, gst_event_new_stream_start (PACKAGE));
  return filter;
}

static gboolean
check (Filter *filter, gboolean succeeded, GError **error)
{
  if (filter->error) {
    g_propagate_error (error, g_steal_pointer (&filter->error));
    return FALSE;
  }
  return succeeded || common_fail (error, _ ("the upmix has failed"));
}

static GstCaps *
caps_of (Speakers in, gint rate)
{
  GstCaps *caps = gst_caps_new_simple ("audio/x-raw", "format", G_TYPE_STRING,
      GST_AUDIO_NE (F32), "layout", G_TYPE_STRING, "interleaved", "rate",
      G_TYPE_INT, rate, "channels", G_TYPE_INT, in.count, NULL);

  if (in.count > 1)
    gst_caps_set_simple (
        caps, "channel-mask", GST_TYPE_BITMASK, speakers_to_gst (in), NULL);
  return caps;
}

gboolean
filter_can_place (Speakers in, gint rate)
{
  g_autoptr (GstCaps) caps = caps_of (in, rate);
  GstAudioInfo info;

  return in.count <= 2
      || (gst_audio_info_from_caps (&info, caps)
          && gst_upmix_negotiation_can_place (&info));
}

static gboolean
push_caps (Filter *filter, Speakers in, gint rate)
{
  g_autoptr (GstCaps) caps = caps_of (in, rate);

  return gst_pad_push_event (filter->to_element, gst_event_new_caps (caps))
      && gst_pad_has_current_caps (filter->from_element);
}

gboolean
filter_set_format (
    Filter *filter, Speakers in, gint rate, Speakers *out, GError **error)
{
  gboolean first = !gst_pad_has_current_caps (filter->to_element);
  g_autoptr (GstCaps) caps = NULL;
  guint64 mask = 0;
  gint count = 0;
  UpmixLayout layout;
  GstSegment segment;

  if (!check (filter, push_caps (filter, in, rate), error))
    return FALSE;
  caps = gst_pad_get_current_caps (filter->from_element);
  gst_structure_get (gst_caps_get_structure (caps, 0), "channels", G_TYPE_INT,
      &count, "channel-mask", GST_TYPE_BITMASK, &mask, NULL);
  *out = count == in.count && mask == speakers_to_gst (in)
      ? in
      : speakers_from_gst (count, mask);
  if (!first)
    return TRUE;

  layout = gst_upmix_layout_from_speakers ((gint) mask);
  if (layout != UPMIX_LAYOUT_AUTO && GST_IS_AUDIO_UPMIX (filter->element))
    g_object_set (filter->element, "layout", layout, NULL);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (filter->to_element, gst_event_new_segment (&segment));
  return TRUE;
}

gboolean
filter_push (Filter *filter, GstBuffer *samples, GError **error)
{
  return check (
      filter, gst_pad_push (filter->to_element, samples) == GST_FLOW_OK, error);
}

gboolean
filter_finish (Filter *filter, GError **error)
{
  return check (filter,
      gst_pad_push_event (filter->to_element, gst_event_new_eos ()), error);
}

GstStructure *
filter_take_rating (Filter *filter)
{
  return g_steal_pointer (&filter->rating);
}

void
filter_free (Filter *filter)
{
  gst_element_set_state (filter->element, GST_STATE_NULL);
  gst_object_unref (filter->element);
  gst_object_unref (filter->to_element);
  gst_object_unref (filter->from_element);
  gst_clear_structure (&filter->rating);
  g_clear_error (&filter->error);
  g_free (filter);
}
