/* The errors and warnings about bad input that all elements post.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixcomplaints.h"

#include <glib/gi18n-lib.h>

gboolean
gst_upmix_complain_of_no_format (GstBaseTransform *element)
{
  if (gst_pad_has_current_caps (element->sinkpad)
      || GST_PAD_IS_FLUSHING (element->sinkpad))
    return FALSE;
  GST_ELEMENT_ERROR (element, CORE, NEGOTIATION,
      (_ ("Audio arrived before its format. Put a parser or a caps filter "
          "before this element.")),
      (NULL));
  return TRUE;
}

void
gst_upmix_complain_of_status (GstElement *element, const UpmixConfig *config,
    UpmixStatus status, const gchar *accepted)
{
  /* To the core, too many channels are a setting that is out of range. */
  if (status == UPMIX_ERROR_CHANNELS
      || config->channels > upmix_setting_find ("channels")->maximum) {
    GST_ELEMENT_ERROR (element, STREAM, FORMAT, ("%s", accepted),
        ("got %d channels with the mask 0x%x", config->channels,
            config->speakers));
  } else {
    GST_ELEMENT_ERROR (element, LIBRARY, INIT,
        (_ ("Could not set up the signal processing.")),
        ("%s", upmix_status_string (status)));
  }
}

void
gst_upmix_complain_of_buffer (
    GstElement *element, const GstAudioInfo *info, GstBuffer *buffer)
{
  GST_ELEMENT_ERROR (element, STREAM, FORMAT,
      (_ ("A buffer does not hold whole frames of the negotiated format.")),
      ("%" G_GSIZE_FORMAT " bytes, for frames of %d; planar audio also needs "
       "a GstAudioMeta",
          gst_buffer_get_size (buffer), info->bpf));
}

void
gst_upmix_complain_of_bad_samples (GstElement *element)
{
  GST_ELEMENT_WARNING (element, STREAM, DECODE,
      (_ ("The input has samples that are not numbers, infinite or far "
          "beyond full scale. They count as silence.")),
      (NULL));
}

/* Returns the caps that upstream may have to do without, or NULL. */
static GstCaps *
caps_in_doubt (GstQuery *query)
{
  GstCaps *asked = NULL, *answer;

  if (GST_QUERY_TYPE (query) == GST_QUERY_ACCEPT_CAPS) {
    gst_query_parse_accept_caps (query, &asked);
  } else if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS) {
    gst_query_parse_caps_result (query, &answer);
    if (answer && gst_caps_is_empty (answer))
      gst_query_parse_caps (query, &asked);
  }
  return asked;
}

/* Refused caps otherwise show as an error upstream that gives no reason. This
 * is only a warning because upstream may have other rates to offer. */
void
gst_upmix_complain_of_rate (GstElement *element, GstQuery *query, gint *last)
{
  GstCaps *caps = caps_in_doubt (query);
  gboolean repeated;
  gint rate;

  if (!caps || gst_caps_get_size (caps) == 0
      || !gst_structure_get_int (
          gst_caps_get_structure (caps, 0), "rate", &rate)
      || (rate >= UPMIX_MIN_RATE && rate <= UPMIX_MAX_RATE))
    return;
  GST_OBJECT_LOCK (element);
  repeated = *last == rate;
  *last = rate;
  GST_OBJECT_UNLOCK (element);

  if (!repeated)
    GST_ELEMENT_WARNING (element, STREAM, FORMAT,
        (_ ("The sample rate must be from %d to %d Hz, not %d Hz. Put "
            "audioresample before this element."),
            UPMIX_MIN_RATE, UPMIX_MAX_RATE, rate),
        (NULL));
}
