/* SPDX-License-Identifier: GPL-2.0-or-later */

/**
 * SECTION:element-audioupmix
 * @title: audioupmix
 * @see_also: audiocenter, audiounmix
 *
 * Turns stereo into surround. It splits the input into primary sound, ambience
 * and centre, and sends each to its speakers. Mono goes to the centre.
 * Surround passes through, or with #GstAudioUpmix:surround-input goes to any
 * other speakers.
 *
 * With the defaults, the fold-down gives back the input, sample for sample and
 * at the input's timestamps. The fold-down is the downmix of ITU-R BS.775:
 * left is front left plus 0.7071 times the centre and the left surrounds and
 * heights, and likewise on the right. A property that changes this says so.
 *
 * In a player, set the element as the "audio-filter" of playbin.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! audioconvert ! \
 *     audioupmix ! audioconvert ! flacenc ! filesink location=out.flac
 * ]| This upmixes a file to 5.1.
 * |[
 * gst-launch-1.0 -m audiotestsrc num-buffers=100 ! audio/x-raw,channels=2 ! \
 *     audioupmix layout=7.1 post-messages=true ! fakesink
 * ]| This upmixes a tone to 7.1, and prints the levels of the speakers.
 * |[
 * gst-launch-1.0 filesrc location=surround.flac ! decodebin ! audioconvert ! \
 *     audioupmix surround-input=process layout=stereo dialogue-gain=9 ! \
 *     audioconvert ! flacenc ! filesink location=clear.flac
 * ]| This brings a film to two speakers, with its speech raised.
 */

#include "gstupmixelements.h"

#include "base/gstupmixcaps.h"
#include "base/gstupmixlayout.h"
#include "base/gstupmixmessages.h"
#include "base/gstupmixsamples.h"
#include "gstupmixnegotiation.h"
#include "presets/gstupmixpresets.h"
#include "shipped-presets.h"

GST_DEBUG_CATEGORY_STATIC (gst_audio_upmix_debug);
#define GST_CAT_DEFAULT gst_audio_upmix_debug

struct _GstAudioUpmix {
  GstUpmixBase parent;

  gboolean found_stereo; /* in surround input, as of the last hop */
  GstUpmixNegotiation negotiation;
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
    { UPMIX_LAYOUT_STEREO, "Left and right", "stereo" },
    { UPMIX_LAYOUT_2_1, "Stereo and an LFE", "2.1" },
    { UPMIX_LAYOUT_3_1, "3.0 and an LFE", "3.1" },
    { UPMIX_LAYOUT_4_1, "Quad and an LFE", "4.1" },
    { UPMIX_LAYOUT_6_1, "5.1 with sides, and a rear centre", "6.1" },
    { UPMIX_LAYOUT_5_1_2, "5.1 and two heights in front", "5.1.2" },
    { UPMIX_LAYOUT_5_1_4, "5.1 and four heights", "5.1.4" },
    { UPMIX_LAYOUT_7_1_2, "7.1 and two heights in front", "7.1.2" },
    { UPMIX_LAYOUT_7_1_4, "7.1 and four heights", "7.1.4" })

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixSurroundInput, surround_input,
    { UPMIX_SURROUND_INPUT_PASS, "Leave it as it is", "pass" },
    { UPMIX_SURROUND_INPUT_PROCESS, "Bring it to the layout, and apply the other properties", "process" })

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixMatrixDecode, matrix_decode,
    { UPMIX_MATRIX_DECODE_OFF, "Never", "off" },
    { UPMIX_MATRIX_DECODE_ON, "Always", "on" },
    { UPMIX_MATRIX_DECODE_AUTO, "Once the input shows the directions of Pro Logic II", "auto" })

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixOutput, output,
    { UPMIX_OUTPUT_SPEAKERS, "The speakers of the layout", "speakers" },
    { UPMIX_OUTPUT_PRIMARY, "The primary sound, in stereo", "primary" },
    { UPMIX_OUTPUT_AMBIENCE, "The ambience, in stereo", "ambience" },
    { UPMIX_OUTPUT_SPLIT, "Both pairs, without positions", "split" },
    { UPMIX_OUTPUT_VOICE, "The voice, spoken or sung, in stereo", "voice" },
    { UPMIX_OUTPUT_ACCOMPANIMENT, "The input less the voice, in stereo", "accompaniment" })

GST_UPMIX_DEFINE_ENUM (GstAudioUpmixCenterSource, center_source,
    { UPMIX_CENTER_SOURCE_METHOD, "The method's own", "method" },
    { UPMIX_CENTER_SOURCE_PAULUS, "Paulus and Torcoli's geometry", "paulus" },
    { UPMIX_CENTER_SOURCE_UHLE, "Uhle's signal-to-downmix ratio", "uhle" },
    { UPMIX_CENTER_SOURCE_VOICE, "The voice alone", "voice" })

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

/* The core lists the methods, so that a new one needs no change here. */
static GType
method_get_type (void)
{
  static gsize type;

  if (g_once_init_enter (&type)) {
    GArray *values = g_array_new (TRUE, FALSE, sizeof (GEnumValue));

    for (gint i = 0; upmix_method_nick (i); i++) {
      GEnumValue value = { i, upmix_method_summary (i), upmix_method_nick (i) };

      g_array_append_val (values, value);
    }
    g_once_init_leave (&type,
        g_enum_register_static ("GstAudioUpmixMethod",
            (GEnumValue *) g_array_free (values, FALSE)));
  }
  return type;
}

#define CHANGES_FOLD_DOWN " (the fold-down then differs from the input)"

static const GstUpmixProperty properties[] = {
  /**
   * GstAudioUpmix:layout:
   *
   * The speakers that the output is for.
   *
   * "auto" takes the best layout that downstream supports natively, and looks
   * past an audioconvert for that. Encoders and sound servers accept any
   * channels, which says nothing about speakers, so they get 5.1. A sink that
   * would drop or misplace channels gets fewer, with a warning.
   */
  { "layout", "Layout", "Speakers to feed", GST_UPMIX_ENUM, layout_get_type,
      .changes_caps = TRUE },

  /**
   * GstAudioUpmix:surround-input:
   *
   * What happens to input with more than two channels. "process" brings any
   * layout of up to 12 channels with positions to #GstAudioUpmix:layout, and
   * applies the other properties.
   *
   * A channel whose speaker is missing is mixed into the nearest ones, by ITU-R
   * BS.775, which leaves out the LFE. Speakers that the input has nothing for
   * get ambience. Sound with a direction stays where it was mixed.
   *
   * Since: 0.2
   */
  { "surround-input", "Surround input",
      "What to do with more than two channels", GST_UPMIX_ENUM,
      surround_input_get_type, .changes_caps = TRUE,
      .changes_sink_caps = TRUE },

  /**
   * GstAudioUpmix:method:
   *
   * How the input is split into primary sound, which has a direction, and
   * ambience, which has none. "auto" is the best method of this release, now
   * "neural". The fold-down is exact with every method.
   */
  { "method", "Method", "How to split primary sound from ambience",
      GST_UPMIX_ENUM, method_get_type },

  /**
   * GstAudioUpmix:surround:
   *
   * The share of the ambience that moves to the rear and side speakers. The
   * rest stays in front, so the fold-down does not change.
   */
  { "surround", "Surround", "Share of the ambience that moves to the rears" },

  /**
   * GstAudioUpmix:center:
   *
   * The share of the centred sound that moves to the centre speaker. The rest
   * stays in left and right as a phantom centre, which sounds wider.
   */
  { "center", "Center",
      "Share of the centre that moves to the centre speaker" },

  /**
   * GstAudioUpmix:height:
   *
   * The share of the ambience's treble that moves to the height speakers.
   * Little of its bass does, and nothing where there is a voice.
   * #GstAudioUpmix:surround then divides what is left.
   *
   * Since: 0.2
   */
  { "height", "Height", "Share of the ambience that moves to the heights" },

  /**
   * GstAudioUpmix:wrap:
   *
   * The share of a source at the very edge of the stereo stage that moves round
   * to the surround on its side. Less moves of one further in, and nothing of
   * one whose channels are within 6 dB. The fold-down does not change.
   *
   * Since: 0.2
   */
  { "wrap", "Wrap",
      "Share of the sound at the edges of the stage that moves to the "
      "surrounds" },

  /**
   * GstAudioUpmix:fill:
   *
   * Makes the reverberation of a small room for the surrounds, as far as the
   * input lacks ambience of its own. At 1, a mono or bone-dry recording gets
   * one that is about 10 dB below it. Any value but 0 changes the fold-down.
   *
   * Since: 0.2
   */
  { "fill", "Fill",
      "Amount of room to make for mono and dry input" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:matrix-decode:
   *
   * Steers the surrounds that Dolby Surround or Pro Logic II has encoded in
   * stereo to their speakers. "on" takes all sound in opposite phase for them.
   * "auto" waits for sound at just the levels that Pro Logic II gives a left or
   * a right surround, and so leaves wide and out-of-phase effects alone. Dolby
   * Surround cannot be told from those, and needs "on". Steering changes the
   * fold-down.
   *
   * Since: 0.2
   */
  { "matrix-decode", "Matrix decode",
      "When to steer matrix-encoded surrounds to their "
      "speakers" CHANGES_FOLD_DOWN,
      GST_UPMIX_ENUM, matrix_decode_get_type },

  /**
   * GstAudioUpmix:align:
   *
   * Finds a steady delay of up to 20 ms between the channels of stereo input,
   * or an inversion of one, and undoes it. The fold-down is then the mended
   * input. A recording without such a fault is not changed. The messages tell
   * what was found. It adds 25 ms to the latency.
   *
   * Since: 0.2
   */
  { "align", "Align",
      "Undo a steady delay or an inversion between left and "
      "right" CHANGES_FOLD_DOWN,
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioUpmix:frame-size:
   *
   * The length of the analysis frame in samples. It is rounded down to a
   * multiple of 64 without prime factors above 5, and 0 picks about 43 ms at
   * any rate.
   *
   * The latency is one frame and the guard's look-ahead. A shorter frame lowers
   * it, but tells sounds of similar pitch apart less well.
   */
  GST_UPMIX_PROPERTY_FRAME_SIZE,

  /**
   * GstAudioUpmix:front-gain:
   *
   * The gain of front left and right in dB. Any value but 0 changes the
   * fold-down.
   */
  { "front-gain", "Front gain",
      "Gain of front left and right in dB" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:center-gain:
   *
   * The gain of the centre speaker in dB, and so of a centre channel that is
   * mixed down. Any value but 0 changes the fold-down. To make speech clearer,
   * #GstAudioUpmix:dialogue-gain does better.
   */
  { "center-gain", "Center gain",
      "Gain of the centre speaker in dB" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:rear-gain:
   *
   * The gain of the rear, side and height speakers in dB. Any value but 0
   * changes the fold-down. To move ambience there instead, raise
   * #GstAudioUpmix:surround.
   */
  { "rear-gain", "Rear gain",
      "Gain of the rears, sides and heights in dB" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:output:
   *
   * Whether to give out the speakers, or the parts of the split for further
   * processing. The parts ignore the layout, the shares, the gains and the
   * guard. "split" has four channels without positions: the primary pair, then
   * the ambience pair. "voice" and "accompaniment" add up to the input. Only
   * the method "neural" knows a voice; any other takes all centred sound for
   * one.
   */
  { "output", "Output",
      "What to give out; the parts come at unity gain, whatever the other "
      "properties say",
      GST_UPMIX_ENUM, output_get_type, .changes_caps = TRUE },

  /**
   * GstAudioUpmix:time-constant:
   *
   * The time in nanoseconds over which "als" and the methods from "pca" to
   * "coherence" average their statistics. A longer time gives a steadier split
   * that follows changes more slowly. 0 means 100 ms, or 80 ms for
   * "adaptive-pca".
   */
  { "time-constant", "Time constant",
      "Averaging time of the statistics in ns, for als and the methods from "
      "pca to coherence (0 = the method's own)",
      GST_UPMIX_TIME },

  /**
   * GstAudioUpmix:threshold:
   *
   * Only for the method "adaptive-pca". A frequency counts wholly as ambience
   * while one direction dominates it by less than this, so a higher value gives
   * fuller rears.
   */
  { "threshold", "Threshold",
      "For adaptive-pca: the dominance below which all is ambience" },

  /**
   * GstAudioUpmix:max-delay:
   *
   * Only for the methods "shifted-pca" and "multishift-pca". They look for
   * delays between left and right up to this many nanoseconds. Spaced
   * microphones need about 3 ms for each metre between them.
   */
  { "max-delay", "Maximum delay",
      "For the shifted methods: the largest delay between the channels in ns",
      GST_UPMIX_TIME },

  /**
   * GstAudioUpmix:trade-off:
   *
   * Only for the method "als". At 0 it is "mlls", which lets the least of each
   * part leak into the other. At 1 it is "mdls", which passes each part without
   * distortion. Between them it is the straight blend of the two.
   *
   * Since: 0.2
   */
  { "trade-off", "Trade-off",
      "For als: from the least leakage (mlls) to the least distortion (mdls)" },

  /**
   * GstAudioUpmix:dialogue-gain:
   *
   * The gain of the voice in dB. With the method "neural", music keeps its
   * level; with any other, the gain acts on all centred sound. It also works on
   * mono, and with the layout "stereo". In surround that is processed, it finds
   * the voice in the centre channel and in left and right. Any value but 0
   * changes the fold-down.
   */
  { "dialogue-gain", "Dialogue gain",
      "Gain of the voice in dB, or of the centre with a method other than "
      "neural" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:dialogue-ratio:
   *
   * Keeps the voice this many LU above all other sound, by lowering that while
   * someone speaks, as far as needed and by at most 20 dB. The cut is held
   * through the pauses of a sentence. 0 turns it off, and any other value
   * changes the fold-down.
   *
   * Since: 0.2
   */
  { "dialogue-ratio", "Dialogue ratio",
      "Lower the rest as needed to keep speech this many LU above it; 0 is "
      "off" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:center-source:
   *
   * How the centred sound is estimated. "method" means the network for the
   * method "neural", and "paulus" for all others. "uhle" is the estimate that
   * audiocenter uses. "voice" leaves centred instruments in left and right, and
   * needs the method "neural"; with any other it is the same as "paulus".
   */
  { "center-source", "Center source", "Where the centre comes from",
      GST_UPMIX_ENUM, center_source_get_type },

  /**
   * GstAudioUpmix:width:
   *
   * The width of the front image, from 0 for mono to 1 for that of the input.
   * Any value but 1 changes the fold-down.
   */
  { "width", "Width",
      "Width of the fronts, from mono to unchanged" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:ambience-gain:
   *
   * The gain of the ambience in dB, both in front and behind. Lowering it makes
   * a recording drier. Any value but 0 changes the fold-down.
   */
  { "ambience-gain", "Ambience gain",
      "Gain of the ambience in dB, wherever it goes" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:envelopment:
   *
   * One dial from mono to a full surround, after Paulus and Torcoli. Steps 0 to
   * 4 narrow the stereo, 5 is the stereo itself, 6 to 20 move the ambience to
   * the rears, and 21 to 30 make it up to 20 dB louder there. Step 9 is nearest
   * to the defaults.
   *
   * Unless it is -1, it overrides "width", "surround", "ambience-gain" and
   * "steering", and turns on loudness matching.
   */
  { "envelopment", "Envelopment",
      "One dial at equal loudness, in place of width, surround, ambience-gain "
      "and steering: 0 is mono, 5 stereo, 20 all ambience behind, 30 that 20 "
      "dB louder, and -1 off" CHANGES_FOLD_DOWN },

  /**
   * GstAudioUpmix:steering:
   *
   * Lets the element adjust the share of surround by itself, over several
   * seconds, to reach a ratio of rear to front level. "auto" keeps the rears
   * quieter while someone speaks. Only ambience moves, so a dry recording stays
   * short of the target.
   */
  { "steering", "Steering",
      "Move the share of surround slowly towards a rear-to-front ratio",
      GST_UPMIX_ENUM, steering_get_type },

  /**
   * GstAudioUpmix:rear-ratio:
   *
   * The level of the rears over that of the fronts, in dB, that
   * #GstAudioUpmix:steering aims for when it is "fixed".
   */
  { "rear-ratio", "Rear ratio",
      "For steering=fixed: the rear-to-front ratio in dB" },

  /**
   * GstAudioUpmix:surround-fold-down:
   *
   * The gain with which a later downmix will add the surrounds to left and
   * right. The element scales the surrounds so that this downmix gives back the
   * input. Change it only if your decoders depart from ITU-R BS.775.
   */
  { "surround-fold-down", "Surround fold-down",
      "Gain of the surrounds in the fold-down that is to give back the input",
      GST_UPMIX_ENUM, fold_down_get_type },

  /**
   * GstAudioUpmix:rear-delay:
   *
   * The delay of the rear, side and height speakers in nanoseconds. A delay of
   * 10 to 20 ms keeps whatever leaks into them from drawing the image
   * backwards. It adds no latency. Any value but 0 changes the fold-down.
   */
  { "rear-delay", "Rear delay",
      "Delay of the rears, sides and heights in ns" CHANGES_FOLD_DOWN,
      GST_UPMIX_TIME },

  /**
   * GstAudioUpmix:rear-low-pass:
   *
   * The frequency in Hz above which the ambience stays in front, with a slope
   * of 12 dB an octave. This keeps hiss and sibilants out of the rears, and
   * does not change the fold-down. 0 turns it off.
   */
  { "rear-low-pass", "Rear low-pass",
      "Frequency in Hz above which the ambience stays in front (0 = none)" },

  /**
   * GstAudioUpmix:decorrelate:
   *
   * Sends the steady sound in the rears through all-pass filters, so that it
   * does not merge with the fronts into one image. Claps and other transients
   * bypass the filters. This changes the fold-down.
   */
  { "decorrelate", "Decorrelate",
      "Make the steady sound in the rears unlike that in "
      "front" CHANGES_FOLD_DOWN,
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioUpmix:lfe:
   *
   * What the LFE channel carries. It is silent by default, as most receivers
   * send the bass to the subwoofer themselves. "copy" adds the bass to it.
   * "move" also takes the bass out of the other speakers, and so out of the
   * fold-down. The LFE of surround input always stays.
   */
  { "lfe", "LFE",
      "What the LFE channel gets (with move, the fold-down lacks the bass)",
      GST_UPMIX_ENUM, lfe_get_type },

  /**
   * GstAudioUpmix:lfe-cutoff:
   *
   * The frequency in Hz of the fourth-order Linkwitz-Riley crossover that
   * #GstAudioUpmix:lfe uses.
   */
  { "lfe-cutoff", "LFE cut-off", "Crossover frequency in Hz" },

  /**
   * GstAudioUpmix:lfe-gain:
   *
   * The gain of the LFE channel in dB. At 0 the channel is written 10 dB down,
   * because playback raises it by that much. Set 10 where playback does not.
   */
  { "lfe-gain", "LFE gain",
      "Gain of the LFE in dB; 0 allows for the 10 dB that playback adds" },

  /**
   * GstAudioUpmix:match-loudness:
   *
   * Applies one gain to all speakers, so that the output is as loud as the
   * input by ITU-R BS.1770. Both are averaged over 4 s, so the programme keeps
   * its dynamics. This changes the fold-down.
   */
  { "match-loudness", "Match loudness",
      "Hold the output at the input's loudness by ITU-R "
      "BS.1770" CHANGES_FOLD_DOWN,
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioUpmix:guard:
   *
   * Keeps every speaker below #GstAudioUpmix:ceiling. The centre and the
   * surrounds first hand their excess back to left and right, which keeps the
   * fold-down exact, and a limiter lowers whatever is still too loud.
   *
   * While nothing would pass the ceiling, the guard changes no sample.
   */
  { "guard", "Guard",
      "Keep every speaker below the ceiling: hand the excess back to left and "
      "right, and limit what remains",
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioUpmix:ceiling:
   *
   * The highest level in dBFS that the guard lets any speaker reach. It does
   * not apply to surround that passes through.
   */
  { "ceiling", "Ceiling", "The guard's highest level in dBFS" },

  /**
   * GstAudioUpmix:true-peak:
   *
   * Makes the guard measure the peaks between the samples too. For delivery at
   * -1 dBTP, set this and a #GstAudioUpmix:ceiling of -1.
   */
  { "true-peak", "True peak", "Let the ceiling hold between the samples too",
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioUpmix:detect:
   *
   * Upmixes a surround stream while only its left and right carry sound, as
   * happens in broadcasts. Real surround passes bit for bit from its first
   * sample, unless it is to be processed. Each switch posts an element message
   * named "audioupmix-detect".
   */
  { "detect", "Detect",
      "Upmix a surround stream while it carries only left and right",
      GST_UPMIX_BOOLEAN },

  /**
   * GstAudioUpmix:detect-threshold:
   *
   * The RMS level in dBFS above which #GstAudioUpmix:detect takes a channel to
   * carry sound. Raise it if the unused channels have noise.
   */
  { "detect-threshold", "Detection threshold",
      "RMS level in dBFS above which a channel carries sound" },

  /**
   * GstAudioUpmix:detect-hold:
   *
   * The time in nanoseconds for which only left and right must sound before
   * #GstAudioUpmix:detect starts to upmix. The wait also applies at the start
   * and after a seek. Silence in all channels does not count towards it.
   */
  { "detect-hold", "Detection hold",
      "Time in ns for which only left and right must sound before the upmix "
      "starts",
      GST_UPMIX_TIME },

  /**
   * GstAudioUpmix:detect-fade:
   *
   * The time in nanoseconds over which the upmix fades in, once
   * #GstAudioUpmix:detect-hold has passed.
   */
  { "detect-fade", "Detection fade",
      "Time in ns that the upmix takes to come in", GST_UPMIX_TIME },

  /**
   * GstAudioUpmix:post-messages:
   *
   * Posts an element message named "audioupmix" every #GstAudioUpmix:interval.
   * Its fields are "format", "loudness-in", "loudness-out", "front-level",
   * "rear-level", "rear-to-front", "peak", "handed-back", "limited",
   * "ducked", "matrix-decoding", "align-delay" and "align-inverted", with
   * the times that the level element gives.
   */
  GST_UPMIX_PROPERTY_POST_MESSAGES (
      "levels, loudness and the guard's activity"),

  /**
   * GstAudioUpmix:interval:
   *
   * The time between the messages of #GstAudioUpmix:post-messages, in
   * nanoseconds. It is rounded up to a whole number of half frames. When the
   * element drains, a last message covers the rest.
   */
  GST_UPMIX_PROPERTY_INTERVAL,
};

/* These make up the character of a preset, so none may linger from the preset
 * before. The other properties describe the room or the pipeline, and stay. */
static const gchar *const preset_resets[] = { "surround", "center",
  "dialogue-gain", "steering", "envelopment", "match-loudness", "detect",
  "ceiling", "true-peak", "frame-size", NULL };
static const gchar *const later_preset_resets[] = { "surround-input",
  "dialogue-ratio", NULL };

static const GstUpmixShippedPresets shipped_presets = { SHIPPED_PRESETS,
  preset_resets, later_preset_resets };

G_DEFINE_TYPE (GstAudioUpmix, gst_audio_upmix, GST_TYPE_UPMIX_BASE);
GST_ELEMENT_REGISTER_DEFINE (
    audioupmix, "audioupmix", GST_RANK_NONE, GST_TYPE_AUDIO_UPMIX);

static gboolean
gst_audio_upmix_start (GstBaseTransform *trans)
{
  gst_upmix_negotiation_start (&GST_AUDIO_UPMIX (trans)->negotiation);
  return TRUE;
}

static GstCaps *
gst_audio_upmix_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  return gst_upmix_negotiation_transform (
      &GST_AUDIO_UPMIX (trans)->negotiation, trans, direction, caps, filter);
}

/* This starts again from the input, since "surround-input" may have changed
 * after `othercaps` were worked out. */
static GstCaps *
gst_audio_upmix_fixate_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *othercaps)
{
  GstCaps *result;

  if (direction != GST_PAD_SINK || gst_caps_is_empty (othercaps))
    return gst_caps_fixate (othercaps);
  gst_caps_unref (othercaps);
  result = gst_upmix_negotiation_fixate (
      &GST_AUDIO_UPMIX (trans)->negotiation, trans, caps);
  GST_DEBUG_OBJECT (
      trans, "chose %" GST_PTR_FORMAT " for %" GST_PTR_FORMAT, result, caps);
  return result;
}

/* The caps decide where they contradict "surround-input", which may have
 * changed since they were negotiated. */
static gboolean
processes_surround (
    const GstAudioInfo *in, const GstAudioInfo *out, const UpmixConfig *config)
{
  if (in->channels <= 2 || !gst_upmix_negotiation_can_place (in))
    return FALSE;
  return !gst_audio_info_is_equal (in, out)
      || (config->surround_input == UPMIX_SURROUND_INPUT_PROCESS
          && config->layout != UPMIX_LAYOUT_AUTO);
}

static gboolean
gst_audio_upmix_configure (GstUpmixBase *base, const GstAudioInfo *in,
    const GstAudioInfo *out, UpmixConfig *config)
{
  gboolean surround = in->channels > 2, processes;

  config->layout = out->channels == 2
      ? UPMIX_LAYOUT_STEREO
      : gst_upmix_layout_from_speakers (gst_upmix_samples_speakers (out));
  processes = processes_surround (in, out, config);
  /* A setting that has no effect on this input must not restart the core. */
  config->surround_input =
      processes ? UPMIX_SURROUND_INPUT_PROCESS : UPMIX_SURROUND_INPUT_PASS;
  config->detect &= surround;
  config->align &= in->channels == 2;
  /* Surround passes through, unless detection is to look for stereo in it. */
  if (surround && !processes)
    return config->detect && config->layout != UPMIX_LAYOUT_AUTO
        && config->output == UPMIX_OUTPUT_SPEAKERS;
  /* The output has to fit the caps, even if "output" has changed since. */
  if (out->channels > 2 && GST_AUDIO_INFO_IS_UNPOSITIONED (out))
    config->output = UPMIX_OUTPUT_SPLIT;
  else if (out->channels > 2 || config->output == UPMIX_OUTPUT_SPLIT)
    config->output = UPMIX_OUTPUT_SPEAKERS;
  return out->channels > 1;
}

static void
gst_audio_upmix_report (GstUpmixBase *base, Upmix *core,
    const UpmixConfig *config, GstClockTime end)
{
  GstAudioUpmix *self = GST_AUDIO_UPMIX (base);
  GstBaseTransform *trans = GST_BASE_TRANSFORM (base);
  gboolean upmixing = upmix_is_upmixing (core);
  gboolean found_stereo = config->detect && upmixing;
  const gchar *format = config->channels == 1 ? "mono"
      : upmixing                              ? "stereo"
                                              : "surround";
  UpmixMeter meter;

  if (config->detect && found_stereo != self->found_stereo)
    gst_upmix_message_post (
        trans, gst_upmix_message_new_detection (format), end, 0, config->rate);
  self->found_stereo = found_stereo;
  if (upmix_read_meter (core, &meter, sizeof meter)) {
    gint channels = gst_upmix_base_get_output_info (base)->channels;

    gst_upmix_message_post (trans,
        gst_upmix_message_new_meter (format, &meter, channels), end,
        meter.frames, config->rate);
  }
}

static void
gst_audio_upmix_class_init (GstAudioUpmixClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstUpmixBaseClass *base_class = GST_UPMIX_BASE_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      gst_audio_upmix_debug, "audioupmix", 0, "audioupmix element");

  gst_upmix_base_class_install_properties (
      base_class, properties, G_N_ELEMENTS (properties));
  gst_upmix_presets_set_shipped (element_class, &shipped_presets);
  gst_upmix_caps_add_templates (element_class);
  gst_element_class_set_static_metadata (element_class, "Audio upmixer",
      "Filter/Effect/Audio", "Turns stereo into surround sound",
      GST_UPMIX_AUTHORS);

  trans_class->start = GST_DEBUG_FUNCPTR (gst_audio_upmix_start);
  trans_class->transform_caps =
      GST_DEBUG_FUNCPTR (gst_audio_upmix_transform_caps);
  trans_class->fixate_caps = GST_DEBUG_FUNCPTR (gst_audio_upmix_fixate_caps);
  base_class->kind = UPMIX_KIND_MIXER;
  base_class->accepted_input =
      N_ ("audioupmix takes mono or stereo, and passes surround on.");
  base_class->configure = gst_audio_upmix_configure;
  base_class->report = gst_audio_upmix_report;
}

static void
gst_audio_upmix_init (GstAudioUpmix *self)
{
}
