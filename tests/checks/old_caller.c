/* A program as it was built for the last release, run with today's library.
 * It reports in the Test Anything Protocol.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "released/upmix.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define COUNT(array) ((int) (sizeof (array) / sizeof (array)[0]))
#define FRAMES 12000

enum {
  LIVE,
  FIXED
};

#define SETTING(name, field, minimum, maximum, initial, fixed) \
  { \
    name, minimum, maximum, initial, \
        sizeof (((UpmixConfig *) 0)->field) == sizeof (int), fixed, \
        offsetof (UpmixConfig, field) \
  }
#define NUMBER(...) \
  { \
    SETTING (__VA_ARGS__), false \
  }
#define CHOICE(name, field, ...) \
  { \
    SETTING (name, field, 0, __VA_ARGS__), true \
  }

/* As they were released. Only a choice's maximum may rise, as its enum grows.
 */
static const struct {
  UpmixSetting setting;
  bool is_choice;
} released[] = {
  CHOICE ("kind", kind, UPMIX_KIND_UNMIXER, 0, FIXED),
  NUMBER ("rate", rate, UPMIX_MIN_RATE, UPMIX_MAX_RATE, 48000, FIXED),
  NUMBER ("channels", channels, 1, UPMIX_MAX_INPUTS, 2, FIXED),
  NUMBER ("speakers", speakers, 0, INT32_MAX, 0, FIXED),
  CHOICE ("format", format, UPMIX_FORMAT_S32, 0, FIXED),
  CHOICE ("cpu", cpu, UPMIX_CPU_AVX512, 0, FIXED),
  NUMBER ("frame-size", frame_size, 0, 32768, 0, FIXED),
  NUMBER ("report", report, 0, 1, 0, LIVE),
  NUMBER ("report-interval", report_interval, 0, 3600, 0.1, LIVE),

  CHOICE ("layout", layout, UPMIX_LAYOUT_STEREO, 0, FIXED),
  CHOICE ("method", method, UPMIX_METHOD_NEURAL, 0, FIXED),
  NUMBER ("surround", surround, 0, 1, 0.6, LIVE),
  NUMBER ("center", center, 0, 1, 1, LIVE),
  NUMBER ("front-gain", front_gain, -60, 20, 0, LIVE),
  NUMBER ("center-gain", center_gain, -60, 20, 0, LIVE),
  NUMBER ("rear-gain", rear_gain, -60, 20, 0, LIVE),
  CHOICE ("output", output, UPMIX_OUTPUT_SPLIT, 0, FIXED),
  NUMBER ("time-constant", time_constant, 0, 10, 0, LIVE),
  NUMBER ("threshold", threshold, 0, 1, 0.7, LIVE),
  NUMBER ("max-delay", max_delay, 0, 0.01, 0.001, LIVE),
  NUMBER ("dialogue-gain", dialogue_gain, -20, 15, 0, LIVE),
  CHOICE ("center-source", center_source, UPMIX_CENTER_SOURCE_UHLE, 0, FIXED),
  CHOICE ("surround-fold-down", surround_fold_down, UPMIX_FOLD_DOWN_6_DB,
      UPMIX_FOLD_DOWN_3_DB, LIVE),
  NUMBER ("width", width, 0, 1, 1, LIVE),
  NUMBER ("ambience-gain", ambience_gain, -60, 20, 0, LIVE),
  NUMBER ("envelopment", envelopment, -1, 30, -1, LIVE),
  CHOICE ("steering", steering, UPMIX_STEERING_AUTO, 0, LIVE),
  NUMBER ("rear-ratio", rear_ratio, -40, 10, -10.2, LIVE),
  NUMBER ("rear-delay", rear_delay, 0, 0.05, 0, LIVE),
  NUMBER ("rear-low-pass", rear_low_pass, 0, 20000, 0, LIVE),
  NUMBER ("decorrelate", decorrelate, 0, 1, 0, LIVE),
  CHOICE ("lfe", lfe, UPMIX_LFE_MOVE, 0, LIVE),
  NUMBER ("lfe-cutoff", lfe_cutoff, 40, 250, 120, LIVE),
  NUMBER ("lfe-gain", lfe_gain, -30, 10, 0, LIVE),
  NUMBER ("match-loudness", match_loudness, 0, 1, 0, LIVE),
  NUMBER ("guard", guard, 0, 1, 1, LIVE),
  NUMBER ("ceiling", ceiling, -20, 0, 0, LIVE),
  NUMBER ("true-peak", true_peak, 0, 1, 0, LIVE),
  NUMBER ("detect", detect, 0, 1, 0, FIXED),
  NUMBER ("detect-threshold", detect_threshold, -120, -20, -70, LIVE),
  NUMBER ("detect-hold", detect_hold, 0, 600, 10, LIVE),
  NUMBER ("detect-fade", detect_fade, 0, 60, 1, LIVE),

  CHOICE ("mode", mode, UPMIX_MODE_ATTENUATE, 0, LIVE),
  CHOICE ("curve", curve, UPMIX_CURVE_INVERSE, UPMIX_CURVE_INVERSE, LIVE),
  NUMBER ("phase-compensation", phase_compensation, 0, 1, 0, LIVE),
  NUMBER ("gain", gain, -60, 20, 0, LIVE),
  NUMBER ("impact", impact, 0, 10, 3, LIVE),
  NUMBER ("diffuseness", diffuseness, 0, 10, 0, LIVE),
  NUMBER ("center-time-constant", center_time_constant, 0, 10, 0.2, LIVE),
  NUMBER ("time-smoothing", time_smoothing, 0, 10, 0, LIVE),
  NUMBER ("frequency-smoothing", frequency_smoothing, 0, 2000, 0, LIVE),
  NUMBER ("dry", dry, 0, 1, 0, LIVE),

  CHOICE ("unmix-output", unmix_output, UPMIX_UNMIX_STEMS, 0, FIXED),
  NUMBER ("objects", objects, 0, UPMIX_MAX_OBJECTS, 0, FIXED),
  NUMBER ("memory", memory, 0.1, 3600, 10, LIVE),
  NUMBER ("common-gain", common_gain, -60, 20, 0, LIVE),
  NUMBER ("objects-gain", objects_gain, -60, 20, 0, LIVE),
  NUMBER ("object-0-gain", object_gain[0], -60, 20, 0, LIVE),
  NUMBER ("object-1-gain", object_gain[1], -60, 20, 0, LIVE),
  NUMBER ("object-2-gain", object_gain[2], -60, 20, 0, LIVE),
  NUMBER ("object-3-gain", object_gain[3], -60, 20, 0, LIVE),
  NUMBER ("object-4-gain", object_gain[4], -60, 20, 0, LIVE),
  NUMBER ("object-5-gain", object_gain[5], -60, 20, 0, LIVE),
  NUMBER ("object-6-gain", object_gain[6], -60, 20, 0, LIVE),
  NUMBER ("object-7-gain", object_gain[7], -60, 20, 0, LIVE),
};

static const char *const nicks[] = { "auto", "geometric", "pca", "ls", "mlls",
  "mdls", "shifted-pca", "multishift-pca", "adaptive-pca", "coherence", "mlp",
  "neural" };
static const int masks[] = { 0x3f, 0x33, 0x3f, 0xc0f, 0x37, 0x7, 0xc3f, 0x3 };

static float in[FRAMES * UPMIX_MAX_INPUTS], out[FRAMES * UPMIX_MAX_OUTPUTS];
static const char *subject;
static bool failed;

#define EXPECT(condition) expect (condition, #condition, __LINE__)

static void
expect (bool holds, const char *condition, int line)
{
  if (!holds)
    printf ("# %s:%d: %s: not %s\n", __FILE__, line, subject, condition);
  failed |= !holds;
}

#define GUARDED(type) ((type *) guarded (sizeof (type)))

/* Memory that ends where a page without access begins. So a library that reads
 * or writes a byte too many crashes, with or without a sanitizer. */
static void *
guarded (size_t size)
{
  size_t page = sysconf (_SC_PAGESIZE);
  char *pages =
      mmap (NULL, 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  if (pages == MAP_FAILED || mprotect (pages, page, PROT_READ | PROT_WRITE))
    abort ();
  return memset (pages + page - size, 0xff, size);
}

static UpmixConfig *
new_config (UpmixKind kind, int speakers)
{
  UpmixConfig *config = GUARDED (UpmixConfig);

  upmix_config_init (config, sizeof *config, kind);
  config->channels = __builtin_popcount (speakers);
  config->speakers = speakers;
  config->report = 1;
  return config;
}

static UpmixBuffer *
new_buffer (float *samples, int channels)
{
  UpmixBuffer *buffer = GUARDED (UpmixBuffer);

  *buffer = upmix_buffer_interleaved (samples, UPMIX_FORMAT_F32, channels);
  return buffer;
}

static double
field_of (const UpmixConfig *config, const UpmixSetting *setting)
{
  const void *field = (const char *) config + setting->offset;

  return setting->whole ? *(const int *) field : *(const double *) field;
}

static void
test_settings (void)
{
  UpmixConfig *config = GUARDED (UpmixConfig);

  for (int i = 0; i < COUNT (released); i++) {
    const UpmixSetting *was = &released[i].setting;
    const UpmixSetting *now = upmix_setting_find (was->name);

    subject = was->name;
    EXPECT (now && strcmp (now->name, was->name) == 0);
    if (!now)
      continue;
    EXPECT (now->offset == was->offset && now->whole == was->whole);
    EXPECT (now->initial == was->initial && now->fixed == was->fixed);
    EXPECT (now->minimum == was->minimum);
    EXPECT (released[i].is_choice ? now->maximum >= was->maximum
                                  : now->maximum == was->maximum);

    upmix_config_init (config, sizeof *config, UPMIX_KIND_MIXER);
    EXPECT (config->size == sizeof *config && !upmix_config_fault (config));
    EXPECT (field_of (config, was) == was->initial);
    EXPECT (upmix_setting_set (now, config, was->maximum) == UPMIX_OK);
    EXPECT (upmix_setting_set (now, config, was->minimum - 1)
        == UPMIX_ERROR_SETTING);
    EXPECT (field_of (config, was) == was->maximum);
    EXPECT (upmix_setting_get (now, config) == was->maximum);
  }
}

static void
test_names (void)
{
  for (int method = 0; method < COUNT (nicks); method++) {
    const char *nick = upmix_method_nick (method);

    subject = nicks[method];
    EXPECT (nick && strcmp (nick, nicks[method]) == 0);
    EXPECT (upmix_method_summary (method));
  }
  subject = "layouts and statuses";
  for (int layout = 0; layout < COUNT (masks); layout++)
    EXPECT (upmix_layout_speakers (layout) == masks[layout]);
  for (int status = UPMIX_OK; status <= UPMIX_ERROR_FIXED; status++)
    EXPECT (upmix_status_string (status));
}

static void
read_reports (Upmix *upmix, UpmixKind kind)
{
  UpmixMeter *meter = GUARDED (UpmixMeter);
  UpmixObjects *objects = GUARDED (UpmixObjects);

  if (kind == UPMIX_KIND_MIXER) {
    EXPECT (upmix_is_upmixing (upmix));
    EXPECT (upmix_read_meter (upmix, meter, sizeof *meter));
    EXPECT (meter->frames == FRAMES && meter->limited == 0);
    EXPECT (meter->peak[0] > -60 && meter->peak[0] < 0);
  } else if (kind == UPMIX_KIND_UNMIXER) {
    EXPECT (upmix_read_objects (upmix, objects, sizeof *objects));
    EXPECT (objects->frames == FRAMES);
    EXPECT (isfinite (objects->strength[UPMIX_MAX_OBJECTS - 1]));
  }
}

/* With the defaults, the left channel comes back: from a mixer, in the
 * fold-down of 5.1. */
static bool
left_is_kept (const UpmixConfig *config, const UpmixShape *shape)
{
  for (int i = 0; i < FRAMES; i++) {
    const float *frame = out + i * shape->channels;
    double rest = config->kind == UPMIX_KIND_MIXER ? frame[2] + frame[4] : 0;

    if (!(fabs (frame[0] + M_SQRT1_2 * rest - in[i * config->channels]) < 1e-5))
      return false;
  }
  return true;
}

static void
run_stream (const char *name, UpmixConfig *config, int speakers_out)
{
  UpmixShape *shape = GUARDED (UpmixShape);
  int channels = __builtin_popcount (speakers_out);
  UpmixBuffer *input = new_buffer (in, config->channels);
  UpmixBuffer *output = new_buffer (out, channels);
  Upmix *upmix = NULL, *next = NULL;
  size_t written;

  subject = name;
  EXPECT (upmix_config_shape (config, shape) == UPMIX_OK);
  EXPECT (shape->channels == channels && shape->speakers == speakers_out);
  EXPECT (upmix_create (config, &upmix) == UPMIX_OK);
  config->frame_size = 512;
  EXPECT (upmix_create (config, &next) == UPMIX_OK);
  if (failed)
    goto end;
  EXPECT (upmix_update (upmix, config) == UPMIX_ERROR_FIXED);
  EXPECT (upmix_update (next, config) == UPMIX_OK);

  EXPECT (upmix_frames_to_hop (upmix) == (size_t) shape->frame_size / 2);
  written = upmix_output_frames (upmix, FRAMES);
  EXPECT (upmix_process (upmix, input, FRAMES, output) == written);
  EXPECT (upmix_held_frames (upmix) == FRAMES - written);
  EXPECT (upmix_held_frames (upmix) <= (size_t) shape->latency);
  written += upmix_drain (
      upmix, UPMIX_EDGE_SEAM, new_buffer (out + written * channels, channels));
  EXPECT (written == FRAMES && left_is_kept (config, shape));
  EXPECT (upmix_bad_samples (upmix) == 0);
  read_reports (upmix, config->kind);

  upmix_continue_from (next, upmix);
  EXPECT (upmix_process (next, input, 100, output) == 0);
  EXPECT (upmix_take_back (next, new_buffer (out, config->channels)) == 100);
  EXPECT (out[99 * config->channels] == in[99 * config->channels]);
  upmix_process (next, NULL, 100, output);
  upmix_reset (next);
  EXPECT (upmix_held_frames (next) == 0);
end:
  upmix_destroy (upmix);
  upmix_destroy (next);
}

static void
test_streams (void)
{
  for (int i = 0; i < COUNT (in); i++)
    in[i] = (float) (0.1 * sin (1e-4 * i * i));
  for (int method = 0; method < COUNT (nicks); method++) {
    UpmixConfig *config = new_config (UPMIX_KIND_MIXER, 0x3);

    config->method = method;
    run_stream (nicks[method], config, 0x3f);
  }
  run_stream ("center", new_config (UPMIX_KIND_SCALER, 0x3), 0x3);
  run_stream ("unmixer", new_config (UPMIX_KIND_UNMIXER, 0xc3f), 0xc3f);
}

static bool
passes (int number, const char *name, void (*test) (void))
{
  failed = false;
  test ();
  printf ("%s %d - %s\n", failed ? "not ok" : "ok", number, name);
  return !failed;
}

int
main (void)
{
  bool passed;

  /* What was printed before a crash shows where it came. */
  setvbuf (stdout, NULL, _IOLBF, 0);
  puts ("1..3");
  passed = passes (1, "released_settings_stay", test_settings);
  passed &= passes (2, "released_names_stay", test_names);
  passed &= passes (3, "old_structs_serve_every_call", test_streams);
  return !passed;
}
