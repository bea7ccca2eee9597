/* Which layout audioupmix gives to which downstream.
 *
 * Behind audioconvert everything is possible, so the question is what is
 * native. The converter lists that first, and then its own wildcard.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "gstupmixlayout.h"

static const UpmixLayout best_first[] = {
  UPMIX_LAYOUT_7_1,
  UPMIX_LAYOUT_5_1,
  UPMIX_LAYOUT_5_1_SIDE,
  UPMIX_LAYOUT_5_0,
  UPMIX_LAYOUT_QUAD,
  UPMIX_LAYOUT_3_0,
  UPMIX_LAYOUT_STEREO,
};

UpmixLayout
gst_upmix_layout_from_speakers (gint speakers)
{
  for (guint i = 0; i < G_N_ELEMENTS (best_first); i++)
    if (upmix_layout_speakers (best_first[i]) == speakers)
      return best_first[i];
  return UPMIX_LAYOUT_AUTO;
}

static gboolean
offers (GstCaps *caps, const gchar *fields)
{
  g_autofree gchar *text = g_strconcat ("audio/x-raw, ", fields, NULL);
  g_autoptr (GstCaps) wanted = gst_caps_from_string (text);

  return gst_caps_can_intersect (caps, wanted);
}

static gboolean
offers_layout (GstCaps *caps, UpmixLayout layout)
{
  gint speakers = upmix_layout_speakers (layout);
  g_autofree gchar *fields =
      g_strdup_printf ("channels=%d, channel-mask=(bitmask)0x%x",
          __builtin_popcount (speakers), speakers);

  return offers (caps, fields);
}

static GstCaps *
native_part (GstCaps *downstream)
{
  GstCaps *native = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (downstream); i++) {
    GstCaps *one = gst_caps_copy_nth (downstream, i);

    if (offers (one, "channels=2147483647")
        || !gst_structure_has_name (
            gst_caps_get_structure (one, 0), "audio/x-raw"))
      gst_caps_unref (one);
    else
      gst_caps_append (native, one);
  }
  return native;
}

/* Encoders and sound servers take every count, which says nothing about
 * speakers, and several of them get 7.1 wrong. They give themselves away by
 * naming seven channels, or by taking more than eight. */
static gboolean
takes_any_count (GstCaps *native)
{
  gint count;

  for (guint i = 0; i < gst_caps_get_size (native); i++)
    if (gst_structure_get_int (
            gst_caps_get_structure (native, i), "channels", &count)
        && count == 7)
      return TRUE;
  return offers (native, "channels=[9,2147483647]");
}

UpmixLayout
gst_upmix_layout_choose (GstCaps *downstream)
{
  g_autoptr (GstCaps) native = native_part (downstream);
  gboolean keep_to_5_1 =
      takes_any_count (native) && offers_layout (native, UPMIX_LAYOUT_5_1);

  for (guint i = keep_to_5_1 ? 1 : 0; i < G_N_ELEMENTS (best_first); i++)
    if (offers_layout (native, best_first[i]))
      return best_first[i];
  /* A mono sink, behind a converter, does best with the untouched stereo. */
  if (offers (native, "channels=1")
      && !offers (native, "channels=[3,2147483647]"))
    return UPMIX_LAYOUT_STEREO;
  return UPMIX_LAYOUT_5_1;
}

/* Beyond eight channels there are no default positions, and a converter
 * accepts speakers that it then cannot map to them. */
gboolean
gst_upmix_layout_is_hopeless (GstCaps *downstream)
{
  g_autoptr (GstCaps) native = native_part (downstream);

  for (guint i = 0; i < gst_caps_get_size (native); i++) {
    guint64 mask = 0;

    gst_structure_get (gst_caps_get_structure (native, i), "channel-mask",
        GST_TYPE_BITMASK, &mask, NULL);
    if (mask)
      return FALSE;
  }
  return !gst_caps_is_empty (native) && !offers (native, "channels=[1,8]");
}
