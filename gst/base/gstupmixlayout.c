/* Chooses the speaker layout that suits what lies downstream.
 *
 * An audioconvert accepts any channels, so what counts is the "native" caps:
 * those that the sink behind it takes without conversion. In its answer to a
 * caps query, the converter lists them first, and then its own wildcard.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixlayout.h"

#include "base/gstupmixdownstream.h"

#include <glib/gi18n-lib.h>
#include <gst/audio/audio.h>

#define SIDES (UPMIX_SPEAKER_SIDE_LEFT | UPMIX_SPEAKER_SIDE_RIGHT)

/* GStreamer has default positions for up to this many channels. This is no
 * limit of the core. */
#define MAX_DEFAULT_POSITIONS 8

/* The layouts that "auto" can choose, from the most speakers to the fewest. */
static const UpmixLayout best_first[] = {
  UPMIX_LAYOUT_7_1,
  UPMIX_LAYOUT_5_1,
  UPMIX_LAYOUT_5_1_SIDE,
  UPMIX_LAYOUT_5_0,
  UPMIX_LAYOUT_QUAD,
  UPMIX_LAYOUT_3_0,
  UPMIX_LAYOUT_STEREO,
};

/* These come into question only for a downstream that takes none of those, and
 * that names their speakers. */
static const UpmixLayout last_resorts[] = {
  UPMIX_LAYOUT_7_1_4,
  UPMIX_LAYOUT_7_1_2,
  UPMIX_LAYOUT_5_1_4,
  UPMIX_LAYOUT_5_1_2,
  UPMIX_LAYOUT_6_1,
  UPMIX_LAYOUT_4_1,
  UPMIX_LAYOUT_3_1,
  UPMIX_LAYOUT_2_1,
};

UpmixLayout
gst_upmix_layout_from_speakers (gint speakers)
{
  for (UpmixLayout layout = UPMIX_LAYOUT_AUTO + 1;
       upmix_layout_speakers (layout); layout++)
    if (upmix_layout_speakers (layout) == speakers)
      return layout;
  return UPMIX_LAYOUT_AUTO;
}

UpmixLayout
gst_upmix_layout_for_sink (guint64 speakers)
{
  /* Every layout with sides also has a centre and an LFE. If the sink lacks
   * those two, the server mixes them into its other speakers. */
  if ((speakers & SIDES) == SIDES)
    speakers |= UPMIX_SPEAKER_CENTER | UPMIX_SPEAKER_LFE;
  for (guint i = 0; i < G_N_ELEMENTS (best_first); i++)
    if ((upmix_layout_speakers (best_first[i]) & ~speakers) == 0)
      return best_first[i];
  return UPMIX_LAYOUT_STEREO;
}

static gboolean
offers (GstCaps *caps, const gchar *fields)
{
  g_autofree gchar *text = g_strconcat ("audio/x-raw, ", fields, NULL);
  g_autoptr (GstCaps) wanted = gst_caps_from_string (text);

  return gst_caps_can_intersect (caps, wanted);
}

static gboolean
offers_channels (GstCaps *caps, gint min, gint max)
{
  g_autofree gchar *fields = g_strdup_printf ("channels=[%d,%d]", min, max);

  return offers (caps, fields);
}

static gint
count_speakers (UpmixLayout layout)
{
  return __builtin_popcount (upmix_layout_speakers (layout));
}

static gboolean
offers_speakers (GstCaps *caps, gint count, gint speakers)
{
  g_autofree gchar *fields = g_strdup_printf (
      "channels=%d, channel-mask=(bitmask)0x%x", count, speakers);

  return offers (caps, fields);
}

static gboolean
offers_layout (GstCaps *caps, UpmixLayout layout)
{
  return offers_speakers (
      caps, count_speakers (layout), upmix_layout_speakers (layout));
}

/* A bare count of ten channels, say, may be an interface with any speakers. */
static gboolean
names_layout (GstCaps *caps, UpmixLayout layout)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    g_autoptr (GstCaps) one = gst_caps_copy_nth (caps, i);

    if (gst_structure_has_field (
            gst_caps_get_structure (one, 0), "channel-mask")
        && offers_layout (one, layout))
      return TRUE;
  }
  return FALSE;
}

/* Leaves out a converter's wildcard, which is known by taking an absurd number
 * of channels, and all that is not raw audio. */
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
 * speakers, and several of them get 7.1 wrong. They differ from a sound card
 * in naming seven channels, or in taking more than have default positions. */
static gboolean
takes_any_count (GstCaps *native)
{
  gint count;

  for (guint i = 0; i < gst_caps_get_size (native); i++)
    if (gst_structure_get_int (
            gst_caps_get_structure (native, i), "channels", &count)
        && count == 7)
      return TRUE;
  return offers_channels (native, MAX_DEFAULT_POSITIONS + 1, G_MAXINT);
}

/* The search for a device goes on only through pads that take both stereo and
 * an upmix. At any other pad the application has fixed the channels already, or
 * the audio ends in an element that takes anything. */
static gboolean
leaves_channels_open (GstPad *pad)
{
  g_autoptr (GstCaps) caps = gst_pad_query_caps (pad, NULL);
  g_autoptr (GstCaps) native = native_part (caps);

  if (gst_caps_is_empty (native))
    return !gst_caps_is_any (caps);
  return offers (native, "channels=2")
      && offers_channels (native, 3, count_speakers (best_first[0]));
}

/* ALSA's converters, "plug" and "route", take any number of channels, and
 * discard those that the card lacks. A few cards and ALSA's bridges to sound
 * servers take any number too, but none of the odd formats and rates below. One
 * of those is enough, as a plugin such as "softvol" may hide the others. */
static gboolean
is_alsa_converter (GstPad *pad)
{
  g_autoptr (GstCaps) caps = gst_pad_query_caps (pad, NULL);
  g_autoptr (GstCaps) native = native_part (caps);

  /* alsasink leaves 5 and 7 out of a range. */
  return offers (native, "channels=1") && offers (native, "channels=3")
      && offers_layout (native, UPMIX_LAYOUT_7_1)
      && !offers (native, "channels={5,7}")
      && (offers (native, "format=" GST_AUDIO_NE (U24))
          || offers (native, "format=" GST_AUDIO_NE (F64))
          || offers (native, "rate=10000000"));
}

/* Before PipeWire 1.7, pipewiresink ignores the channel mask and assumes ALSA's
 * order of channels, which equals GStreamer's only for stereo and quad. */
static gboolean
is_old_pipewiresink (GstPad *pad)
{
  g_autoptr (GstElement) sink = gst_pad_get_parent_element (pad);
  GstElementFactory *factory = sink ? gst_element_get_factory (sink) : NULL;
  g_autoptr (GstPlugin) plugin = NULL;
  g_auto (GStrv) version = NULL;

  if (!factory || !g_str_equal (GST_OBJECT_NAME (factory), "pipewiresink"))
    return FALSE;
  plugin = gst_plugin_feature_get_plugin (GST_PLUGIN_FEATURE (factory));
  version = g_strsplit (plugin ? gst_plugin_get_version (plugin) : "", ".", 3);
  return g_strv_length (version) > 1
      && 1000 * g_ascii_strtoull (version[0], NULL, 10)
          + g_ascii_strtoull (version[1], NULL, 10)
      < 1007;
}

static UpmixLayout
best_offered (GstCaps *native, UpmixLayout input, gboolean may_resort)
{
  /* Where downstream does not tell of its speakers, no input loses any. */
  if (input != UPMIX_LAYOUT_AUTO
      && count_speakers (input) >= count_speakers (UPMIX_LAYOUT_5_1)
      && (gst_caps_is_empty (native)
          || (takes_any_count (native) && offers_layout (native, input))))
    return input;
  if (takes_any_count (native) && offers_layout (native, UPMIX_LAYOUT_5_1))
    return UPMIX_LAYOUT_5_1;
  for (guint i = 0; i < G_N_ELEMENTS (best_first); i++)
    if (offers_layout (native, best_first[i]))
      return best_first[i];
  for (guint i = 0; i < G_N_ELEMENTS (last_resorts) && may_resort; i++)
    if (names_layout (native, last_resorts[i]))
      return last_resorts[i];
  /* A mono sink, behind a converter, does best with the untouched stereo. */
  if (offers (native, "channels=1") && !offers_channels (native, 3, G_MAXINT))
    return UPMIX_LAYOUT_STEREO;
  return UPMIX_LAYOUT_5_1;
}

UpmixLayout
gst_upmix_layout_choose (GstPad *srcpad, GstCaps *downstream,
    UpmixLayout wanted, UpmixLayout input, gboolean processes,
    const gchar **warning)
{
  g_autoptr (GstCaps) native = native_part (downstream);
  gboolean automatic = wanted == UPMIX_LAYOUT_AUTO;
  gboolean takes_anything = gst_caps_is_empty (native);
  /* Version 0.1 gave 5.1 to a converter before such speakers, and its launch
   * lines keep that. None of them processes surround. */
  gboolean may_resort =
      processes || !offers_layout (downstream, UPMIX_LAYOUT_5_1);
  UpmixLayout layout =
      automatic ? best_offered (native, input, may_resort) : wanted;

  *warning = NULL;
  if (automatic
      && gst_upmix_downstream_ends_in (
          srcpad, leaves_channels_open, is_alsa_converter)) {
    *warning = _ ("This ALSA device does not tell which speakers it has, and "
                  "would drop the channels that it lacks. It gets stereo. To "
                  "upmix, set \"layout\" to your speakers.");
    return UPMIX_LAYOUT_STEREO;
  }
  if (layout != UPMIX_LAYOUT_STEREO && layout != UPMIX_LAYOUT_QUAD
      && (takes_anything || offers_layout (native, layout))
      && gst_upmix_downstream_ends_in (srcpad, NULL, is_old_pipewiresink)) {
    *warning = _ ("This pipewiresink plays any layout but stereo and quad on "
                  "the wrong speakers. For the others, use pulsesink, which "
                  "reaches PipeWire too.");
    return automatic && takes_anything ? UPMIX_LAYOUT_QUAD : layout;
  }
  return layout;
}

/* A converter in front of such a sink accepts any layout, and fails only when
 * it tries to map the speakers to channels that have no positions. */
gboolean
gst_upmix_layout_is_unmappable (GstCaps *downstream, gint count, gint speakers)
{
  g_autoptr (GstCaps) native = native_part (downstream);

  if (offers_speakers (native, count, speakers))
    return FALSE;
  for (guint i = 0; i < gst_caps_get_size (native); i++) {
    guint64 mask = 0;

    gst_structure_get (gst_caps_get_structure (native, i), "channel-mask",
        GST_TYPE_BITMASK, &mask, NULL);
    if (mask)
      return FALSE;
  }
  return !gst_caps_is_empty (native)
      && !offers_channels (native, 1, MAX_DEFAULT_POSITIONS);
}

gboolean
gst_upmix_layout_needs_other_count (GstCaps *downstream, gint count)
{
  g_autoptr (GstCaps) native = native_part (downstream);
  g_autofree gchar *fields = g_strdup_printf ("channels=%d", count);

  return !gst_caps_is_empty (native) && !offers (native, fields);
}
