/* SPDX-License-Identifier: GPL-2.0-or-later */

/**
 * SECTION:element-audiocenter
 * @title: audiocenter
 *
 * Raises, lowers, extracts or removes the centre: the sound that is equal in
 * all channels. It is Uhle's "Center Signal Scaling Using Signal-to-Downmix
 * Ratios". One weight serves all channels, so nothing moves in the image. An
 * LFE takes no part, and mono passes through.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 playbin uri=file:///path/to/film.mkv
 * audio-filter="audiocenter gain=6"
 * gst-launch-1.0 playbin uri=file:///path/to/song.flac
 * audio-filter="audiocenter mode=attenuate"
 * ]|
 */

#include "gstupmixelements.h"

#include "base/gstupmixcaps.h"

struct _GstAudioCenter {
  GstUpmixBase parent;
};

/* clang-format off */
GST_UPMIX_DEFINE_ENUM (GstAudioCenterMode, mode,
    { UPMIX_MODE_SCALE, "Apply the gain to the centre alone", "scale" },
    { UPMIX_MODE_EXTRACT, "Lower all but the centre", "extract" },
    { UPMIX_MODE_ATTENUATE, "Lower the centre", "attenuate" })

GST_UPMIX_DEFINE_ENUM (GstAudioCenterCurve, curve,
    { UPMIX_CURVE_LINEAR, "Linear in the signal-to-downmix ratio", "linear" },
    { UPMIX_CURVE_INVERSE, "Linear in its inverse", "inverse" })
/* clang-format on */

static const GstUpmixProperty properties[] = {
  { "mode", "Mode", "What to do with the centre", GST_UPMIX_ENUM,
      mode_get_type },
  { "gain", "Gain", "For mode=scale: gain of the centre in dB" },
  { "curve", "Curve",
      "How the weights fall off from the centre: linear is wider for extract "
      "and scale, inverse for attenuate",
      GST_UPMIX_ENUM, curve_get_type },
  { "impact", "Impact",
      "Exponent of the curve; in stereo each unit gives 6 dB of range" },
  { "diffuseness", "Diffuseness",
      "The higher, the more diffuse sound counts as centre" },
  { "time-constant", "Time constant", "Averaging time of the statistics in ns",
      GST_UPMIX_TIME, .setting = "center-time-constant" },
  { "time-smoothing", "Time smoothing", "Averaging time of the weights in ns",
      GST_UPMIX_TIME },
  { "frequency-smoothing", "Frequency smoothing",
      "Averaging width of the weights in Hz" },
  { "dry", "Dry", "Share of the unprocessed input in the output" },
  { "phase-compensation", "Phase compensation",
      "Count a sound as centre even if it reaches the channels at different "
      "times",
      GST_UPMIX_BOOLEAN },
  GST_UPMIX_PROPERTY_FRAME_SIZE,
};

G_DEFINE_TYPE (GstAudioCenter, gst_audio_center, GST_TYPE_UPMIX_BASE);
GST_ELEMENT_REGISTER_DEFINE (
    audiocenter, "audiocenter", GST_RANK_NONE, GST_TYPE_AUDIO_CENTER);

static gboolean
gst_audio_center_configure (GstUpmixBase *base, const GstAudioInfo *in,
    const GstAudioInfo *out, UpmixConfig *config)
{
  /* Mono is all centre, with nothing to set it against, and passes through. */
  return in->channels > 1;
}

static void
gst_audio_center_class_init (GstAudioCenterClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstUpmixBaseClass *base_class = GST_UPMIX_BASE_CLASS (klass);

  gst_upmix_base_class_install_properties (
      base_class, properties, G_N_ELEMENTS (properties));
  gst_upmix_caps_add_templates (element_class);
  gst_element_class_set_static_metadata (element_class, "Centre scaler",
      "Filter/Effect/Audio", "Raises, lowers, extracts or removes the centre",
      GST_UPMIX_AUTHORS);

  base_class->kind = UPMIX_KIND_SCALER;
  base_class->accepted_input = N_ ("audiocenter takes up to 8 channels.");
  base_class->configure = gst_audio_center_configure;
}

static void
gst_audio_center_init (GstAudioCenter *self)
{
}
