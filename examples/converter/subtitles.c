/* Converts text subtitles to the form that muxers take.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "subtitles.h"

static GstPadProbeReturn
unescape (GstPad *pad, GstPadProbeInfo *info, gpointer keep_tags)
{
  static const gchar *const entities[][2] = { { "&lt;", "<" }, { "&gt;", ">" },
    { "&quot;", "\"" }, { "&apos;", "'" }, { "&#39;", "'" }, { "&amp;", "&" } };
  g_autoptr (GstBuffer) markup = info->data;
  GString *text = g_string_new (NULL);
  gboolean in_tag = FALSE;
  gsize length;

  for (gsize i = 0; i < gst_buffer_get_size (markup); i++) {
    gchar c = 0;

    gst_buffer_extract (markup, i, &c, 1);
    in_tag |= c == '<' && !keep_tags;
    if (c && !in_tag)
      g_string_append_c (text, c);
    in_tag &= c != '>';
  }
  for (guint i = 0; i < G_N_ELEMENTS (entities); i++)
    g_string_replace (text, entities[i][0], entities[i][1], 0);
  length = text->len;
  info->data = gst_buffer_new_wrapped (g_string_free (text, FALSE), length + 1);
  gst_buffer_set_size (info->data, (gssize) length);
  gst_buffer_copy_into (info->data, markup, GST_BUFFER_COPY_METADATA, 0, -1);
  return GST_PAD_PROBE_OK;
}

/* In MP4 the last subtitle loses its duration, so a blank one goes last. */
static GstPadProbeReturn
end_with_blank (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstClockTime *end = data;
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
    if (GST_BUFFER_PTS_IS_VALID (info->data)
        && GST_BUFFER_DURATION_IS_VALID (info->data))
      *end = GST_BUFFER_PTS (info->data) + GST_BUFFER_DURATION (info->data);
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_EOS && *end && peer) {
    GstBuffer *blank = gst_buffer_new_memdup (" ", 1);

    GST_BUFFER_PTS (blank) = *end;
    GST_BUFFER_DURATION (blank) = GST_MSECOND;
    gst_pad_chain (peer, blank);
  }
  return GST_PAD_PROBE_OK;
}

void
subtitles_adapt (GstPad *pad, gboolean matroska)
{
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, unescape,
      GINT_TO_POINTER (matroska), NULL);
  if (!matroska)
    gst_pad_add_probe (pad,
        GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM & ~GST_PAD_PROBE_TYPE_BUFFER_LIST,
        end_with_blank, g_new0 (GstClockTime, 1), g_free);
}
