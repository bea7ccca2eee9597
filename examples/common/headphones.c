/* The option --headphones, which puts an audiobinaural after the upmix.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/headphones.h"

#include <upmix.h>

GstElement *
headphones_new (const CommonOptions *common, GstElement *upmix, GError **error)
{
  GstElement *binaural = gst_element_factory_make ("audiobinaural", NULL);
  gboolean guard, true_peak, match;
  gdouble ceiling;
  gint output, envelopment;

  if (!binaural) {
    common_fail (error,
        _ ("--headphones needs libmysofa, without which this program was "
           "built"));
    return NULL;
  }
  g_object_get (upmix, "guard", &guard, "ceiling", &ceiling, "true-peak",
      &true_peak, "output", &output, "match-loudness", &match, "envelopment",
      &envelopment, NULL);
  if (output == UPMIX_OUTPUT_SPLIT)
    common_fail (error,
        _ ("--headphones needs speakers, which output=split does not give"));
  /* The interval is rounded up to frames, which makes it about 100 ms. */
  g_object_set (binaural, "guard", guard, "ceiling", ceiling, "true-peak",
      true_peak, "match-loudness", match || envelopment >= 0, "interval",
      98 * GST_MSECOND, NULL);
  for (gchar **setting = common->settings; *setting && !*error; setting++) {
    g_auto (GStrv) parts = g_strsplit (*setting, "=", 2);

    if (g_strv_contains (common_headphone_properties, parts[0]))
      common_apply_setting (binaural, parts[0], parts[1], error);
  }
  if (*error)
    gst_clear_object (&binaural);
  return binaural;
}

gboolean
headphones_check (GstElement *binaural, GError **error)
{
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GstMessage) message = NULL;

  gst_element_set_bus (binaural, bus);
  gst_element_set_state (binaural, GST_STATE_PAUSED);
  message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  gst_element_set_bus (binaural, NULL);
  gst_element_set_state (binaural, GST_STATE_NULL);
  if (message)
    gst_message_parse_error (message, error, NULL);
  return !message;
}
