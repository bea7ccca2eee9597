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

#include "gstaudioupmixproperties.h"
#include "gstupmixelements.h"
#include "base/gstupmixlayout.h"
#include "base/gstupmixmessages.h"
#include "presets.h"

GST_DEBUG_CATEGORY_STATIC (gst_audio_upmix_debug);
#define GST_CAT_DEFAULT gst_audio_upmix_debug

struct _GstAudioUpmix {
  GstUpmixBase parent;

  gboolean found_stereo; /* in surround, as last posted */
  const gchar *sink_warning; /* the last, which is not repeated */
};

/* What makes the character of a preset. The others describe the room or the
 * chain, and outlast a change from one shipped preset to another. */
static const gchar *const preset_resets[] = { "surround", "center",
  "dialogue-gain", "steering", "envelopment", "match-loudness", "detect",
  "ceiling", "true-peak", "frame-size", NULL };

G_DEFINE_TYPE (GstAudioUpmix, gst_audio_upmix, GST_TYPE_UPMIX_BASE);
GST_ELEMENT_REGISTER_DEFINE (
    audioupmix, "audioupmix", GST_RANK_NONE, GST_TYPE_AUDIO_UPMIX);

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

    result = gst_caps_merge (gst_upmix_caps_with_channels (
                                 narrow, gst_upmix_caps_output_of (&settings)),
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

  if (settings->output == UPMIX_OUTPUT_SPEAKERS) {
    GST_ELEMENT_ERROR (trans, CORE, NEGOTIATION,
        (_ ("Downstream does not take the layout %s. Set \"layout\" to one "
            "that it takes, or put audioconvert after this element, with a "
            "\"mix-matrix\" if the channels there have no positions."),
            gst_audio_upmix_layout_nick (settings->layout)),
        ("downstream takes %" GST_PTR_FORMAT, downstream));
    return gst_caps_new_empty ();
  }
  return gst_upmix_caps_refuse_output (
      trans, gst_upmix_caps_output_of (settings), downstream);
}

static UpmixLayout
choose_layout (GstAudioUpmix *self, UpmixLayout wanted, GstCaps *downstream)
{
  const gchar *warning;
  UpmixLayout layout = gst_upmix_layout_choose (
      GST_BASE_TRANSFORM_SRC_PAD (self), downstream, wanted, &warning);

  if (warning && warning != self->sink_warning) {
    self->sink_warning = warning;
    GST_ELEMENT_WARNING (self, CORE, NEGOTIATION, ("%s", warning),
        ("the layout is %s", gst_audio_upmix_layout_nick (layout)));
  }
  return layout;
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
  if (settings.output == UPMIX_OUTPUT_SPEAKERS)
    settings.layout =
        choose_layout (GST_AUDIO_UPMIX (trans), settings.layout, downstream);
  wanted = gst_upmix_caps_output_of (&settings);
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
  gboolean surround = base->in.channels > 2;

  config->layout = base->out.channels == 2
      ? UPMIX_LAYOUT_STEREO
      : gst_upmix_layout_from_speakers (
          gst_upmix_samples_speakers (&base->out));
  config->detect &= surround;
  if (surround)
    return config->detect && config->layout != UPMIX_LAYOUT_AUTO
        && config->output == UPMIX_OUTPUT_SPEAKERS;
  if (base->out.channels > 2 && GST_AUDIO_INFO_IS_UNPOSITIONED (&base->out))
    config->output = UPMIX_OUTPUT_SPLIT;
  else if (base->out.channels > 2 || config->output == UPMIX_OUTPUT_SPLIT)
    config->output = UPMIX_OUTPUT_SPEAKERS;
  return base->out.channels > 1;
}

static void
gst_audio_upmix_report (GstUpmixBase *base, GstClockTime end)
{
  GstAudioUpmix *self = GST_AUDIO_UPMIX (base);
  gboolean found = base->config.detect && upmix_is_upmixing (base->core);
  UpmixMeter meter;

  if (found != self->found_stereo && base->config.detect)
    gst_upmix_post_detection (base, end);
  self->found_stereo = found;
  if (upmix_read_meter (base->core, &meter, sizeof meter))
    gst_upmix_post_meter (base, end, &meter);
}

static void
gst_audio_upmix_class_init (GstAudioUpmixClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstUpmixBaseClass *base_class = GST_UPMIX_BASE_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      gst_audio_upmix_debug, "audioupmix", 0, "audioupmix element");

  gst_audio_upmix_install_properties (G_OBJECT_CLASS (klass));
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
  base_class->presets = PRESETS;
  base_class->preset_resets = preset_resets;
  base_class->configure = gst_audio_upmix_configure;
  base_class->report = gst_audio_upmix_report;
}

static void
gst_audio_upmix_init (GstAudioUpmix *self)
{
}
