/* The chain of audiobinaural: any layout to headphones.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/binaural/chain.h"

#define SETTINGS(member) offsetof (UpmixBinauralSettings, member)

/* In seconds. With the guard's look-ahead, the latency stays below 6 ms. */
#define LONGEST_FRAME 0.004
#define SHORTEST_FRAME 32

static const UpmixLink links[] = {
  { &upmix_ears_stage, SETTINGS (ears) },
  { &upmix_level_stage, SETTINGS (level) },
  { &upmix_ear_guard_stage, SETTINGS (guard) },
  { &upmix_meter_stage, SETTINGS (meter) },
  { NULL },
};

int
upmix_binaural_frame_size (int requested, int rate)
{
  int size = SHORTEST_FRAME;

  if (requested > 0)
    return upmix_stft_frame_size (requested, rate);
  while (2 * size <= LONGEST_FRAME * rate)
    size *= 2;
  return size;
}

/* Some files call their only channel the front left one. */
static int
speakers_of (const UpmixChannelMap *input)
{
  if (input->count == 1 && (input->mask & ~UPMIX_SPEAKER_FRONT_LEFT) == 0)
    return UPMIX_SPEAKER_CENTER;
  if (input->count == UPMIX_SIDES && input->mask == 0)
    return UPMIX_FRONTS;
  return input->mask;
}

static UpmixStatus
complete (void *chain_settings, const UpmixChannelMap *input, UpmixShape *shape)
{
  UpmixBinauralSettings *settings = chain_settings;
  UpmixChannelMap *speakers = &settings->ears.speakers;

  *speakers = upmix_channel_map_new (speakers_of (input), input->count);
  settings->level.surround = settings->level.lags = true;
  /* The ears hear the LFE, so the rest would otherwise sink when it sounds. */
  settings->level.lfe_weight = pow (10, UPMIX_LFE_PLAYBACK_GAIN / 10.0);
  shape->channels = UPMIX_SIDES;
  shape->speakers = UPMIX_FRONTS;
  shape->latency += (int) upmix_ear_guard_delay (shape->frame_size);
  return upmix_channel_map_find (speakers, UPMIX_ROLE_UNKNOWN) < 0
      ? UPMIX_OK
      : UPMIX_ERROR_CHANNELS;
}

const UpmixChainClass upmix_binaural_chain = { links, complete,
  .frame_is_one_hop = true };
