/* SPDX-License-Identifier: GPL-2.0-or-later */

/**
 * SECTION:element-audiocenter
 * @title: audiocenter
 * @see_also: audioupmix
 *
 * Raises, lowers, extracts or removes the centre, which is the sound that is
 * equal in all channels. The method is Uhle's "Center Signal Scaling Using
 * Signal-to-Downmix Ratios". Each frequency gets one weight for all channels,
 * so nothing moves in the image. An LFE takes no part, and mono passes through.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! audioconvert ! \
 *     audiocenter mode=attenuate ! audioconvert ! flacenc ! \
 *     filesink location=out.flac
 * ]| This lowers the centre of a song, where the singer usually is.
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
  /**
   * GstAudioCenter:mode:
   *
   * What happens to the centre. "scale" applies #GstAudioCenter:gain to it and
   * leaves the rest as it is. "extract" keeps the centre and lowers the rest,
   * and "attenuate" does the opposite; #GstAudioCenter:impact sets how far.
   */
  { "mode", "Mode", "What to do with the centre", GST_UPMIX_ENUM,
      mode_get_type },

  /**
   * GstAudioCenter:gain:
   *
   * The gain of the centre in dB, only for the mode "scale". At 0 the output is
   * the input.
   */
  { "gain", "Gain", "For mode=scale: gain of the centre in dB" },

  /**
   * GstAudioCenter:curve:
   *
   * How the weight of a frequency follows R, the power of the channels over
   * that of their sum. R runs from Rmin, which is 1 / channels, for a centred
   * sound to 1 for a diffuse or one-sided one. For extraction, "linear" gives 1
   * + Rmin - R and "inverse" gives Rmin / R, which picks a narrower centre.
   */
  { "curve", "Curve",
      "How the weights fall off from the centre: linear is wider for extract "
      "and scale, inverse for attenuate",
      GST_UPMIX_ENUM, curve_get_type },

  /**
   * GstAudioCenter:impact:
   *
   * The exponent of #GstAudioCenter:curve. In stereo, each unit puts 6 dB
   * between a centred sound and one at the side. A higher value separates more
   * sharply, with more artefacts.
   */
  { "impact", "Impact",
      "Exponent of the curve; in stereo each unit gives 6 dB of range" },

  /**
   * GstAudioCenter:diffuseness:
   *
   * The higher this is, the more of the diffuse sound, such as reverberation,
   * counts as centre. At 0 it counts as a sound at the side does. Raising it
   * softens artefacts.
   */
  { "diffuseness", "Diffuseness",
      "The higher, the more diffuse sound counts as centre" },

  /**
   * GstAudioCenter:time-constant:
   *
   * The time in nanoseconds over which the powers of the channels and of their
   * sum are averaged. A longer time gives steadier weights that follow changes
   * more slowly.
   */
  { "time-constant", "Time constant", "Averaging time of the statistics in ns",
      GST_UPMIX_TIME, .setting = "center-time-constant" },

  /**
   * GstAudioCenter:time-smoothing:
   *
   * The time in nanoseconds over which the weights themselves are averaged,
   * against warbling artefacts. 0 turns it off.
   */
  { "time-smoothing", "Time smoothing", "Averaging time of the weights in ns",
      GST_UPMIX_TIME },

  /**
   * GstAudioCenter:frequency-smoothing:
   *
   * The width in Hz over which the weights of neighbouring frequencies are
   * averaged. It softens artefacts, but separates less sharply. 0 turns it off.
   */
  { "frequency-smoothing", "Frequency smoothing",
      "Averaging width of the weights in Hz" },

  /**
   * GstAudioCenter:dry:
   *
   * The share of the unprocessed input that is mixed into the output, where it
   * masks artefacts. At 1 the output is the input.
   */
  { "dry", "Dry", "Share of the unprocessed input in the output" },

  /**
   * GstAudioCenter:phase-compensation:
   *
   * Aligns the phases of the channels before they are summed for the analysis.
   * Without it, a source that reaches the channels at different times, as with
   * spaced microphones, counts as centre only at some frequencies.
   */
  { "phase-compensation", "Phase compensation",
      "Count a sound as centre even if it reaches the channels at different "
      "times",
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioCenter:frame-size:
   *
   * The length of the analysis frame in samples. It is rounded down to a
   * multiple of 64 without prime factors above 5, and 0 picks about 43 ms at
   * any rate.
   *
   * The latency is one frame. A shorter frame lowers it, but tells sounds of
   * similar pitch apart less well.
   */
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

  base_class->kind = UPMIX_KIND_CENTER;
  base_class->accepted_input = N_ ("audiocenter takes up to 8 channels.");
  base_class->configure = gst_audio_center_configure;
}

static void
gst_audio_center_init (GstAudioCenter *self)
{
}
