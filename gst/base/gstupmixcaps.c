/* Caps for elements whose output may have other channels than their input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixcaps.h"

#include <glib/gi18n-lib.h>
#include <gst/audio/audio.h>

/* clang-format off */
#define CAPS(channels) \
  "audio/x-raw, " \
  "format = (string) { " GST_AUDIO_NE (F32) ", " GST_AUDIO_NE (F64) ", " \
      GST_AUDIO_NE (S32) ", " GST_AUDIO_NE (S16) " }, " \
  "rate = (int) [ " G_STRINGIFY (UPMIX_MIN_RATE) ", " \
      G_STRINGIFY (UPMIX_MAX_RATE) " ], " \
  "layout = (string) { interleaved, non-interleaved }, " \
  "channels = (int) " channels
/* clang-format on */

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE ("sink",
    GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (CAPS ("[ 1, MAX ]")));

/* The templates allow any channels, even for an element that takes few of them.
 * Only if the caps reach the element can it say what is wrong with them. */
void
gst_upmix_caps_add_templates (GstElementClass *klass)
{
  static GstStaticPadTemplate src = GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC,
      GST_PAD_ALWAYS, GST_STATIC_CAPS (CAPS ("[ 1, MAX ]")));

  gst_element_class_add_static_pad_template (klass, &sink_template);
  gst_element_class_add_static_pad_template (klass, &src);
}

void
gst_upmix_caps_add_templates_to_stereo (GstElementClass *klass)
{
  static GstStaticPadTemplate src = GST_STATIC_PAD_TEMPLATE (
      "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (CAPS ("2")));

  gst_element_class_add_static_pad_template (klass, &sink_template);
  gst_element_class_add_static_pad_template (klass, &src);
}

GstUpmixChannels
gst_upmix_caps_output_of (const UpmixConfig *settings)
{
  UpmixShape shape = { 0 };

  upmix_config_shape (settings, &shape);
  return (GstUpmixChannels){ shape.channels, shape.speakers };
}

GstCaps *
gst_upmix_caps_any_channels (GstCaps *caps)
{
  GstCaps *result = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstStructure *s = gst_structure_copy (gst_caps_get_structure (caps, i));

    gst_structure_remove_fields (s, "channel-mask", "layout", NULL);
    gst_structure_set (s, "channels", GST_TYPE_INT_RANGE, 1, G_MAXINT, NULL);
    result = gst_caps_merge_structure (result, s);
  }
  return result;
}

GstCaps *
gst_upmix_caps_with_channels (GstCaps *caps, GstUpmixChannels channels)
{
  GstCaps *result = gst_upmix_caps_any_channels (caps);

  gst_caps_set_simple (result, "channels", G_TYPE_INT, channels.count, NULL);
  if (channels.speakers || channels.count > 2)
    gst_caps_set_simple (result, "channel-mask", GST_TYPE_BITMASK,
        (guint64) channels.speakers, NULL);
  return result;
}

GstCaps *
gst_upmix_caps_filter (GstCaps *caps, GstCaps *filter)
{
  g_autoptr (GstCaps) all = caps;

  return filter
      ? gst_caps_intersect_full (filter, all, GST_CAPS_INTERSECT_FIRST)
      : g_steal_pointer (&all);
}

GstCaps *
gst_upmix_caps_allowed (GstPad *srcpad, GstCaps *offer)
{
  g_autoptr (GstCaps) template = gst_pad_get_pad_template_caps (srcpad);
  g_autoptr (GstCaps) filter = gst_upmix_caps_filter (offer, template);

  return gst_pad_peer_query_caps (srcpad, filter);
}

GstCaps *
gst_upmix_caps_fixate (
    GstCaps *input, GstCaps *allowed, GstUpmixChannels channels)
{
  const gchar *layout =
      gst_structure_get_string (gst_caps_get_structure (input, 0), "layout");
  GstCaps *result = gst_upmix_caps_filter (
      gst_upmix_caps_with_channels (input, channels), allowed);

  if (gst_caps_is_empty (result)) {
    gst_caps_unref (result);
    return NULL;
  }
  result = gst_caps_make_writable (gst_caps_truncate (result));
  gst_structure_fixate_field_string (gst_caps_get_structure (result, 0),
      "layout", layout ? layout : "interleaved");
  return gst_caps_fixate (result);
}

GstCaps *
gst_upmix_caps_refuse_output (
    GstElement *element, GstUpmixChannels channels, GstCaps *downstream)
{
  GST_ELEMENT_ERROR (element, CORE, NEGOTIATION,
      (_ ("Downstream does not take the %d channels with the mask 0x%x that "
          "this element gives. Change \"output\", or put audioconvert or "
          "deinterleave after this element."),
          channels.count, channels.speakers),
      ("downstream takes %" GST_PTR_FORMAT, downstream));
  return gst_caps_new_empty ();
}
