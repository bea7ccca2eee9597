/* SPDX-License-Identifier: GPL-2.0-or-later */

/**
 * SECTION:element-audiounmix
 * @title: audiounmix
 * @see_also: audioupmix
 *
 * Separates quad, 5.0, 5.1 or 7.1 into its bed, which is common to all
 * speakers, and its objects, which are each panned to one direction. The method
 * is Park and Lee's "Multichannel Audio Signal Source Separation Based on an
 * Interchannel Loudness Vector Sum". The centre and the LFE take no part.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=surround.flac ! decodebin ! audioconvert ! \
 *     audiounmix common-gain=-10 objects-gain=3 ! audioconvert ! flacenc ! \
 *     filesink location=out.flac
 * ]| This lowers the music bed of a 5.1 mix, and raises its effects.
 */

#include "gstupmixelements.h"

#include "base/gstupmixcaps.h"
#include "base/gstupmixmessages.h"

struct _GstAudioUnmix {
  GstUpmixBase parent;
};

/* clang-format off */
GST_UPMIX_DEFINE_ENUM (GstAudioUnmixOutput, output,
    { UPMIX_UNMIX_MIX, "All parts, at their gains", "mix" },
    { UPMIX_UNMIX_COMMON, "The bed alone", "common" },
    { UPMIX_UNMIX_OBJECTS, "The objects alone", "objects" },
    { UPMIX_UNMIX_STEMS, "A channel each for bed, centre, LFE and objects", "stems" })

#define OBJECT_GAIN(index) \
  { "object-" #index "-gain", "Object " #index " gain", \
      "Further gain in dB of the object with the index " #index }
/* clang-format on */

static const GstUpmixProperty properties[] = {
  /**
   * GstAudioUnmix:output:
   *
   * "mix" is the input with the gains applied. "common" is the bed alone and
   * "objects" all that is not bed; in both, the centre and the LFE are silent.
   *
   * "stems" has channels without positions: the bed, the centre, the LFE, and
   * then one for each object.
   */
  { "output", "Output", "What to give out; the gains apply only to the mix",
      GST_UPMIX_ENUM, output_get_type, .changes_caps = TRUE,
      .setting = "unmix-output" },

  /**
   * GstAudioUnmix:objects:
   *
   * The number of objects to separate. At 0 the element finds up to 8 by
   * itself, and the output "stems" has a channel for each of the 8.
   */
  { "objects", "Objects", "Number of objects (0 = find up to 8)",
      .changes_caps = TRUE },

  /**
   * GstAudioUnmix:memory:
   *
   * The time in nanoseconds over which the element gathers the directions from
   * which it finds the bed and the objects. A long time gives a steadier
   * result, and a moving object needs a short one.
   */
  { "memory", "Memory",
      "Time in ns over which the bed and the objects are found",
      GST_UPMIX_TIME },

  /**
   * GstAudioUnmix:common-gain:
   *
   * The gain of the bed in dB, only for the output "mix". The bed is the one
   * signal, often music, that is in all speakers but the centre and the LFE.
   */
  { "common-gain", "Common gain", "Gain of the bed in dB" },

  /**
   * GstAudioUnmix:objects-gain:
   *
   * The gain in dB of all that is neither bed, centre nor LFE, only for the
   * output "mix".
   */
  { "objects-gain", "Objects gain",
      "Gain in dB of all but the bed, the centre and the LFE" },

  /**
   * GstAudioUnmix:object-0-gain:
   *
   * The gain in dB of the object with the index 0, on top of
   * #GstAudioUnmix:objects-gain. An object keeps its index while it lasts, and
   * the messages tell which index is in which direction.
   */
  OBJECT_GAIN (0),

  /**
   * GstAudioUnmix:object-1-gain:
   *
   * Like #GstAudioUnmix:object-0-gain, for the object with the index 1.
   */
  OBJECT_GAIN (1),

  /**
   * GstAudioUnmix:object-2-gain:
   *
   * Like #GstAudioUnmix:object-0-gain, for the object with the index 2.
   */
  OBJECT_GAIN (2),

  /**
   * GstAudioUnmix:object-3-gain:
   *
   * Like #GstAudioUnmix:object-0-gain, for the object with the index 3.
   */
  OBJECT_GAIN (3),

  /**
   * GstAudioUnmix:object-4-gain:
   *
   * Like #GstAudioUnmix:object-0-gain, for the object with the index 4.
   */
  OBJECT_GAIN (4),

  /**
   * GstAudioUnmix:object-5-gain:
   *
   * Like #GstAudioUnmix:object-0-gain, for the object with the index 5.
   */
  OBJECT_GAIN (5),

  /**
   * GstAudioUnmix:object-6-gain:
   *
   * Like #GstAudioUnmix:object-0-gain, for the object with the index 6.
   */
  OBJECT_GAIN (6),

  /**
   * GstAudioUnmix:object-7-gain:
   *
   * Like #GstAudioUnmix:object-0-gain, for the object with the index 7.
   */
  OBJECT_GAIN (7),

  /**
   * GstAudioUnmix:frame-size:
   *
   * The length of the analysis frame in samples. It is rounded down to a
   * multiple of 64 without prime factors above 5, and 0 picks about 43 ms at
   * any rate.
   *
   * The latency is one frame. A shorter frame lowers it, but tells sounds of
   * similar pitch apart less well.
   */
  GST_UPMIX_PROPERTY_FRAME_SIZE,

  /**
   * GstAudioUnmix:post-messages:
   *
   * Posts an element message named "audiounmix" every #GstAudioUnmix:interval.
   * Its field "common-strength" is the share of the power that the bed has.
   * "objects" is an array of structures, each with an "index", such a
   * "strength", and a "direction" in degrees to the right of the front.
   */
  GST_UPMIX_PROPERTY_POST_MESSAGES ("the objects' directions and strengths"),

  /**
   * GstAudioUnmix:interval:
   *
   * The time between the messages of #GstAudioUnmix:post-messages, in
   * nanoseconds. It is rounded up to a whole number of half frames. When the
   * element drains, a last message covers the rest.
   */
  GST_UPMIX_PROPERTY_INTERVAL,
};

G_DEFINE_TYPE (GstAudioUnmix, gst_audio_unmix, GST_TYPE_UPMIX_BASE);
GST_ELEMENT_REGISTER_DEFINE (
    audiounmix, "audiounmix", GST_RANK_NONE, GST_TYPE_AUDIO_UNMIX);

/* Returns whether the output is stems. Their channels depend on the properties
 * alone, while any other output has the channels of the input. */
static gboolean
get_stems (GstBaseTransform *trans, GstUpmixChannels *stems)
{
  UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (trans));

  *stems = gst_upmix_caps_output_of (&settings);
  return settings.unmix_output == UPMIX_UNMIX_STEMS;
}

static GstCaps *
gst_audio_unmix_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  GstUpmixChannels stems;

  return gst_upmix_caps_filter (get_stems (trans, &stems)
          ? gst_upmix_caps_any_channels (caps)
          : gst_caps_ref (caps),
      filter);
}

/* Another thread may have changed "output" since transform_caps() gave
 * `othercaps`, so this starts again from the input. */
static GstCaps *
gst_audio_unmix_fixate_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *othercaps)
{
  g_autoptr (GstCaps) allowed = NULL;
  GstUpmixChannels stems;
  GstCaps *result;

  if (direction != GST_PAD_SINK || gst_caps_is_empty (othercaps))
    return gst_caps_fixate (othercaps);
  gst_caps_unref (othercaps);
  if (!get_stems (trans, &stems))
    return gst_caps_ref (caps);

  allowed = gst_upmix_caps_allowed (
      trans->srcpad, gst_upmix_caps_any_channels (caps));
  result = gst_upmix_caps_fixate (caps, allowed, stems);
  return result
      ? result
      : gst_upmix_caps_refuse_output (GST_ELEMENT (trans), stems, allowed);
}

static gboolean
gst_audio_unmix_configure (GstUpmixBase *base, const GstAudioInfo *in,
    const GstAudioInfo *out, UpmixConfig *config)
{
  /* The output has to fit the caps, even if "output" or "objects" has changed
   * since they were negotiated. Only stems have no positions. */
  if (GST_AUDIO_INFO_IS_UNPOSITIONED (out)) {
    config->unmix_output = UPMIX_UNMIX_STEMS;
    if (gst_upmix_caps_output_of (config).count != out->channels)
      config->objects =
          CLAMP (out->channels - UPMIX_STEM_OBJECTS, 1, UPMIX_MAX_OBJECTS);
  } else if (config->unmix_output == UPMIX_UNMIX_STEMS) {
    config->unmix_output = UPMIX_UNMIX_MIX;
  }
  return TRUE;
}

static void
gst_audio_unmix_report (GstUpmixBase *base, Upmix *core,
    const UpmixConfig *config, GstClockTime end)
{
  UpmixObjects objects;

  if (upmix_read_objects (core, &objects, sizeof objects))
    gst_upmix_message_post (GST_BASE_TRANSFORM (base),
        gst_upmix_message_new_objects (&objects), end, objects.frames,
        config->rate);
}

static void
gst_audio_unmix_class_init (GstAudioUnmixClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstUpmixBaseClass *base_class = GST_UPMIX_BASE_CLASS (klass);

  gst_upmix_base_class_install_properties (
      base_class, properties, G_N_ELEMENTS (properties));
  gst_upmix_caps_add_templates (element_class);
  gst_element_class_set_static_metadata (element_class, "Audio unmixer",
      "Filter/Effect/Audio",
      "Separates surround sound into its bed and its objects",
      GST_UPMIX_AUTHORS);

  trans_class->transform_caps =
      GST_DEBUG_FUNCPTR (gst_audio_unmix_transform_caps);
  trans_class->fixate_caps = GST_DEBUG_FUNCPTR (gst_audio_unmix_fixate_caps);
  base_class->kind = UPMIX_KIND_UNMIXER;
  base_class->accepted_input = N_ (
      "audiounmix takes quad, 5.0, 5.1 or 7.1, with their channel positions.");
  base_class->configure = gst_audio_unmix_configure;
  base_class->report = gst_audio_unmix_report;
}

static void
gst_audio_unmix_init (GstAudioUnmix *self)
{
}
