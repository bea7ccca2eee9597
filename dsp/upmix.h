/* libupmix: streaming spatial decomposition of audio.
 * SPDX-License-Identifier: GPL-2.0-or-later
 *
 * Fill an UpmixConfig, create an Upmix from it, pass audio through
 * upmix_process() in blocks of any size, and end with upmix_drain(). The
 * output has the input's length and timing, and does not depend on how the
 * input was cut.
 *
 * Only upmix_create() and upmix_destroy() allocate, lock or call the system.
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

#define UPMIX_MIN_RATE 8000
#define UPMIX_MAX_RATE 384000
#define UPMIX_MAX_INPUTS 8
#define UPMIX_MAX_OUTPUTS 12
/* A sample beyond this (+60 dBFS), or not a number, counts as silence. */
#define UPMIX_MAX_SAMPLE 1000.0f

typedef enum {
  UPMIX_OK = 0,
  UPMIX_ERROR_SETTING, /* out of range: upmix_config_fault() names it */
  UPMIX_ERROR_CHANNELS, /* this kind of processor does not take them */
  UPMIX_ERROR_MEMORY,
  UPMIX_ERROR_CPU, /* the processor lacks the requested instructions */
  UPMIX_ERROR_FIXED, /* upmix_update() cannot change that setting */
} UpmixStatus;

typedef enum {
  UPMIX_KIND_MIXER, /* mono or stereo to surround */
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
} UpmixLayout;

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
} UpmixMethod;

/* All but the first ignore the layout, the shares and the gains. */
typedef enum {
  UPMIX_OUTPUT_SPEAKERS,
  UPMIX_OUTPUT_PRIMARY, /* stereo */
  UPMIX_OUTPUT_AMBIENCE, /* stereo */
  UPMIX_OUTPUT_SPLIT, /* those two pairs, without positions */
} UpmixOutput;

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
  int channels; /* of the input, 1 to UPMIX_MAX_INPUTS; 2 */
  int speakers; /* mask of the input, or 0 for no positions; 0 */
  int format; /* UpmixFormat of input and output; F32 */
  int cpu; /* UpmixCpu; AUTO */
  /* Samples in an STFT frame, up to 32768, rounded down to a multiple of 64
   * without prime factors above 5; 0, which picks about 43 ms. */
  int frame_size;

  /* UPMIX_KIND_MIXER */
  int layout; /* UpmixLayout; AUTO; fixed */
  int method; /* UpmixMethod; AUTO; fixed */
  double surround; /* share of the ambience in the rears, 0 to 1; 0.6 */
  double center; /* share of the centre in its speaker, 0 to 1; 1 */
  double front_gain; /* -60 to 20; 0 */
  double center_gain; /* -60 to 20; 0 */
  double rear_gain; /* -60 to 20; 0 */
  int output; /* UpmixOutput; SPEAKERS; fixed */
  /* Of the methods from PCA to COHERENCE, up to 10; 0, which is their own. */
  double time_constant;
  double threshold; /* of ADAPTIVE_PCA, 0 to 1; 0.7 */
  double max_delay; /* that the shifted methods look for, to 0.01; 0.001 */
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
  UPMIX_EDGE_END, /* what follows is unrelated: forget everything */
  UPMIX_EDGE_SEAM, /* what follows may continue the sound: do not click */
} UpmixEdge;

typedef struct Upmix Upmix;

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
 * a fixed setting changes in mid-stream. */
UPMIX_API void upmix_continue_from (Upmix *upmix, const Upmix *previous);

/* How many input samples have counted as silence since creation. */
UPMIX_API uint64_t upmix_bad_samples (const Upmix *upmix);

#ifdef __cplusplus
}
#endif

#endif
