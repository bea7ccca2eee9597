/* The chain of audioupmix: mono or stereo to surround.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/chain.h"

#include "chains/mixer/spread.h"

#define SETTINGS(member) offsetof (UpmixMixerSettings, member)

static const UpmixLink links[] = {
  { &upmix_stft_stage, SETTINGS (stft) },
  { &upmix_split_stage, SETTINGS (split) },
  { &upmix_inverse_stft_stage },
  { &upmix_matrix_stage, SETTINGS (matrix) },
  { &upmix_steering_stage, SETTINGS (steering) },
  { &upmix_rears_stage, SETTINGS (rears) },
  { &upmix_spread_stage },
  { &upmix_bass_stage, SETTINGS (bass) },
  { &upmix_level_stage, SETTINGS (level) },
  { &upmix_guard_stage, SETTINGS (guard) },
  { &upmix_detector_stage, SETTINGS (detector) },
  { &upmix_meter_stage, SETTINGS (meter) },
  { NULL },
};

/* The parts come out as they are, so the stages after the matrix get settings
 * at which they change nothing. Both pairs together take the place of quad, so
 * that the meter tells them apart. */
static void
complete_for_parts (UpmixMixerSettings *settings)
{
  UpmixOutput output = settings->placement.output;

  settings->speakers = upmix_layout_speakers (
      output == UPMIX_OUTPUT_SPLIT ? UPMIX_LAYOUT_QUAD : UPMIX_LAYOUT_STEREO);
  settings->split.with_primary = true;
  settings->split.low_pass = 0;
  settings->steering.mode = UPMIX_STEERING_OFF;
  settings->rears = (UpmixRearsSettings){ 0 };
  settings->level = (UpmixLevelSettings){ 0 };
  settings->guard = (UpmixGuardSettings){ .ceiling = INFINITY };
  settings->meter.all_rear = output == UPMIX_OUTPUT_AMBIENCE;
}

static UpmixStatus
complete (void *chain_settings, const UpmixChannelMap *input, UpmixShape *shape)
{
  UpmixMixerSettings *settings = chain_settings;
  UpmixChannelMap *speakers = &settings->matrix.speakers;

  if (settings->placement.output != UPMIX_OUTPUT_SPEAKERS)
    complete_for_parts (settings);
  *speakers = upmix_channel_map_of (settings->speakers);
  for (int c = 0; c < speakers->count; c++)
    if (speakers->speaker[c].role & UPMIX_ROLES_AMBIENT)
      speakers->speaker[c].fold_down *= settings->ambient_fold_down;

  /* Mono is split as stereo with equal channels. */
  settings->stft = (UpmixStftSettings){ 2, { 0, input->count > 1 ? 1 : 0 },
    upmix_method_find (settings->split.method, UPMIX_CPU_PLAIN)
        ->padded_frame_time };
  upmix_placement_fill_matrix (
      &settings->placement, speakers, input->count, &settings->matrix.matrix);
  settings->matrix.inherits_gains = true;
  settings->steering.placement = settings->placement;

  shape->channels = speakers->count;
  shape->speakers =
      settings->placement.output == UPMIX_OUTPUT_SPLIT ? 0 : speakers->mask;
  shape->latency += (int) upmix_guard_delay (shape->frame_size / 2);
  if (input->count > 2
      && !(settings->detect && input->mask && input->mask == shape->speakers))
    return UPMIX_ERROR_CHANNELS;
  return UPMIX_OK;
}

const UpmixChainClass upmix_mixer_chain = { links, complete };
