/* The chain of audioupmix: any input to a layout of speakers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/chain.h"

#include "chains/mixer/diffuser.h"
#include "chains/mixer/edges.h"

#define SETTINGS(member) offsetof (UpmixMixerSettings, member)

static const UpmixLink links[] = {
  { &upmix_stft_stage, SETTINGS (stft) },
  { &upmix_decoder_stage, SETTINGS (decoder) },
  { &upmix_split_stage, SETTINGS (split) },
  { &upmix_edges_stage },
  { &upmix_inverse_stft_stage },
  { &upmix_diffuser_stage },
  { &upmix_room_stage, SETTINGS (room) },
  { &upmix_matrix_stage, SETTINGS (matrix) },
  { &upmix_steering_stage, SETTINGS (steering) },
  { &upmix_ducking_stage, SETTINGS (ducking) },
  { &upmix_rears_stage, SETTINGS (rears) },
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
  settings->placement.gains = (UpmixSpeakerGains){ 1, 1, 1, 1, 1 };
  settings->ducking.ratio = 0;
  settings->split.with_primary = true;
  settings->split.low_pass = 0;
  settings->steering.mode = UPMIX_STEERING_OFF;
  settings->rears = (UpmixRearsSettings){ 0 };
  settings->level = (UpmixLevelSettings){ 0 };
  settings->guard = (UpmixGuardSettings){ .ceiling = INFINITY };
  settings->meter.all_rear = output == UPMIX_OUTPUT_AMBIENCE;
}

static void
complete_placement (UpmixMixerSettings *settings, int channels, int surround)
{
  UpmixPlacement *placement = &settings->placement;
  const UpmixWiring *wiring = &placement->wiring;

  placement->wiring = upmix_wiring_new (channels, surround,
      placement->output == UPMIX_OUTPUT_SPEAKERS ? settings->speakers
                                                 : UPMIX_FRONTS,
      settings->ambient_fold_down, settings->detector.enabled);
  placement->upmix = wiring->surrounds && !wiring->has_surrounds ? 1 : 0;
  placement->decodes = settings->decoder != UPMIX_MATRIX_DECODE_OFF;
  upmix_placement_fill_matrix (placement, &settings->matrix.matrix);
  settings->matrix.inherits_gains = true;

  settings->split.wiring = *wiring;
  settings->room =
      (UpmixRoomSettings){ *wiring, fmaxf (1 - placement->dialogue_gain, 0) };
  settings->steering.placement = settings->ducking.placement = *placement;
  settings->guard.discrete = 0;
  for (int c = 0; c < wiring->in.count && placement->upmix == 0; c++)
    settings->guard.discrete |= wiring->in.speaker[c].role;
  settings->bass.discrete_surrounds = wiring->has_surrounds;
  settings->level.surround = settings->detector.processes = surround != 0;
}

/* The input's spectra of parts.h. Mono is split as stereo with equal channels.
 */
static void
complete_stft (UpmixMixerSettings *settings)
{
  const UpmixWiring *wiring = &settings->placement.wiring;
  UpmixStftSettings *stft = &settings->stft;

  stft->count =
      upmix_wiring_is_surround (wiring) ? UPMIX_INPUT_SPECTRA : UPMIX_SIDES;
  stft->padded_frame_time =
      upmix_method_find (settings->split.method, UPMIX_CPU_PLAIN)
          ->padded_frame_time;
  for (int i = 0; i < UPMIX_INPUT_CENTER; i++)
    stft->channel[i] = upmix_channel_map_index (&wiring->in,
        upmix_pair_speaker (wiring->pair[i / UPMIX_SIDES], i % UPMIX_SIDES));
  stft->channel[UPMIX_INPUT_CENTER] =
      upmix_channel_map_index (&wiring->in, UPMIX_SPEAKER_CENTER);
  if (wiring->channels == 1)
    stft->channel[UPMIX_RIGHT] = 0;
}

static UpmixStatus
complete (void *chain_settings, const UpmixChannelMap *input, UpmixShape *shape)
{
  UpmixMixerSettings *settings = chain_settings;
  UpmixChannelMap *speakers = &settings->matrix.speakers;
  bool processed = input->count > UPMIX_SIDES && settings->processes_surround
      && upmix_channel_map_find (input, UPMIX_ROLE_UNKNOWN) < 0;

  if (settings->placement.output != UPMIX_OUTPUT_SPEAKERS)
    complete_for_parts (settings);
  complete_placement (settings, input->count, processed ? input->mask : 0);
  complete_stft (settings);
  *speakers = upmix_channel_map_of (settings->speakers);
  for (int c = 0; c < speakers->count; c++)
    speakers->speaker[c].fold_down = upmix_wiring_speaker (
        &settings->placement.wiring, speakers->speaker[c].bit)
                                         .fold_down;

  shape->channels = speakers->count;
  shape->speakers =
      settings->placement.output == UPMIX_OUTPUT_SPLIT ? 0 : speakers->mask;
  shape->latency += (int) upmix_guard_delay (shape->frame_size / 2);
  if (input->count > UPMIX_SIDES && !processed
      && !(settings->detector.enabled && input->mask
          && input->mask == shape->speakers))
    return UPMIX_ERROR_CHANNELS;
  return UPMIX_OK;
}

const UpmixChainClass upmix_mixer_chain = { links, complete };
