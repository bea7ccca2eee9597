/* The settings: their names, ranges and defaults.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/config.h"

#include "chains/mixer/rears.h"
#include "layout/speakers.h"
#include "split/method.h"

#include <string.h>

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

static const UpmixSetting settings[] = {
  SETTING ("kind", kind, 0, UPMIX_KIND_INTELLIGIBILITY, 0, FIXED),
  SETTING ("rate", rate, UPMIX_MIN_RATE, UPMIX_MAX_RATE, 48000, FIXED),
  SETTING ("channels", channels, 1, UPMIX_MAX_INPUTS, 2, FIXED),
  SETTING ("speakers", speakers, 0, INT32_MAX, 0, FIXED),
  SETTING ("format", format, 0, UPMIX_FORMAT_S32, 0, FIXED),
  SETTING ("cpu", cpu, 0, UPMIX_CPU_AVX512, 0, FIXED),
  SETTING ("frame-size", frame_size, 0, 32768, 0, FIXED),
  SETTING ("report", report, 0, 1, 0, LIVE),
  SETTING ("report-interval", report_interval, 0, 3600, 0.1, LIVE),

  SETTING ("layout", layout, 0, UPMIX_LAYOUT_COUNT - 1, 0, FIXED),
  SETTING ("method", method, 0, UPMIX_METHOD_COUNT - 1, 0, FIXED),
  SETTING ("surround", surround, 0, 1, 0.6, LIVE),
  SETTING ("center", center, 0, 1, 1, LIVE),
  SETTING ("front-gain", front_gain, -60, 20, 0, LIVE),
  SETTING ("center-gain", center_gain, -60, 20, 0, LIVE),
  SETTING ("rear-gain", rear_gain, -60, 20, 0, LIVE),
  SETTING ("output", output, 0, UPMIX_OUTPUT_ACCOMPANIMENT, 0, FIXED),
  SETTING ("time-constant", time_constant, 0, 10, 0, LIVE),
  SETTING ("threshold", threshold, 0, 1, 0.7, LIVE),
  SETTING ("max-delay", max_delay, 0, 0.01, 0.001, LIVE),
  SETTING ("trade-off", trade_off, 0, 1, 0.5, LIVE),
  SETTING ("dialogue-gain", dialogue_gain, -20, 15, 0, LIVE),
  SETTING (
      "center-source", center_source, 0, UPMIX_CENTER_SOURCE_VOICE, 0, FIXED),
  SETTING ("surround-fold-down", surround_fold_down, 0, UPMIX_FOLD_DOWN_6_DB,
      UPMIX_FOLD_DOWN_3_DB, LIVE),
  SETTING ("width", width, 0, 1, 1, LIVE),
  SETTING ("ambience-gain", ambience_gain, -60, 20, 0, LIVE),
  SETTING ("envelopment", envelopment, -1, 30, -1, LIVE),
  SETTING ("steering", steering, 0, UPMIX_STEERING_AUTO, 0, LIVE),
  SETTING ("rear-ratio", rear_ratio, -40, 10, -10.2, LIVE),
  SETTING ("rear-delay", rear_delay, 0, UPMIX_MAX_REAR_DELAY, 0, LIVE),
  SETTING ("rear-low-pass", rear_low_pass, 0, 20000, 0, LIVE),
  SETTING ("decorrelate", decorrelate, 0, 1, 0, LIVE),
  SETTING ("lfe", lfe, 0, UPMIX_LFE_MOVE, 0, LIVE),
  SETTING ("lfe-cutoff", lfe_cutoff, 40, 250, 120, LIVE),
  SETTING ("lfe-gain", lfe_gain, -30, 10, 0, LIVE),
  SETTING ("match-loudness", match_loudness, 0, 1, 0, LIVE),
  SETTING ("guard", guard, 0, 1, 1, LIVE),
  SETTING ("ceiling", ceiling, -20, 0, 0, LIVE),
  SETTING ("true-peak", true_peak, 0, 1, 0, LIVE),
  SETTING ("detect", detect, 0, 1, 0, FIXED),
  SETTING ("detect-threshold", detect_threshold, -120, -20, -70, LIVE),
  SETTING ("detect-hold", detect_hold, 0, 600, 10, LIVE),
  SETTING ("detect-fade", detect_fade, 0, 60, 1, LIVE),
  SETTING ("align", align, 0, 1, 0, FIXED),
  SETTING (
      "matrix-decode", matrix_decode, 0, UPMIX_MATRIX_DECODE_AUTO, 0, LIVE),
  SETTING ("surround-input", surround_input, 0, UPMIX_SURROUND_INPUT_PROCESS, 0,
      FIXED),
  SETTING ("height", height, 0, 1, 0.4, LIVE),
  SETTING ("dialogue-ratio", dialogue_ratio, 0, 20, 0, LIVE),
  SETTING ("wrap", wrap, 0, 1, 0, LIVE),
  SETTING ("fill", fill, 0, 1, 0, LIVE),

  SETTING ("mode", mode, 0, UPMIX_MODE_ATTENUATE, 0, LIVE),
  SETTING ("curve", curve, 0, UPMIX_CURVE_INVERSE, UPMIX_CURVE_INVERSE, LIVE),
  SETTING ("phase-compensation", phase_compensation, 0, 1, 0, LIVE),
  SETTING ("gain", gain, -60, 20, 0, LIVE),
  SETTING ("impact", impact, 0, 10, 3, LIVE),
  SETTING ("diffuseness", diffuseness, 0, 10, 0, LIVE),
  SETTING ("center-time-constant", center_time_constant, 0, 10, 0.2, LIVE),
  SETTING ("time-smoothing", time_smoothing, 0, 10, 0, LIVE),
  SETTING ("frequency-smoothing", frequency_smoothing, 0, 2000, 0, LIVE),
  SETTING ("dry", dry, 0, 1, 0, LIVE),

  SETTING ("unmix-output", unmix_output, 0, UPMIX_UNMIX_STEMS, 0, FIXED),
  SETTING ("objects", objects, 0, UPMIX_MAX_OBJECTS, 0, FIXED),
  SETTING ("memory", memory, 0.1, 3600, 10, LIVE),
  SETTING ("common-gain", common_gain, -60, 20, 0, LIVE),
  SETTING ("objects-gain", objects_gain, -60, 20, 0, LIVE),
  SETTING ("object-0-gain", object_gain[0], -60, 20, 0, LIVE),
  SETTING ("object-1-gain", object_gain[1], -60, 20, 0, LIVE),
  SETTING ("object-2-gain", object_gain[2], -60, 20, 0, LIVE),
  SETTING ("object-3-gain", object_gain[3], -60, 20, 0, LIVE),
  SETTING ("object-4-gain", object_gain[4], -60, 20, 0, LIVE),
  SETTING ("object-5-gain", object_gain[5], -60, 20, 0, LIVE),
  SETTING ("object-6-gain", object_gain[6], -60, 20, 0, LIVE),
  SETTING ("object-7-gain", object_gain[7], -60, 20, 0, LIVE),

  SETTING ("room", room, 0, 1, 0.5, LIVE),
  SETTING ("equalize", equalize, 0, 1, 1, LIVE),
};

static bool
is_present (const UpmixSetting *setting, const UpmixConfig *config)
{
  return setting->offset + (setting->whole ? sizeof (int) : sizeof (double))
      <= config->size;
}

/* A caller of version 0.1 may count on the refusal of more channels than
 * UPMIX_MAX_INPUTS. So it takes a newer setting to raise that limit. */
static bool
takes_more_channels (const UpmixConfig *config)
{
  UpmixConfig all = upmix_config_complete (config);

  if (all.kind == UPMIX_KIND_BINAURAL || all.kind == UPMIX_KIND_INTELLIGIBILITY)
    return true;
  return all.kind == UPMIX_KIND_MIXER
      && (all.surround_input == UPMIX_SURROUND_INPUT_PROCESS
          || __builtin_popcount (upmix_layout_speakers (all.layout))
              > UPMIX_MAX_INPUTS);
}

static bool
is_legal (const UpmixSetting *setting, const UpmixConfig *config, double value)
{
  if (setting->offset == offsetof (UpmixConfig, channels)
      && value > UPMIX_MAX_INPUTS && value <= UPMIX_MAX_SURROUND_INPUTS)
    return takes_more_channels (config);
  return value >= setting->minimum && value <= setting->maximum;
}

static void
store (const UpmixSetting *setting, UpmixConfig *config, double value)
{
  void *field = (char *) config + setting->offset;

  if (setting->whole)
    *(int *) field = (int) value;
  else
    *(double *) field = value;
}

const UpmixSetting *
upmix_setting_find (const char *name)
{
  for (size_t i = 0; i < UPMIX_COUNT (settings); i++)
    if (strcmp (settings[i].name, name) == 0)
      return &settings[i];
  return NULL;
}

double
upmix_setting_get (const UpmixSetting *setting, const UpmixConfig *config)
{
  const void *field = (const char *) config + setting->offset;

  if (!is_present (setting, config))
    return setting->initial;
  return setting->whole ? *(const int *) field : *(const double *) field;
}

UpmixStatus
upmix_setting_set (
    const UpmixSetting *setting, UpmixConfig *config, double value)
{
  if (!is_present (setting, config) || !is_legal (setting, config, value))
    return UPMIX_ERROR_SETTING;
  store (setting, config, value);
  return UPMIX_OK;
}

void
upmix_config_init (UpmixConfig *config, size_t size, UpmixKind kind)
{
  memset (config, 0, size);
  config->size = size;
  for (size_t i = 0; i < UPMIX_COUNT (settings); i++)
    upmix_setting_set (&settings[i], config, settings[i].initial);
  config->kind = kind;
}

const UpmixSetting *
upmix_config_fault (const UpmixConfig *config)
{
  for (size_t i = 0; i < UPMIX_COUNT (settings); i++)
    if (!is_legal (
            &settings[i], config, upmix_setting_get (&settings[i], config)))
      return &settings[i];
  return NULL;
}

UpmixConfig
upmix_config_complete (const UpmixConfig *config)
{
  UpmixConfig complete = { .size = sizeof complete };

  for (size_t i = 0; i < UPMIX_COUNT (settings); i++)
    store (&settings[i], &complete, upmix_setting_get (&settings[i], config));
  return complete;
}

bool
upmix_config_same_fixed (const UpmixConfig *a, const UpmixConfig *b)
{
  for (size_t i = 0; i < UPMIX_COUNT (settings); i++)
    if (settings[i].fixed
        && upmix_setting_get (&settings[i], a)
            != upmix_setting_get (&settings[i], b))
      return false;
  return true;
}

const char *
upmix_status_string (UpmixStatus status)
{
  static const char *const strings[] = {
    [UPMIX_OK] = "no error",
    [UPMIX_ERROR_SETTING] = "a setting is out of range",
    [UPMIX_ERROR_CHANNELS] = "these input channels are not supported",
    [UPMIX_ERROR_MEMORY] = "out of memory",
    [UPMIX_ERROR_CPU] = "this processor lacks the requested instructions",
    [UPMIX_ERROR_FIXED] = "that setting cannot change after creation",
    [UPMIX_ERROR_DIRECTIONS] = "no measurement is near a front speaker",
    [UPMIX_ERROR_RESPONSES] = "an impulse response is silent or not finite",
  };

  return status < UPMIX_COUNT (strings) ? strings[status] : "unknown error";
}
