/* libupmix: streaming spatial decomposition of audio.
 * SPDX-License-Identifier: GPL-2.0-or-later
 *
 * Fill an UpmixConfig, create an Upmix from it, pass audio through
 * upmix_process() in blocks of any size, and end with upmix_drain(). The
 * output has the input's length and timing, and does not depend on how the
 * input was cut.
 *
 * Only the functions that create and destroy allocate, lock or call the system.
 * An Upmix may move between threads, but serves one at a time.
 */
#ifndef UPMIX_H
#define UPMIX_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define UPMIX_API __attribute__ ((visibility ("default")))

/* The version of this header. upmix_version() gives that of the library. */
#define UPMIX_VERSION_MAJOR 0
#define UPMIX_VERSION_MINOR 2
#define UPMIX_VERSION_MICRO 0
#define UPMIX_VERSION "0.2.0"
/* Whether this header is of that version or a later one. */
#define UPMIX_CHECK_VERSION(major, minor, micro) \
  (UPMIX_VERSION_MAJOR * 1000000 + UPMIX_VERSION_MINOR * 1000 \
          + UPMIX_VERSION_MICRO \
      >= 1000000 * (major) + 1000 * (minor) + (micro))

#define UPMIX_MIN_RATE 8000
#define UPMIX_MAX_RATE 384000
#define UPMIX_MAX_INPUTS 8
/* Since 0.2, for a mixer that processes surround, or whose layout has more than
 * UPMIX_MAX_INPUTS speakers, and for the kinds that are new in 0.2. */
#define UPMIX_MAX_SURROUND_INPUTS 12
#define UPMIX_MAX_OUTPUTS 12
#define UPMIX_MAX_OBJECTS 8
/* A sample beyond this (+60 dBFS), or not a number, counts as silence. */
#define UPMIX_MAX_SAMPLE 1000.0f
/* In seconds. A head's longer responses are faded out there. Since 0.2. */
#define UPMIX_MAX_RESPONSE_TIME 0.5

typedef enum {
  UPMIX_OK = 0,
  UPMIX_ERROR_SETTING, /* out of range: upmix_config_fault() names it */
  UPMIX_ERROR_CHANNELS, /* this kind of processor does not take them */
  UPMIX_ERROR_MEMORY,
  UPMIX_ERROR_CPU, /* the processor lacks the requested instructions */
  UPMIX_ERROR_FIXED, /* upmix_update() cannot change that setting */
  /* Since 0.2, from upmix_head_create() */
  UPMIX_ERROR_DIRECTIONS, /* no measurement is near a front speaker */
  UPMIX_ERROR_RESPONSES, /* one that is needed is silent, or not finite */
} UpmixStatus;

typedef enum {
  UPMIX_KIND_MIXER, /* mono, stereo or surround to a layout of speakers */
  UPMIX_KIND_CENTER, /* changes the centre; the same channels out as in */
  UPMIX_KIND_UNMIXER, /* quad, 5.0, 5.1 or 7.1 to its bed and its objects */
  UPMIX_KIND_BINAURAL, /* any speakers to headphones; since 0.2 */
  /* Rates how easily the words can be made out. It has no output: what counts
   * as written has been analysed, and the buffer for it may be NULL. Since 0.2.
   */
  UPMIX_KIND_INTELLIGIBILITY,
  UPMIX_KIND_SCALER = UPMIX_KIND_CENTER, /* its name in 0.1 */
} UpmixKind;

/* Native byte order. Integer output is rounded, and saturates. */
typedef enum {
  UPMIX_FORMAT_F32,
  UPMIX_FORMAT_F64,
  UPMIX_FORMAT_S16,
  UPMIX_FORMAT_S32,
} UpmixFormat;

/* Bits of a speaker mask, equal to GStreamer's. Channels come in this order. */
enum {
  UPMIX_SPEAKER_FRONT_LEFT = 1 << 0,
  UPMIX_SPEAKER_FRONT_RIGHT = 1 << 1,
  UPMIX_SPEAKER_CENTER = 1 << 2,
  UPMIX_SPEAKER_LFE = 1 << 3,
  UPMIX_SPEAKER_REAR_LEFT = 1 << 4,
  UPMIX_SPEAKER_REAR_RIGHT = 1 << 5,
  UPMIX_SPEAKER_SIDE_LEFT = 1 << 10,
  UPMIX_SPEAKER_SIDE_RIGHT = 1 << 11,
  /* Since 0.2. Input may also have GStreamer's other positions. */
  UPMIX_SPEAKER_REAR_CENTER = 1 << 8,
  UPMIX_SPEAKER_TOP_FRONT_LEFT = 1 << 12,
  UPMIX_SPEAKER_TOP_FRONT_RIGHT = 1 << 13,
  UPMIX_SPEAKER_TOP_REAR_LEFT = 1 << 16,
  UPMIX_SPEAKER_TOP_REAR_RIGHT = 1 << 17,
};

typedef enum {
  UPMIX_LAYOUT_AUTO, /* 5.1, unless the caller knows better */
  UPMIX_LAYOUT_QUAD,
  UPMIX_LAYOUT_5_1,
  UPMIX_LAYOUT_5_1_SIDE,
  UPMIX_LAYOUT_5_0,
  UPMIX_LAYOUT_3_0,
  UPMIX_LAYOUT_7_1,
  UPMIX_LAYOUT_STEREO,
  /* Since 0.2 */
  UPMIX_LAYOUT_2_1,
  UPMIX_LAYOUT_3_1,
  UPMIX_LAYOUT_4_1, /* quad and an LFE */
  UPMIX_LAYOUT_6_1, /* 5.1 with sides, and a rear centre */
  UPMIX_LAYOUT_5_1_2, /* two heights are the top fronts */
  UPMIX_LAYOUT_5_1_4,
  UPMIX_LAYOUT_7_1_2,
  UPMIX_LAYOUT_7_1_4,
} UpmixLayout;

/* What a mixer does with more than two channels. Since 0.2. */
typedef enum {
  /* It refuses them, unless `detect` is on. The caller passes them on. */
  UPMIX_SURROUND_INPUT_PASS,
  /* It brings them to the layout, by the settings. They need a mask. */
  UPMIX_SURROUND_INPUT_PROCESS,
} UpmixSurroundInput;

typedef enum {
  UPMIX_METHOD_AUTO, /* the best that this release has */
  UPMIX_METHOD_GEOMETRIC,
  UPMIX_METHOD_PCA,
  UPMIX_METHOD_LS,
  UPMIX_METHOD_MLLS,
  UPMIX_METHOD_MDLS,
  UPMIX_METHOD_SHIFTED_PCA,
  UPMIX_METHOD_MULTISHIFT_PCA,
  UPMIX_METHOD_ADAPTIVE_PCA,
  UPMIX_METHOD_COHERENCE,
  UPMIX_METHOD_MLP,
  UPMIX_METHOD_NEURAL,
  UPMIX_METHOD_ALS, /* since 0.2 */
} UpmixMethod;

/* All but the first ignore the layout, the shares and the gains. */
typedef enum {
  UPMIX_OUTPUT_SPEAKERS,
  UPMIX_OUTPUT_PRIMARY, /* stereo */
  UPMIX_OUTPUT_AMBIENCE, /* stereo */
  UPMIX_OUTPUT_SPLIT, /* those two pairs, without positions */
  /* Since 0.2, and stereo. Except with NEURAL, the voice is the centre. */
  UPMIX_OUTPUT_VOICE,
  UPMIX_OUTPUT_ACCOMPANIMENT, /* the input less the voice */
} UpmixOutput;

typedef enum {
  UPMIX_CENTER_SOURCE_METHOD, /* Paulus's, but for NEURAL, which has its own */
  UPMIX_CENTER_SOURCE_PAULUS,
  UPMIX_CENTER_SOURCE_UHLE,
  UPMIX_CENTER_SOURCE_VOICE, /* since 0.2 */
} UpmixCenterSource;

typedef enum {
  UPMIX_LFE_OFF,
  UPMIX_LFE_COPY,
  UPMIX_LFE_MOVE, /* the other speakers lose what it gets */
} UpmixLfe;

/* What a surround speaker counts for in the fold-down that is to be exact. */
typedef enum {
  UPMIX_FOLD_DOWN_0_DB,
  UPMIX_FOLD_DOWN_3_DB,
  UPMIX_FOLD_DOWN_6_DB,
} UpmixFoldDown;

/* Whether `surround` moves slowly towards a rear-to-front ratio. */
typedef enum {
  UPMIX_STEERING_OFF,
  UPMIX_STEERING_FIXED, /* rear_ratio */
  UPMIX_STEERING_AUTO, /* from -14.5 dB on speech to -5.8 without a voice */
} UpmixSteeringMode;

/* Whether to steer what Dolby Surround and Pro Logic II encode. Since 0.2. */
typedef enum {
  UPMIX_MATRIX_DECODE_OFF,
  UPMIX_MATRIX_DECODE_ON,
  UPMIX_MATRIX_DECODE_AUTO, /* once the input shows Pro Logic II's directions */
} UpmixMatrixDecode;

typedef enum {
  UPMIX_MODE_SCALE,
  UPMIX_MODE_EXTRACT,
  UPMIX_MODE_ATTENUATE,
} UpmixMode;

/* How a weight follows the signal-to-downmix ratio, before `impact`. */
typedef enum {
  UPMIX_CURVE_LINEAR, /* Uhle's (12) and (14) */
  UPMIX_CURVE_INVERSE, /* (13) and (15) */
} UpmixCurve;

/* All but the first ignore the gains. */
typedef enum {
  UPMIX_UNMIX_MIX,
  UPMIX_UNMIX_COMMON, /* the bed alone, in its speakers */
  UPMIX_UNMIX_OBJECTS, /* all but the bed, the centre and the LFE */
  UPMIX_UNMIX_STEMS, /* bed, centre, LFE and each object, without positions */
} UpmixUnmixOutput;

/* The channels of the stems. */
enum {
  UPMIX_STEM_BED,
  UPMIX_STEM_CENTER,
  UPMIX_STEM_LFE,
  UPMIX_STEM_OBJECTS, /* the first of them */
};

/* Builds of the inner loops. They differ only in speed and rounding. */
typedef enum {
  UPMIX_CPU_AUTO,
  UPMIX_CPU_PLAIN, /* no vectors */
  UPMIX_CPU_BASELINE, /* SSE2 or NEON */
  UPMIX_CPU_AVX2,
  UPMIX_CPU_AVX512,
} UpmixCpu;

/* Start with upmix_config_init(). Later releases only append fields.
 *
 * Gains are in dB and times in seconds. Each comment gives the range and the
 * default. A "fixed" setting needs a new Upmix; the others can be changed by
 * upmix_update(). */
typedef struct {
  size_t size; /* of this struct as the caller knows it */

  /* The stream. All fixed. */
  int kind; /* UpmixKind */
  int rate; /* UPMIX_MIN_RATE to UPMIX_MAX_RATE; 48000 */
  /* Of the input, 1 to UPMIX_MAX_INPUTS or UPMIX_MAX_SURROUND_INPUTS; 2. */
  int channels;
  int speakers; /* mask of the input, or 0 for no positions; 0 */
  int format; /* UpmixFormat of input and output; F32 */
  int cpu; /* UpmixCpu; AUTO */
  /* Samples in an STFT frame, up to 32768, rounded down to a multiple of 64
   * without prime factors above 5; 0, which picks about 43 ms. For
   * UPMIX_KIND_BINAURAL it is a block of the convolution, and 0 picks up to
   * 4 ms. UPMIX_KIND_INTELLIGIBILITY ignores it. */
  int frame_size;

  /* Whether there is anything for upmix_read_meter(), upmix_read_objects() and
   * upmix_read_intelligibility(), and how often. */
  int report; /* 0 or 1; 0 */
  double report_interval; /* up to 3600; 0.1 */

  /* UPMIX_KIND_MIXER */
  int layout; /* UpmixLayout; AUTO; fixed */
  int method; /* UpmixMethod; AUTO; fixed */
  double surround; /* share of the ambience in the rears, 0 to 1; 0.6 */
  double center; /* share of the centre in its speaker, 0 to 1; 1 */
  double front_gain; /* -60 to 20; 0 */
  double center_gain; /* -60 to 20; 0 */
  double rear_gain; /* -60 to 20; 0 */
  int output; /* UpmixOutput; SPEAKERS; fixed */
  /* Of ALS and the methods from PCA to COHERENCE, up to 10; 0, which is their
   * own. */
  double time_constant;
  double threshold; /* of ADAPTIVE_PCA, 0 to 1; 0.7 */
  double max_delay; /* that the shifted methods look for, to 0.01; 0.001 */
  double dialogue_gain; /* on the voice, or else the centre, -20 to 15; 0 */
  int center_source; /* UpmixCenterSource; METHOD; fixed */
  int surround_fold_down; /* UpmixFoldDown; 3_DB */
  double width; /* of the fronts, from 0 for mono to 1; 1 */
  double ambience_gain; /* wherever it goes, -60 to 20; 0 */
  /* A step of Paulus and Torcoli's dial, 0 to 30, in place of width,
   * surround, ambience_gain, steering and match_loudness; -1, for none. */
  int envelopment;
  int steering; /* UpmixSteeringMode; OFF */
  double rear_ratio; /* -40 to 10; -10.2 */
  double rear_delay; /* 0 to 0.05; 0 */
  double rear_low_pass; /* in Hz, up to 20000; 0, for none */
  int decorrelate; /* the surrounds, 0 or 1; 0 */
  int lfe; /* UpmixLfe; OFF */
  double lfe_cutoff; /* in Hz, 40 to 250; 120 */
  double lfe_gain; /* with 0 for a playback gain of 10, -30 to 10; 0 */
  int match_loudness; /* 0 or 1; 0 */
  int guard; /* keep the speakers below the ceiling, 0 or 1; 1 */
  double ceiling; /* -20 to 0; 0 */
  int true_peak; /* the ceiling holds between the samples too, 0 or 1; 0 */
  /* Upmix surround input while only left and right sound. Unless it is
   * processed, its speakers must be the layout's. 0 or 1; 0; fixed. */
  int detect;
  double detect_threshold; /* RMS of a channel that sounds, -120 to -20; -70 */
  double detect_hold; /* before the upmix starts, up to 600; 10 */
  double detect_fade; /* for the upmix to come in, up to 60; 1 */

  /* UPMIX_KIND_CENTER */
  int mode; /* UpmixMode; SCALE */
  int curve; /* UpmixCurve; INVERSE */
  int phase_compensation; /* 0 or 1; 0 */
  double gain; /* of the centre in SCALE, -60 to 20; 0 */
  double impact; /* the curve's exponent, 0 to 10; 3 */
  double diffuseness; /* 0 to 10; 0 */
  double center_time_constant; /* of the powers, up to 10; 0.2 */
  double time_smoothing; /* of the weights, up to 10; 0 */
  double frequency_smoothing; /* of the weights in Hz, up to 2000; 0 */
  double dry; /* share of the input in the output, 0 to 1; 0 */

  /* UPMIX_KIND_UNMIXER */
  int unmix_output; /* UpmixUnmixOutput; MIX; fixed */
  int objects; /* up to UPMIX_MAX_OBJECTS; 0, which finds them; fixed */
  double memory; /* of the histograms, 0.1 to 3600; 10 */
  double common_gain; /* -60 to 20; 0 */
  double objects_gain; /* -60 to 20; 0 */
  /* On top of objects_gain. Their names are "object-0-gain" and so on. */
  double object_gain[UPMIX_MAX_OBJECTS]; /* -60 to 20; 0 */

  /* UPMIX_KIND_MIXER, since 0.2 */
  double trade_off; /* of ALS, from 0 for MLLS to 1 for MDLS; 0.5 */
  /* Undo a steady delay or an inversion between the channels of stereo input.
   * It adds to the latency. 0 or 1; 0; fixed. */
  int align;
  int matrix_decode; /* UpmixMatrixDecode; OFF */
  int surround_input; /* UpmixSurroundInput; PASS; fixed */
  double height; /* share of the ambience that goes up, 0 to 1; 0.4 */
  /* Lower all but the voice while it speaks, to keep it this many LU above the
   * rest. Up to 20; 0, for never. */
  double dialogue_ratio;
  double wrap; /* share of the stage's edges in the surrounds, 0 to 1; 0 */
  double fill; /* amount of room to make where there is none, 0 to 1; 0 */

  /* UPMIX_KIND_BINAURAL, since 0.2, beside the guard and match_loudness */
  double room; /* amount of early reflections, 0 to 1; 0.5 */
  int equalize; /* take the head's own colour out, 0 or 1; 1 */
} UpmixConfig;

/* One field of UpmixConfig, for programs that set fields by name. */
typedef struct {
  const char *name; /* the field's, with hyphens for underscores */
  double minimum, maximum, initial;
  int whole; /* an int rather than a double */
  int fixed;
  size_t offset;
} UpmixSetting;

/* What a configuration comes to. */
typedef struct {
  int channels; /* of the output */
  int speakers; /* mask of the output, or 0 for no positions */
  int frame_size;
  int latency; /* the most frames that are ever held back */
} UpmixShape;

/* Samples in the configured format. Channel c of frame f is the sample
 * number f * stride from channel[c]. No alignment is needed beyond the
 * sample's own. */
typedef struct {
  void *channel[UPMIX_MAX_OUTPUTS];
  size_t stride; /* 1 if planar, the number of channels if interleaved */
} UpmixBuffer;

typedef enum {
  UPMIX_EDGE_END, /* what follows is unrelated to the sound so far */
  UPMIX_EDGE_SEAM, /* what follows may continue the sound: do not click */
} UpmixEdge;

/* No level in an UpmixMeter is below this. */
#define UPMIX_SILENCE (-200.0)

/* Levels in dB over some frames. Later releases only append fields. */
typedef struct {
  uint64_t frames;
  double loudness_in, loudness_out; /* ITU-R BS.1770 without its gate, LUFS */
  double front_level, rear_level; /* of those speakers' summed mean squares */
  double peak[UPMIX_MAX_OUTPUTS]; /* by channel, and then UPMIX_SILENCE */
  /* The guard's deepest cut in the centre or the surrounds, and in all. */
  double handed_back, limited;

  /* Since 0.2. What `align` is undoing at the end of those frames: the seconds
   * by which right is later than left, and whether one of them is inverted. */
  double align_delay;
  int align_inverted;
  int matrix_decoding; /* whether `matrix_decode` is steering then */
  double ducked; /* the deepest cut for `dialogue_ratio` */
} UpmixMeter;

/* What an unmixer found in some frames. A strength is a share of the power
 * outside the centre and the LFE. Later releases only append fields. */
typedef struct {
  uint64_t frames;
  double common_strength;
  /* By index, which an object keeps while it is present. */
  int present[UPMIX_MAX_OBJECTS];
  /* Degrees to the right of the front, -180 to 180, with the speakers taken
   * to stand at equal angles. */
  double direction[UPMIX_MAX_OBJECTS];
  double strength[UPMIX_MAX_OBJECTS];
} UpmixObjects;

/* Since 0.2. */
typedef enum {
  UPMIX_RATING_NO_VOICE,
  UPMIX_RATING_LOW, /* a score below 0.33 */
  UPMIX_RATING_MODERATE,
  UPMIX_RATING_HIGH, /* above 0.66 */
} UpmixRating;

/* How easily the words of some time can be made out. Since 0.2. Later releases
 * only append fields. */
typedef struct {
  double duration; /* in seconds */
  double voice_share; /* of that time, 0 to 1 */
  int rating; /* UpmixRating */
  /* These are of the time with a voice, and not a number if there is none. */
  double score; /* the expected share of words that are understood, 0 to 1 */
  double voice_to_accompaniment; /* in dB, -60 to 60 */
} UpmixIntelligibility;

/* What two ears received from one place. Since 0.2. */
typedef struct {
  double azimuth; /* in degrees to the right; SOFA counts to the left */
  double elevation; /* in degrees */
  double distance; /* in metres */
  const float *response[2]; /* of the left and the right ear */
  double delay[2]; /* the samples that come before each response */
} UpmixMeasurement;

/* Head-related impulse responses, at any gain. Since 0.2. */
typedef struct {
  const UpmixMeasurement *measurements;
  size_t count;
  size_t length; /* of each response, in samples */
  double rate; /* UPMIX_MIN_RATE to UPMIX_MAX_RATE */
} UpmixMeasurementSet;

typedef struct Upmix Upmix;
/* Since 0.2. A head holds what is needed of a set of measurements. It never
 * changes, so threads may share it. A renderer holds a head's filters for one
 * Upmix of UPMIX_KIND_BINAURAL. */
typedef struct UpmixHead UpmixHead;
typedef struct UpmixRenderer UpmixRenderer;

/* The version of the library that is running, in the form of UPMIX_VERSION. */
UPMIX_API const char *upmix_version (void);

/* English, static. */
UPMIX_API const char *upmix_status_string (UpmixStatus status);

/* Sets every field to its default. Pass sizeof (UpmixConfig) as size. */
UPMIX_API void upmix_config_init (
    UpmixConfig *config, size_t size, UpmixKind kind);

/* The first setting that is out of range, or NULL. */
UPMIX_API const UpmixSetting *upmix_config_fault (const UpmixConfig *config);

/* Returns UPMIX_OK, UPMIX_ERROR_SETTING or UPMIX_ERROR_CHANNELS. */
UPMIX_API UpmixStatus upmix_config_shape (
    const UpmixConfig *config, UpmixShape *shape);

/* NULL for an unknown name. */
UPMIX_API const UpmixSetting *upmix_setting_find (const char *name);
UPMIX_API double upmix_setting_get (
    const UpmixSetting *setting, const UpmixConfig *config);
/* Returns UPMIX_OK, or UPMIX_ERROR_SETTING and changes nothing. */
UPMIX_API UpmixStatus upmix_setting_set (
    const UpmixSetting *setting, UpmixConfig *config, double value);

/* The speaker mask of a layout, or 0 if there is no such layout. */
UPMIX_API int upmix_layout_speakers (UpmixLayout layout);

/* A method's short name and one-line description, or NULL past the last. */
UPMIX_API const char *upmix_method_nick (UpmixMethod method);
UPMIX_API const char *upmix_method_summary (UpmixMethod method);

/* Describes interleaved samples. */
UPMIX_API UpmixBuffer upmix_buffer_interleaved (
    void *samples, UpmixFormat format, int channels);

/* On an error (any but UPMIX_ERROR_FIXED), *upmix is NULL. */
UPMIX_API UpmixStatus upmix_create (const UpmixConfig *config, Upmix **upmix);

/* Accepts NULL. */
UPMIX_API void upmix_destroy (Upmix *upmix);

/* Takes new settings; gains and shares glide to them in about 20 ms. Returns
 * UPMIX_OK, or UPMIX_ERROR_SETTING or UPMIX_ERROR_FIXED and changes nothing. */
UPMIX_API UpmixStatus upmix_update (Upmix *upmix, const UpmixConfig *config);

/* How many frames upmix_process() will write for this many more. */
UPMIX_API size_t upmix_output_frames (const Upmix *upmix, size_t frames);

/* How many more input frames complete the next hop. Settings take effect at
 * hops, so this is the step for automation. */
UPMIX_API size_t upmix_frames_to_hop (const Upmix *upmix);

/* Frames that went in and have not come out. */
UPMIX_API size_t upmix_held_frames (const Upmix *upmix);

/* Reads all the frames (silence if input is NULL), and returns the number
 * written. Input and output must not overlap. */
UPMIX_API size_t upmix_process (Upmix *upmix, const UpmixBuffer *input,
    size_t frames, const UpmixBuffer *output);

/* Writes the held frames and returns their number. More input may follow. */
UPMIX_API size_t upmix_drain (
    Upmix *upmix, UpmixEdge edge, const UpmixBuffer *output);

/* Like upmix_drain() at an end, but gives the held frames back as they went
 * in, for when the output's channels are no longer wanted. */
UPMIX_API size_t upmix_take_back (Upmix *upmix, const UpmixBuffer *input);

/* Discards the held frames and all that was learnt from the stream. */
UPMIX_API void upmix_reset (Upmix *upmix);

/* Lets a new Upmix carry on where another was drained at a seam: this is how
 * a fixed setting changes in mid-stream. What UPMIX_KIND_INTELLIGIBILITY has
 * added up carries on after any drain, and into any format. */
UPMIX_API void upmix_continue_from (Upmix *upmix, const Upmix *previous);

/* For a mixer: 0 while its input counts as real surround, and else 1. */
UPMIX_API int upmix_is_upmixing (const Upmix *upmix);

/* Gives what a mixer or UPMIX_KIND_BINAURAL has measured since the last
 * reading, and returns 1, once the report interval is over or the stream is
 * drained. Else it returns 0. Pass sizeof (UpmixMeter) as size. */
UPMIX_API int upmix_read_meter (Upmix *upmix, UpmixMeter *meter, size_t size);

/* The same for an unmixer, with sizeof (UpmixObjects). */
UPMIX_API int upmix_read_objects (
    Upmix *upmix, UpmixObjects *objects, size_t size);

/* How many input samples have counted as silence since creation. */
UPMIX_API uint64_t upmix_bad_samples (const Upmix *upmix);

/* The rest is since 0.2. Both functions that destroy accept NULL, and on an
 * error both that create give NULL. */

/* As upmix_read_meter(), for UPMIX_KIND_INTELLIGIBILITY. An interval that runs
 * over to the end of its hop makes the next one as much shorter. */
UPMIX_API int upmix_read_intelligibility (
    Upmix *upmix, UpmixIntelligibility *result, size_t size);
/* The same for all that was analysed since creation or upmix_reset(), at any
 * time and whatever `report` is. It returns 0 only for another kind. */
UPMIX_API int upmix_read_total_intelligibility (
    const Upmix *upmix, UpmixIntelligibility *result, size_t size);

/* Copies the nearest measurement to each speaker. Returns UPMIX_OK,
 * UPMIX_ERROR_SETTING for the rate, UPMIX_ERROR_DIRECTIONS,
 * UPMIX_ERROR_RESPONSES or UPMIX_ERROR_MEMORY. */
UPMIX_API UpmixStatus upmix_head_create (
    const UpmixMeasurementSet *set, UpmixHead **head);
UPMIX_API void upmix_head_destroy (UpmixHead *head);

/* Resamples and equalizes a head for the rate, the speakers, the frame size and
 * the CPU of a configuration. This takes milliseconds, which another thread can
 * spend while the stream runs. The head may be destroyed afterwards. Returns
 * what upmix_create() would, or UPMIX_ERROR_SETTING for another kind. */
UPMIX_API UpmixStatus upmix_renderer_create (
    const UpmixHead *head, const UpmixConfig *config, UpmixRenderer **renderer);
UPMIX_API void upmix_renderer_destroy (UpmixRenderer *renderer);

/* Takes *renderer, and fades to it in 30 ms unless the stream has yet to start.
 * With NULL, as at first, the input is only folded down to stereo. In its place
 * it leaves NULL, or an earlier renderer for the caller to destroy. Returns
 * UPMIX_OK, or UPMIX_ERROR_FIXED and changes nothing if the renderer was made
 * for another configuration. */
UPMIX_API UpmixStatus upmix_swap_renderer (
    Upmix *upmix, UpmixRenderer **renderer);

#ifdef __cplusplus
}
#endif

#endif
