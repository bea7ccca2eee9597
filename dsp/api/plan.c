/* Translates an UpmixConfig into the settings of a chain.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/plan.h"

#include "api/config.h"

/* In seconds: the longest delay that is undone, and room to interpolate and to
 * fade at a seam. */
#define ALIGN_LOOKAHEAD_TIME 0.025

/* Replaces the settings that `envelopment` stands for. Its steps are Table I of
 * Paulus and Torcoli, "Geometrically-Motivated Primary-Ambient Decomposition
 * With Center-Channel Extraction". */
static void
apply_envelopment (UpmixConfig *config)
{
  /* A front's share of its own channel, the rest being the other's. */
  static const double narrowing[] = { 0.5, 0.57, 0.66, 0.76, 0.87 };
  /* The ambience that stays in front, in dB. */
  static const double relocation[] = { 0, -1.5, -3, -5, -7.5, -10.5, -14, -18,
    -23, -28, -34, -41, -49, -59, -76, -96 };
  /* The gain of the ambience once it is all behind, in dB. */
  static const double boost[] = { 1, 3, 5, 7, 9, 11, 13, 15, 17, 20 };
  const int first_relocation = UPMIX_COUNT (narrowing);
  const int first_boost = first_relocation + UPMIX_COUNT (relocation);
  int step = config->envelopment;

  config->width = 1;
  config->ambience_gain = 0;
  if (step < first_relocation) {
    config->width = 2 * narrowing[step] - 1;
    config->surround = 0;
  } else if (step < first_boost) {
    config->surround = 1 - upmix_from_db (relocation[step - first_relocation]);
  } else {
    config->surround = 1;
    config->ambience_gain = boost[step - first_boost];
  }
  /* The heights come in with the rears, so that step 5 is the stereo. */
  config->height *= config->surround;
  config->match_loudness = true;
  config->steering = UPMIX_STEERING_OFF;
}

static UpmixSplitSettings
split_settings (const UpmixConfig *config)
{
  UpmixMethodSettings tuning = {
    .time_constant = config->time_constant,
    .threshold = config->threshold,
    .max_delay = config->max_delay,
    .trade_off = config->trade_off,
    .geometric_center = config->center_source != UPMIX_CENTER_SOURCE_METHOD,
  };

  return (UpmixSplitSettings){
    .method = config->method,
    .tuning = tuning,
    .uhle_center = config->center_source == UPMIX_CENTER_SOURCE_UHLE,
    .low_pass = config->rear_low_pass,
    .height = config->height,
  };
}

static UpmixPlacement
placement (const UpmixConfig *config)
{
  return (UpmixPlacement){
    .output = config->output,
    .voice_in_center = config->center_source == UPMIX_CENTER_SOURCE_VOICE,
    .surround = config->surround,
    .center = config->center,
    .wrap = config->wrap,
    .fill = config->fill,
    .gains.front = upmix_from_db (config->front_gain),
    .gains.center = upmix_from_db (config->center_gain),
    .gains.rear = upmix_from_db (config->rear_gain),
    .gains.lfe = upmix_from_db (config->lfe_gain),
    .gains.width = config->width,
    .ambience_gain = upmix_from_db (config->ambience_gain),
    .dialogue_gain = upmix_from_db (config->dialogue_gain),
  };
}

static float
ceiling_of (const UpmixConfig *config)
{
  return config->guard ? upmix_from_db (config->ceiling) : INFINITY;
}

static void
translate_mixer (UpmixPlan *plan, UpmixConfig *config)
{
  /* Relative to the -3 dB of the table of speakers. */
  static const double fold_downs[] = {
    [UPMIX_FOLD_DOWN_0_DB] = M_SQRT2,
    [UPMIX_FOLD_DOWN_3_DB] = 1,
    [UPMIX_FOLD_DOWN_6_DB] = M_SQRT1_2,
  };

  if (config->envelopment >= 0)
    apply_envelopment (config);
  plan->chain = &upmix_mixer_chain;
  plan->settings.mixer = (UpmixMixerSettings){
    .speakers = upmix_layout_speakers (config->layout),
    .ambient_fold_down = fold_downs[config->surround_fold_down],
    .processes_surround =
        config->surround_input == UPMIX_SURROUND_INPUT_PROCESS,
    .decoder = config->matrix_decode,
    .split = split_settings (config),
    .placement = placement (config),
    .steering.mode = config->steering,
    .steering.ratio = config->rear_ratio,
    .ducking.ratio = config->dialogue_ratio,
    .rears.decorrelate = config->decorrelate,
    .rears.delay = config->rear_delay,
    .bass.mode = config->lfe,
    .bass.cutoff = config->lfe_cutoff,
    .bass.gain = upmix_from_db (config->lfe_gain - UPMIX_LFE_PLAYBACK_GAIN),
    .level.match = config->match_loudness,
    .level.restart_key = config->envelopment,
    .guard.ceiling = ceiling_of (config),
    .guard.true_peak = config->true_peak,
    .detector.enabled = config->detect,
    .detector.threshold = upmix_from_db (config->detect_threshold),
    .detector.hold = config->detect_hold,
    .detector.fade = config->detect_fade,
    .meter.enabled = config->report,
  };
}

static void
translate_center (UpmixPlan *plan, UpmixConfig *config)
{
  plan->chain = &upmix_center_chain;
  plan->settings.center = (UpmixCenterChainSettings){
    .scale.mode = config->mode,
    .scale.curve = config->curve,
    .scale.phase_compensation = config->phase_compensation,
    .scale.gain = upmix_from_db (config->gain),
    .scale.dry = (float) config->dry,
    .scale.impact = config->impact,
    .scale.diffuseness = config->diffuseness,
    .scale.time_constant = config->center_time_constant,
    .scale.time_smoothing = config->time_smoothing,
    .scale.frequency_smoothing = config->frequency_smoothing,
  };
}

static void
translate_unmixer (UpmixPlan *plan, UpmixConfig *config)
{
  plan->chain = &upmix_unmixer_chain;
  plan->settings.unmixer = (UpmixUnmixerSettings){
    .scene.objects = config->objects,
    .scene.memory = config->memory,
    .report.enabled = config->report,
    .remix.output = config->unmix_output,
    .remix.bed_gain = upmix_from_db (config->common_gain),
    .remix.objects_gain = upmix_from_db (config->objects_gain),
  };
  for (int i = 0; i < UPMIX_MAX_OBJECTS; i++)
    plan->settings.unmixer.remix.object_gain[i] =
        upmix_from_db (config->object_gain[i]);
}

static void
translate_binaural (UpmixPlan *plan, UpmixConfig *config)
{
  plan->chain = &upmix_binaural_chain;
  plan->frame_size =
      upmix_binaural_frame_size (config->frame_size, config->rate);
  plan->settings.binaural = (UpmixBinauralSettings){
    .ears.equalize = config->equalize,
    .ears.room = (float) config->room,
    .level.match = config->match_loudness,
    .level.restart_key = config->equalize,
    .guard.ceiling = ceiling_of (config),
    .guard.true_peak = config->true_peak,
    .meter.enabled = config->report,
  };
}

static void
translate_intelligibility (UpmixPlan *plan, UpmixConfig *config)
{
  plan->chain = &upmix_intelligibility_chain;
  plan->frame_size = upmix_intelligibility_frame_size (config->rate);
}

static void (*const translators[]) (UpmixPlan *plan, UpmixConfig *config) = {
  [UPMIX_KIND_MIXER] = translate_mixer,
  [UPMIX_KIND_CENTER] = translate_center,
  [UPMIX_KIND_UNMIXER] = translate_unmixer,
  [UPMIX_KIND_BINAURAL] = translate_binaural,
  [UPMIX_KIND_INTELLIGIBILITY] = translate_intelligibility,
};

UpmixStatus
upmix_plan_init (UpmixPlan *plan, const UpmixConfig *callers)
{
  UpmixConfig config;

  if (upmix_config_fault (callers))
    return UPMIX_ERROR_SETTING;
  config = upmix_config_complete (callers);
  if (config.speakers
      && __builtin_popcount (config.speakers) != config.channels)
    return UPMIX_ERROR_CHANNELS;

  plan->rate = config.rate;
  plan->format = config.format;
  plan->cpu = upmix_cpu_choose (config.cpu);
  plan->input = upmix_channel_map_new (config.speakers, config.channels);
  plan->frame_size = upmix_stft_frame_size (config.frame_size, config.rate);
  plan->report_interval = config.report ? config.report_interval : -1;
  plan->align_lookahead = config.kind == UPMIX_KIND_MIXER && config.align
          && config.channels == UPMIX_SIDES
      ? (int) ceil (ALIGN_LOOKAHEAD_TIME * config.rate)
      : 0;
  plan->keeps_polarity = config.matrix_decode == UPMIX_MATRIX_DECODE_ON;
  translators[config.kind](plan, &config);
  return upmix_plan_complete (plan);
}

UpmixStatus
upmix_plan_complete (UpmixPlan *plan)
{
  /* A hop goes out once the frame that starts with it has come in. */
  plan->shape = (UpmixShape){
    .frame_size = plan->frame_size,
    .latency = plan->frame_size - 1 + plan->align_lookahead,
  };
  return plan->chain->complete (&plan->settings, &plan->input, &plan->shape);
}
