/* The caps of audioupmix: which channels it takes, and which it gives for them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "gstupmixnegotiation.h"

#include "base/gstupmixcaps.h"
#include "base/gstupmixlayout.h"
#include "base/gstupmixsamples.h"

#include <glib/gi18n-lib.h>

static const gchar *
layout_nick (GstBaseTransform *trans, UpmixLayout layout)
{
  GParamSpec *pspec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (trans), "layout");

  return g_enum_get_value (G_PARAM_SPEC_ENUM (pspec)->enum_class, layout)
      ->value_nick;
}

void
gst_upmix_negotiation_start (GstUpmixNegotiation *self)
{
  g_atomic_int_set (&self->invited_surround, FALSE);
}

gboolean
gst_upmix_negotiation_can_place (const GstAudioInfo *info)
{
  UpmixConfig config;
  UpmixShape shape;

  upmix_config_init (&config, sizeof config, UPMIX_KIND_MIXER);
  gst_upmix_samples_describe (info, &config);
  config.surround_input = UPMIX_SURROUND_INPUT_PROCESS;
  return upmix_config_shape (&config, &shape) == UPMIX_OK;
}

/* Whether the caps leave no choice but channels that cannot be placed. */
static gboolean
has_only_unplaceable (GstCaps *caps)
{
  for (guint i = 0; caps && i < gst_caps_get_size (caps); i++) {
    const GstStructure *s = gst_caps_get_structure (caps, i);
    guint64 mask = G_MAXUINT64;
    gint channels = 0;

    gst_structure_get_int (s, "channels", &channels);
    gst_structure_get (s, "channel-mask", GST_TYPE_BITMASK, &mask, NULL);
    if (channels <= (mask ? UPMIX_MAX_SURROUND_INPUTS : 2))
      return FALSE;
  }
  return caps && gst_caps_get_size (caps) > 0;
}

static GstCaps *
restrict_channels (GstCaps *caps, gint min, gint max)
{
  g_autoptr (GstCaps) filter = gst_caps_new_simple (
      "audio/x-raw", "channels", GST_TYPE_INT_RANGE, min, max, NULL);

  return gst_caps_intersect_full (caps, filter, GST_CAPS_INTERSECT_FIRST);
}

/* For input that is processed, this offers the wanted channels first, and then
 * any. So even a downstream that cannot be served gets as far as the fixation,
 * which can post an error that says what to change. The same goes for input
 * that no converter upstream could make anything of. */
static GstCaps *
transform (const UpmixConfig *settings, GstPadDirection direction,
    GstCaps *caps, GstCaps *filter)
{
  gboolean takes_any = settings->surround_input == UPMIX_SURROUND_INPUT_PROCESS
      || has_only_unplaceable (direction == GST_PAD_SINK ? caps : filter);
  GstCaps *result;

  if (direction == GST_PAD_SINK) {
    g_autoptr (GstCaps) taken =
        restrict_channels (caps, 1, takes_any ? G_MAXINT : 2);

    result = gst_caps_merge (gst_upmix_caps_with_channels (
                                 taken, gst_upmix_caps_output_of (settings)),
        gst_upmix_caps_any_channels (taken));
  } else {
    result = gst_caps_merge (
        gst_upmix_caps_with_channels (caps, (GstUpmixChannels){ 2 }),
        gst_upmix_caps_with_channels (caps, (GstUpmixChannels){ 1 }));
    if (takes_any)
      result = gst_caps_merge (result, gst_upmix_caps_any_channels (caps));
  }
  /* Surround that passes through has the same caps on both sides. */
  result = gst_caps_merge (result, restrict_channels (caps, 3, G_MAXINT));
  return gst_upmix_caps_filter (result, filter);
}

GstCaps *
gst_upmix_negotiation_transform (GstUpmixNegotiation *self,
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps,
    GstCaps *filter)
{
  UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (trans));

  if (settings.surround_input == UPMIX_SURROUND_INPUT_PROCESS)
    g_atomic_int_set (&self->invited_surround, TRUE);
  return transform (&settings, direction, caps, filter);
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
            layout_nick (trans, settings->layout)),
        ("downstream takes %" GST_PTR_FORMAT, downstream));
    return gst_caps_new_empty ();
  }
  return gst_upmix_caps_refuse_output (
      GST_ELEMENT (trans), gst_upmix_caps_output_of (settings), downstream);
}

static GstCaps *
pass_unplaceable (GstBaseTransform *trans, const GstAudioInfo *info,
    GstCaps *input, GstCaps *allowed, GstCaps *downstream)
{
  gboolean unpositioned = GST_AUDIO_INFO_IS_UNPOSITIONED (info);

  if (gst_caps_can_intersect (input, allowed)
      && !(unpositioned
          && gst_upmix_layout_needs_other_count (downstream, info->channels)))
    return gst_caps_ref (input);

  if (unpositioned && info->channels <= UPMIX_MAX_SURROUND_INPUTS) {
    GST_ELEMENT_ERROR (trans, CORE, NEGOTIATION,
        (_ ("The %d input channels have no positions, and downstream does not "
            "take them as they are. Set a \"channel-mask\" upstream, for "
            "instance with capssetter, and \"surround-input\" to \"process\"."),
            info->channels),
        ("downstream takes %" GST_PTR_FORMAT, downstream));
  } else {
    GST_ELEMENT_ERROR (trans, CORE, NEGOTIATION,
        (_ ("The input has %d channels, of which at most %d can be placed, and "
            "downstream does not take them as they are. Put audioconvert "
            "before this element, and set its \"mix-matrix\" and a "
            "\"channel-mask\"."),
            info->channels, UPMIX_MAX_SURROUND_INPUTS),
        ("downstream takes %" GST_PTR_FORMAT, downstream));
  }
  return gst_caps_new_empty ();
}

static UpmixLayout
choose_layout (GstBaseTransform *trans, const GstAudioInfo *info,
    const UpmixConfig *settings, GstCaps *downstream,
    const gchar **last_warning)
{
  const gchar *warning;
  UpmixLayout layout =
      gst_upmix_layout_choose (trans->srcpad, downstream, settings->layout,
          gst_upmix_layout_from_speakers (gst_upmix_samples_speakers (info)),
          settings->surround_input == UPMIX_SURROUND_INPUT_PROCESS, &warning);

  if (warning && warning != *last_warning) {
    *last_warning = warning;
    GST_ELEMENT_WARNING (trans, CORE, NEGOTIATION, ("%s", warning),
        ("the layout is %s", layout_nick (trans, layout)));
  }
  return layout;
}

GstCaps *
gst_upmix_negotiation_fixate (
    GstUpmixNegotiation *self, GstBaseTransform *trans, GstCaps *input)
{
  UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (trans));
  g_autoptr (GstCaps) allowed = NULL;
  g_autoptr (GstCaps) downstream =
      gst_pad_peer_query_caps (trans->srcpad, NULL);
  GstCaps *result = NULL;
  GstUpmixChannels wanted;
  GstAudioInfo info;

  if (!gst_audio_info_from_caps (&info, input))
    return gst_caps_new_empty ();
  /* After a switch to "pass", upstream is asked for what downstream takes. But
   * surround that was invited before may still be on its way, in a queue. */
  if (info.channels > 2 && g_atomic_int_get (&self->invited_surround)
      && !gst_pad_peer_query_accept_caps (trans->srcpad, input))
    settings.surround_input = UPMIX_SURROUND_INPUT_PROCESS;

  allowed = gst_upmix_caps_allowed (
      trans->srcpad, transform (&settings, GST_PAD_SINK, input, NULL));
  if (info.channels > 2 && !gst_upmix_negotiation_can_place (&info))
    return pass_unplaceable (trans, &info, input, allowed, downstream);
  if (info.channels > 2 && settings.surround_input == UPMIX_SURROUND_INPUT_PASS)
    return gst_caps_ref (input);

  if (settings.output == UPMIX_OUTPUT_SPEAKERS)
    settings.layout = choose_layout (
        trans, &info, &settings, downstream, &self->last_warning);
  wanted = gst_upmix_caps_output_of (&settings);
  if (!gst_upmix_layout_is_unmappable (
          downstream, wanted.count, wanted.speakers))
    result = gst_upmix_caps_fixate (input, allowed, wanted);
  /* In place of stereo, two channels without positions will do. So will the
   * input as it is, which lets mono reach a downstream that takes only mono. */
  if (!result && wanted.count == 2)
    result = gst_upmix_caps_fixate (input, allowed, (GstUpmixChannels){ 2 });
  if (!result && wanted.count == 2 && info.channels <= 2
      && gst_caps_can_intersect (input, allowed))
    result = gst_caps_ref (input);
  return result ? result : refuse_downstream (trans, &settings, downstream);
}
