/* SPDX-License-Identifier: GPL-2.0-or-later */

/**
 * SECTION:element-audioupmix
 * @title: audioupmix
 *
 * Splits stereo into primary sound, ambience and centre, and sends each to
 * its speakers. With the defaults, the fold-down of ITU-R BS.775 gives back
 * the input, at the input's timestamps. Mono goes to the centre, and surround
 * passes through.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=in.wav ! decodebin ! audioconvert !
 * audioupmix ! audioconvert ! flacenc ! filesink location=out.flac
 * gst-launch-1.0 playbin uri=file:///path/to/film.mkv audio-filter=audioupmix
 * ]|
 */

#include "gstupmixelements.h"
#include "gstupmixlayout.h"
#include "gstupmixproperties.h"

GST_DEBUG_CATEGORY_STATIC (gst_audio_upmix_debug);
#define GST_CAT_DEFAULT gst_audio_upmix_debug

struct _GstAudioUpmix {
  GstUpmixBase parent;
};

/* clang-format off */
GST_UPMIX_DEFINE_ENUM (GstAudioUpmixLayout, layout,
    { UPMIX_LAYOUT_AUTO, "The best that downstream natively takes, or 5.1", "auto" },
    { UPMIX_LAYOUT_QUAD, "Two fronts and two rears", "quad" },
    { UPMIX_LAYOUT_5_1, "5.1 with rear surrounds", "5.1" },
    { UPMIX_LAYOUT_5_1_SIDE, "5.1 with side surrounds", "5.1-side" },
    { UPMIX_LAYOUT_5_0, "5.1 without the LFE", "5.0" },
    { UPMIX_LAYOUT_3_0, "Left, right and centre", "3.0" },
    { UPMIX_LAYOUT_7_1, "5.1 with both rears and sides", "7.1" },
    { UPMIX_LAYOUT_STEREO, "Left and right", "stereo" })

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixOutput, output,
    { UPMIX_OUTPUT_SPEAKERS, "The speakers of the layout", "speakers" },
    { UPMIX_OUTPUT_PRIMARY, "The primary sound, in stereo", "primary" },
    { UPMIX_OUTPUT_AMBIENCE, "The ambience, in stereo", "ambience" },
    { UPMIX_OUTPUT_SPLIT, "Both pairs, without positions", "split" })
/* clang-format on */

static GType
method_get_type (void)
{
  static GEnumValue values[32];
  static gsize type;

  if (g_once_init_enter (&type)) {
    for (gint i = 0; upmix_method_nick (i); i++)
      values[i] =
          (GEnumValue){ i, upmix_method_summary (i), upmix_method_nick (i) };
    g_once_init_leave (
        &type, g_enum_register_static ("GstAudioUpmixMethod", values));
  }
  return type;
}

#define BREAKS " (the fold-down then differs from the input)"

static const GstUpmixProperty properties[] = {
  { "layout", "Layout", "Speakers to feed", GST_UPMIX_ENUM, layout_get_type,
      .changes_caps = TRUE },
  { "method", "Method", "How to split primary sound from ambience",
      GST_UPMIX_ENUM, method_get_type },
  { "surround", "Surround", "Share of the ambience that moves to the rears" },
  { "center", "Center",
      "Share of the centre that moves to the centre speaker" },
  GST_UPMIX_PROPERTY_FRAME_SIZE,
  { "front-gain", "Front gain", "Gain of front left and right in dB" BREAKS },
  { "center-gain", "Center gain", "Gain of the centre speaker in dB" BREAKS },
  { "rear-gain", "Rear gain", "Gain of the rears and sides in dB" BREAKS },
  { "output", "Output",
      "What to give out; the parts come at unity gain, whatever the other "
      "properties say",
      GST_UPMIX_ENUM, output_get_type, .changes_caps = TRUE },
  { "time-constant", "Time constant",
      "Averaging time of the statistics in ns, for the methods from pca to "
      "coherence (0 = the method's own)",
      GST_UPMIX_TIME },
  { "threshold", "Threshold",
      "For adaptive-pca: the dominance below which all is ambience" },
  { "max-delay", "Maximum delay",
      "For the shifted methods: the largest delay between the channels in ns",
      GST_UPMIX_TIME },
};

G_DEFINE_TYPE (GstAudioUpmix, gst_audio_upmix, GST_TYPE_UPMIX_BASE);
GST_ELEMENT_REGISTER_DEFINE (
    audioupmix, "audioupmix", GST_RANK_NONE, GST_TYPE_AUDIO_UPMIX);

static GstUpmixChannels
output_channels (UpmixConfig settings)
{
  UpmixShape shape = { 0 };

  upmix_config_shape (&settings, &shape);
  return (GstUpmixChannels){ shape.channels, shape.speakers };
}

static GstCaps *
with_count (GstCaps *caps, const gchar *range)
{
  g_autofree gchar *text = g_strconcat ("audio/x-raw, channels=", range, NULL);
  g_autoptr (GstCaps) filter = gst_caps_from_string (text);

  return gst_caps_intersect_full (caps, filter, GST_CAPS_INTERSECT_FIRST);
}

/* Mono and stereo may become anything here, so that a downstream that cannot
 * be served gets as far as fixation, and an error with advice. */
static GstCaps *
gst_audio_upmix_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  GstCaps *result;

  if (direction == GST_PAD_SINK) {
    UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (trans));
    g_autoptr (GstCaps) narrow = with_count (caps, "[1,2]");

    result = gst_caps_merge (
        gst_upmix_caps_with_channels (narrow, output_channels (settings)),
        gst_upmix_caps_any_channels (narrow));
  } else {
    result = gst_caps_merge (
        gst_upmix_caps_with_channels (caps, (GstUpmixChannels){ 2 }),
        gst_upmix_caps_with_channels (caps, (GstUpmixChannels){ 1 }));
  }
  result = gst_caps_merge (result, with_count (caps, "[3,2147483647]"));
  return gst_upmix_caps_filter (result, filter);
}

static GstCaps *
refuse_downstream (
    GstBaseTransform *trans, const UpmixConfig *settings, GstCaps *downstream)
{
  g_autoptr (GEnumClass) layouts = g_type_class_ref (layout_get_type ());

  if (settings->output == UPMIX_OUTPUT_SPEAKERS) {
    GST_ELEMENT_ERROR (trans, CORE, NEGOTIATION,
        (_ ("Downstream does not take the layout %s. Set \"layout\" to one "
            "that it "
            "takes, or put audioconvert after this element, with a "
            "\"mix-matrix\" "
            "if the channels there have no positions."),
            g_enum_get_value (layouts, settings->layout)->value_nick),
        ("downstream takes %" GST_PTR_FORMAT, downstream));
    return gst_caps_new_empty ();
  }
  return gst_upmix_caps_refuse_output (
      trans, output_channels (*settings), downstream);
}

static GstCaps *
gst_audio_upmix_fixate_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *othercaps)
{
  UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (trans));
  g_autoptr (GstCaps) allowed = othercaps;
  g_autoptr (GstCaps) downstream = NULL;
  GstCaps *result = NULL;
  GstUpmixChannels wanted;
  gint channels = 0;

  gst_structure_get_int (
      gst_caps_get_structure (caps, 0), "channels", &channels);
  if (direction != GST_PAD_SINK || channels > 2 || gst_caps_is_empty (allowed))
    return gst_caps_fixate (g_steal_pointer (&allowed));

  downstream = gst_pad_peer_query_caps (trans->srcpad, NULL);
  if (settings.layout == UPMIX_LAYOUT_AUTO)
    settings.layout = gst_upmix_layout_choose (downstream);
  wanted = output_channels (settings);
  GST_DEBUG_OBJECT (
      trans, "mask 0x%x for %" GST_PTR_FORMAT, wanted.speakers, downstream);

  if (!gst_upmix_layout_is_hopeless (downstream))
    result = gst_upmix_caps_fixate (caps, allowed, wanted);
  /* Stereo without positions will do, and so will mono for mono. */
  if (!result && wanted.count == 2)
    result = gst_upmix_caps_fixate (caps, allowed, (GstUpmixChannels){ 2 });
  if (!result && wanted.count == 2 && gst_caps_can_intersect (caps, allowed))
    result = gst_caps_ref (caps);
  return result ? result : refuse_downstream (trans, &settings, downstream);
}

static gboolean
gst_audio_upmix_configure (GstUpmixBase *base, UpmixConfig *config)
{
  if (base->in.channels > 2 || base->out.channels == 1)
    return FALSE;
  config->layout = base->out.channels == 2
      ? UPMIX_LAYOUT_STEREO
      : gst_upmix_layout_from_speakers (
          gst_upmix_samples_speakers (&base->out));
  return TRUE;
}

static void
gst_audio_upmix_class_init (GstAudioUpmixClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstUpmixBaseClass *base_class = GST_UPMIX_BASE_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      gst_audio_upmix_debug, "audioupmix", 0, "audioupmix element");

  gst_upmix_properties_install (
      G_OBJECT_CLASS (klass), properties, G_N_ELEMENTS (properties));
  gst_upmix_caps_add_templates (element_class);
  gst_element_class_set_static_metadata (element_class, "Audio upmixer",
      "Filter/Effect/Audio", "Turns stereo into surround sound",
      GST_UPMIX_AUTHORS);

  trans_class->transform_caps =
      GST_DEBUG_FUNCPTR (gst_audio_upmix_transform_caps);
  trans_class->fixate_caps = GST_DEBUG_FUNCPTR (gst_audio_upmix_fixate_caps);
  base_class->kind = UPMIX_KIND_MIXER;
  base_class->accepted_input =
      N_ ("audioupmix takes mono or stereo, and passes surround on.");
  base_class->configure = gst_audio_upmix_configure;
}

static void
gst_audio_upmix_init (GstAudioUpmix *self)
{
}
