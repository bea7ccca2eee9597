/* The player's audio filter for headphones.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "ears.h"

#include "common/common.h"

#include <upmix.h>

/* By the number of channels, as the converter has them. */
static const struct {
  const gchar *name;
  UpmixLayout layout;
} usual[] = {
  [3] = { "3.0", UPMIX_LAYOUT_3_0 },
  [4] = { "quad", UPMIX_LAYOUT_QUAD },
  [5] = { "5.0", UPMIX_LAYOUT_5_0 },
  [6] = { "5.1", UPMIX_LAYOUT_5_1 },
  [7] = { "6.1", UPMIX_LAYOUT_6_1 },
  [8] = { "7.1", UPMIX_LAYOUT_7_1 },
};

/* audiobinaural does not guess where channels belong. But such files are
 * common: FFmpeg's AAC from AC-3 is one. */
static GstPadProbeReturn
label_channels (GstPad *pad, GstPadProbeInfo *info, gpointer bin)
{
  g_autoptr (GstCaps) labelled = NULL;
  const GstStructure *format;
  guint64 mask = 0;
  gint count = 0;
  GstCaps *caps;

  if (GST_EVENT_TYPE (info->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  gst_event_parse_caps (info->data, &caps);
  format = gst_caps_get_structure (caps, 0);
  gst_structure_get_int (format, "channels", &count);
  gst_structure_get (format, "channel-mask", GST_TYPE_BITMASK, &mask, NULL);
  if (mask || count <= 2 || count >= (gint) G_N_ELEMENTS (usual))
    return GST_PAD_PROBE_OK;

  labelled = gst_caps_copy (caps);
  gst_caps_set_simple (labelled, "channel-mask", GST_TYPE_BITMASK,
      (guint64) upmix_layout_speakers (usual[count].layout), NULL);
  gst_event_unref (info->data);
  info->data = gst_event_new_caps (labelled);
  GST_ELEMENT_WARNING (bin, STREAM, FORMAT,
      (_ ("its channels have no labels, and were taken for %s"),
          usual[count].name),
      (NULL));
  return GST_PAD_PROBE_OK;
}

GstElement *
ears_new_filter (GstElement *upmix, GstElement *binaural)
{
  GstElement *bin = gst_bin_new (NULL);
  GstPad *sink;

  g_object_set (binaural, "match-loudness", TRUE, NULL);
  gst_bin_add_many (GST_BIN (bin), upmix, binaural, NULL);
  gst_element_link (upmix, binaural);
  sink = gst_ghost_pad_new ("sink", upmix->sinkpads->data);
  gst_pad_add_probe (
      sink, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, label_channels, bin, NULL);
  gst_element_add_pad (bin, sink);
  gst_element_add_pad (bin, gst_ghost_pad_new ("src", binaural->srcpads->data));
  return bin;
}

/* The element forgets its means while it is off, here for one buffer. */
static GstPadProbeReturn
switch_off_and_on (GstPad *pad, GstPadProbeInfo *info, gpointer binaural)
{
  gboolean was_on;

  g_object_get (binaural, "match-loudness", &was_on, NULL);
  g_object_set (binaural, "match-loudness", !was_on, NULL);
  return was_on ? GST_PAD_PROBE_OK : GST_PAD_PROBE_REMOVE;
}

void
ears_measure_afresh (GstElement *binaural)
{
  gst_pad_add_probe (binaural->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      switch_off_and_on, binaural, NULL);
}
