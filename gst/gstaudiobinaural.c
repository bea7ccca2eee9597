/* SPDX-License-Identifier: GPL-2.0-or-later */

/**
 * SECTION:element-audiobinaural
 * @title: audiobinaural
 * @see_also: audioupmix
 *
 * Plays any layout from mono to 7.1.4 on headphones. Each channel goes through
 * the impulse responses that a head has for its speaker's direction, and
 * through the early reflections of a room. The element asks upstream for 5.1,
 * so audioupmix needs no caps before it.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! audioconvert ! \
 *     audioupmix ! audiobinaural ! wavenc ! filesink location=headphones.wav
 * ]| This puts the singer ahead of the listener, and the room around them.
 * |[
 * gst-launch-1.0 filesrc location=surround.flac ! decodebin ! audioconvert ! \
 *     audiobinaural room=0.8 ! wavenc ! filesink location=headphones.wav
 * ]| This plays a surround file in a livelier room.
 */

#include "gstupmixelements.h"

#include "base/gstupmixcaps.h"
#include "base/gstupmixmessages.h"
#include "binaural/gstupmixheadloader.h"

#define STEREO \
  ((GstUpmixChannels){ \
      2, UPMIX_SPEAKER_FRONT_LEFT | UPMIX_SPEAKER_FRONT_RIGHT })

struct _GstAudioBinaural {
  GstUpmixBase parent;

  GstUpmixHeadLoader *loader;
};

static const GstUpmixProperty properties[] = {
  /**
   * GstAudioBinaural:room:
   *
   * The amount of early reflections, which help sound to leave the head. The
   * surrounds and the heights get the most, and the centre the least. The
   * loudness stays about the same, and at 0 there are none.
   */
  { "room", "Room", "Amount of early reflections" },

  /**
   * GstAudioBinaural:equalize:
   *
   * Takes out the colour of the head and of its measurement, and restores the
   * bass that measurements lack, so that a mix keeps its tone and loudness.
   * Turn it off for a file that is already equalized for your headphones.
   */
  { "equalize", "Equalize",
      "Take out the head's own colour, so that a mix keeps its tone",
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioBinaural:match-loudness:
   *
   * Applies one gain to both ears, so that they are as loud as the input by
   * ITU-R BS.1770, with the LFE counted as it is played. Both are averaged over
   * 4 s. Set it too where audioupmix matches the loudness: that standard adds
   * the speakers' powers, while at an ear their waves add up to more.
   */
  { "match-loudness", "Match loudness",
      "Hold the output at the input's loudness by ITU-R BS.1770",
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioBinaural:guard:
   *
   * Keeps the output below #GstAudioBinaural:ceiling, with a limiter that
   * lowers both ears alike. Without it, integer samples saturate.
   */
  { "guard", "Guard", "Keep the output below the ceiling", GST_UPMIX_BOOLEAN },

  /**
   * GstAudioBinaural:ceiling:
   *
   * The highest level that #GstAudioBinaural:guard lets out, in dBFS.
   */
  { "ceiling", "Ceiling", "Highest level of the output in dBFS" },

  /**
   * GstAudioBinaural:true-peak:
   *
   * Makes #GstAudioBinaural:ceiling hold between the samples too, as ITU-R
   * BS.1770 measures it.
   */
  { "true-peak", "True peak", "Keep the ceiling between the samples too",
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioBinaural:frame-size:
   *
   * The length of a block of the convolution in samples. It is rounded down to
   * a multiple of 64 without prime factors above 5, and 0 picks up to 4 ms at
   * any rate.
   *
   * The latency is one block, and up to 40 samples for the guard. A longer
   * block saves time with long impulse responses, and does not change them.
   */
  { "frame-size", "Frame size",
      "Block of the convolution in samples, which sets the latency; rounded "
      "down to a fast multiple of 64 (0 = up to 4 ms)" },

  /**
   * GstAudioBinaural:post-messages:
   *
   * Posts an element message named "audiobinaural" every
   * #GstAudioBinaural:interval. Its fields "loudness-in", "loudness-out",
   * "peak" and "limited" are as in the messages of audioupmix.
   */
  GST_UPMIX_PROPERTY_POST_MESSAGES ("loudness and peaks"),

  /**
   * GstAudioBinaural:interval:
   *
   * The time between the messages of #GstAudioBinaural:post-messages, in
   * nanoseconds. It is rounded up to a whole number of frames. When the element
   * drains, a last message covers the rest.
   */
  { "interval", "Interval",
      "Time between those messages in ns, rounded up to frames", GST_UPMIX_TIME,
      .setting = "report-interval" },
};

enum {
  PROP_SOFA = G_N_ELEMENTS (properties) + 1
};

#define gst_audio_binaural_parent_class parent_class
G_DEFINE_TYPE (GstAudioBinaural, gst_audio_binaural, GST_TYPE_UPMIX_BASE);
GST_ELEMENT_REGISTER_DEFINE (
    audiobinaural, "audiobinaural", GST_RANK_NONE, GST_TYPE_AUDIO_BINAURAL);

#define LOADER(self) (GST_AUDIO_BINAURAL (self)->loader)

static void
gst_audio_binaural_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_SOFA)
    gst_upmix_head_loader_set_path (
        LOADER (object), g_value_get_string (value));
  else
    gst_upmix_base_set_property (object, id, value, pspec);
}

static void
gst_audio_binaural_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_SOFA)
    g_value_take_string (
        value, gst_upmix_head_loader_get_path (LOADER (object)));
  else
    gst_upmix_base_get_property (object, id, value, pspec);
}

/* Upstream is offered 5.1 first, and then all that can be played. The rest
 * comes last, so that it gets as far as the error that says what is wrong. */
static GstCaps *
offer_upstream (GstCaps *caps)
{
  gint speakers = upmix_layout_speakers (UPMIX_LAYOUT_5_1);
  GstCaps *playable = gst_upmix_caps_any_channels (caps);
  GstCaps *offer = gst_upmix_caps_with_channels (
      caps, (GstUpmixChannels){ __builtin_popcount (speakers), speakers });

  gst_caps_set_simple (playable, "channels", GST_TYPE_INT_RANGE, 1,
      UPMIX_MAX_SURROUND_INPUTS, NULL);
  offer = gst_caps_merge (offer, playable);
  return gst_caps_merge (offer, gst_upmix_caps_any_channels (caps));
}

static GstCaps *
gst_audio_binaural_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  return gst_upmix_caps_filter (direction == GST_PAD_SINK
          ? gst_upmix_caps_with_channels (caps, (GstUpmixChannels){ 2 })
          : offer_upstream (caps),
      filter);
}

static GstCaps *
gst_audio_binaural_fixate_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *othercaps)
{
  GstCaps *result = direction == GST_PAD_SINK
      ? gst_upmix_caps_fixate (caps, othercaps, STEREO)
      : NULL;

  /* In place of stereo, two channels without positions will do. */
  if (!result)
    return gst_caps_fixate (othercaps);
  gst_caps_unref (othercaps);
  return result;
}

static gboolean
gst_audio_binaural_start (GstBaseTransform *trans)
{
  return gst_upmix_head_loader_start (LOADER (trans));
}

static gboolean
gst_audio_binaural_stop (GstBaseTransform *trans)
{
  gst_upmix_head_loader_stop (LOADER (trans));
  return GST_BASE_TRANSFORM_CLASS (parent_class)->stop (trans);
}

static gboolean
gst_audio_binaural_prepare (
    GstUpmixBase *base, Upmix *core, const UpmixConfig *config)
{
  return gst_upmix_head_loader_prepare (LOADER (base), core, config);
}

static void
gst_audio_binaural_report (GstUpmixBase *base, Upmix *core,
    const UpmixConfig *config, GstClockTime end)
{
  UpmixMeter meter;

  gst_upmix_head_loader_poll (LOADER (base), core, config);
  if (upmix_read_meter (core, &meter, sizeof meter))
    gst_upmix_message_post (GST_BASE_TRANSFORM (base),
        gst_upmix_message_new_ears (&meter), end, meter.frames, config->rate);
}

static void
gst_audio_binaural_finalize (GObject *object)
{
  gst_upmix_head_loader_free (LOADER (object));
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_audio_binaural_class_init (GstAudioBinauralClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstUpmixBaseClass *base_class = GST_UPMIX_BASE_CLASS (klass);

  gst_upmix_base_class_install_properties (
      base_class, properties, G_N_ELEMENTS (properties));
  object_class->set_property = gst_audio_binaural_set_property;
  object_class->get_property = gst_audio_binaural_get_property;
  object_class->finalize = gst_audio_binaural_finalize;

  /**
   * GstAudioBinaural:sofa:
   *
   * The SOFA file with the head's impulse responses, of the convention
   * SimpleFreeFieldHRIR and of up to 1 GiB. By default it is the KEMAR dummy
   * head that comes with libmysofa.
   *
   * A file that cannot be used is an error when the element starts. While it
   * plays, a new file is read in the background and faded in. If that one
   * cannot be used, there is a warning, and this property goes back to the
   * previous file.
   */
  g_object_class_install_property (object_class, PROP_SOFA,
      g_param_spec_string ("sofa", "SOFA file",
          "File with the impulse responses of a head (NULL = the KEMAR dummy "
          "head)",
          NULL,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS
              | GST_PARAM_MUTABLE_PLAYING));

  gst_upmix_caps_add_templates_to_stereo (element_class);
  gst_element_class_set_static_metadata (element_class, "Binaural renderer",
      "Filter/Effect/Audio", "Plays surround sound on headphones",
      GST_UPMIX_AUTHORS);

  trans_class->transform_caps =
      GST_DEBUG_FUNCPTR (gst_audio_binaural_transform_caps);
  trans_class->fixate_caps = GST_DEBUG_FUNCPTR (gst_audio_binaural_fixate_caps);
  trans_class->start = GST_DEBUG_FUNCPTR (gst_audio_binaural_start);
  trans_class->stop = GST_DEBUG_FUNCPTR (gst_audio_binaural_stop);
  base_class->kind = UPMIX_KIND_BINAURAL;
  base_class->accepted_input =
      N_ ("audiobinaural takes mono, stereo, or up to 12 channels with their "
          "positions. If they have none, set a \"channel-mask\" upstream, for "
          "instance with capssetter.");
  base_class->prepare = gst_audio_binaural_prepare;
  base_class->report = gst_audio_binaural_report;
}

static void
gst_audio_binaural_init (GstAudioBinaural *self)
{
  self->loader = gst_upmix_head_loader_new (GST_BASE_TRANSFORM (self));
}
