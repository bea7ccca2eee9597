/* The properties of audioupmix.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "gstaudioupmixproperties.h"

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

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixCenterSource, center_source,
    { UPMIX_CENTER_SOURCE_METHOD, "The method's own", "method" },
    { UPMIX_CENTER_SOURCE_PAULUS, "Paulus and Torcoli's geometry", "paulus" },
    { UPMIX_CENTER_SOURCE_UHLE, "Uhle's signal-to-downmix ratio", "uhle" })

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixLfe, lfe,
    { UPMIX_LFE_OFF, "Silent", "off" },
    { UPMIX_LFE_COPY, "A copy of the bass", "copy" },
    { UPMIX_LFE_MOVE, "The bass, taken from the other speakers", "move" })

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixFoldDown, fold_down,
    { UPMIX_FOLD_DOWN_0_DB, "0 dB", "0db" },
    { UPMIX_FOLD_DOWN_3_DB, "-3 dB, as in ITU-R BS.775", "-3db" },
    { UPMIX_FOLD_DOWN_6_DB, "-6 dB", "-6db" })

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixSteering, steering,
    { UPMIX_STEERING_OFF, "Keep to the surround property", "off" },
    { UPMIX_STEERING_FIXED, "Towards rear-ratio", "fixed" },
    { UPMIX_STEERING_AUTO, "From -14.5 dB on speech to -5.8 dB without a voice", "auto" })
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

  { "dialogue-gain", "Dialogue gain",
      "Gain of the voice in dB, or of the centre with a method other than "
      "neural" BREAKS },
  { "center-source", "Center source", "Where the centre comes from",
      GST_UPMIX_ENUM, center_source_get_type },

  { "width", "Width", "Width of the fronts, from mono to unchanged" BREAKS },
  { "ambience-gain", "Ambience gain",
      "Gain of the ambience in dB, wherever it goes" BREAKS },
  { "envelopment", "Envelopment",
      "One dial at equal loudness, in place of width, surround, ambience-gain "
      "and steering: 0 is mono, 5 stereo, 20 all ambience behind, 30 that 20 "
      "dB louder, and -1 off" BREAKS },
  { "steering", "Steering",
      "Move the share of surround slowly towards a rear-to-front ratio",
      GST_UPMIX_ENUM, steering_get_type },
  { "rear-ratio", "Rear ratio",
      "For steering=fixed: the rear-to-front ratio in dB" },

  { "surround-fold-down", "Surround fold-down",
      "Gain of the surrounds in the fold-down that is to give back the input",
      GST_UPMIX_ENUM, fold_down_get_type },
  { "rear-delay", "Rear delay", "Delay of the rears and sides in ns" BREAKS,
      GST_UPMIX_TIME },
  { "rear-low-pass", "Rear low-pass",
      "Frequency in Hz above which the ambience stays in front (0 = none)" },
  { "decorrelate", "Decorrelate",
      "Make the steady sound in the rears unlike that in front" BREAKS,
      GST_UPMIX_BOOLEAN },

  { "lfe", "LFE",
      "What the LFE channel gets (with move, the fold-down lacks the bass)",
      GST_UPMIX_ENUM, lfe_get_type },
  { "lfe-cutoff", "LFE cut-off", "Crossover frequency in Hz" },
  { "lfe-gain", "LFE gain",
      "Gain of the LFE in dB; 0 allows for the 10 dB that playback adds" },

  { "match-loudness", "Match loudness",
      "Hold the output at the input's loudness by ITU-R BS.1770" BREAKS,
      GST_UPMIX_BOOLEAN },
  { "guard", "Guard",
      "Keep every speaker below the ceiling: hand the excess back to left and "
      "right, and limit what remains",
      GST_UPMIX_BOOLEAN },
  { "ceiling", "Ceiling", "The guard's highest level in dBFS" },
  { "true-peak", "True peak", "Let the ceiling hold between the samples too",
      GST_UPMIX_BOOLEAN },

  { "detect", "Detect",
      "Upmix a surround stream while it carries only left and right",
      GST_UPMIX_BOOLEAN },
  { "detect-threshold", "Detection threshold",
      "RMS level in dBFS above which a channel carries sound" },
  { "detect-hold", "Detection hold",
      "Time in ns for which only left and right must sound before the upmix "
      "starts",
      GST_UPMIX_TIME },
  { "detect-fade", "Detection fade",
      "Time in ns that the upmix takes to come in", GST_UPMIX_TIME },

  GST_UPMIX_PROPERTIES_MESSAGES ("levels, loudness and the guard's activity"),
};

void
gst_audio_upmix_install_properties (GObjectClass *klass)
{
  gst_upmix_properties_install (klass, properties, G_N_ELEMENTS (properties));
}

const gchar *
gst_audio_upmix_layout_nick (UpmixLayout layout)
{
  g_autoptr (GEnumClass) layouts = g_type_class_ref (layout_get_type ());

  return g_enum_get_value (layouts, layout)->value_nick;
}
