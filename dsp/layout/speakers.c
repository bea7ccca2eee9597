/* The table of speakers, and the table of layouts.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "layout/speakers.h"

/* The directions lie within those of ITU-R BS.2051, and the gains are those of
 * BS.775. The rear centre's power is shared between the two sides. */
static const UpmixSpeaker speakers[] = {
  { UPMIX_SPEAKER_FRONT_LEFT, UPMIX_ROLE_FRONT, -30, 0, 1 },
  { UPMIX_SPEAKER_FRONT_RIGHT, UPMIX_ROLE_FRONT, 30, 0, 1 },
  { UPMIX_SPEAKER_CENTER, UPMIX_ROLE_CENTER, 0, 0, M_SQRT1_2 },
  { UPMIX_SPEAKER_LFE, UPMIX_ROLE_LFE, 0, 0, 0 },
  { UPMIX_SPEAKER_REAR_LEFT, UPMIX_ROLE_SURROUND, -135, 0, M_SQRT1_2 },
  { UPMIX_SPEAKER_REAR_RIGHT, UPMIX_ROLE_SURROUND, 135, 0, M_SQRT1_2 },
  { UPMIX_SPEAKER_REAR_CENTER, UPMIX_ROLE_REAR_CENTER, 180, 0, 0.5 },
  { UPMIX_SPEAKER_SIDE_LEFT, UPMIX_ROLE_SURROUND, -90, 0, M_SQRT1_2 },
  { UPMIX_SPEAKER_SIDE_RIGHT, UPMIX_ROLE_SURROUND, 90, 0, M_SQRT1_2 },
  { UPMIX_SPEAKER_TOP_FRONT_LEFT, UPMIX_ROLE_HEIGHT, -45, 45, M_SQRT1_2 },
  { UPMIX_SPEAKER_TOP_FRONT_RIGHT, UPMIX_ROLE_HEIGHT, 45, 45, M_SQRT1_2 },
  { UPMIX_SPEAKER_TOP_REAR_LEFT, UPMIX_ROLE_HEIGHT, -135, 45, M_SQRT1_2 },
  { UPMIX_SPEAKER_TOP_REAR_RIGHT, UPMIX_ROLE_HEIGHT, 135, 45, M_SQRT1_2 },

  /* GStreamer's other positions, which only an input can have. */
  { 1 << 6, UPMIX_ROLE_FRONT, -15, 0, 1 }, /* left of centre */
  { 1 << 7, UPMIX_ROLE_FRONT, 15, 0, 1 },
  { 1 << 9, UPMIX_ROLE_LFE, 0, 0, 0 },
  { 1 << 14, UPMIX_ROLE_HEIGHT, 0, 45, 0.5 }, /* top front centre */
  { 1 << 15, UPMIX_ROLE_HEIGHT, 0, 90, 0.5 }, /* overhead */
  { 1 << 18, UPMIX_ROLE_HEIGHT, -90, 45, M_SQRT1_2 }, /* top side */
  { 1 << 19, UPMIX_ROLE_HEIGHT, 90, 45, M_SQRT1_2 },
  { 1 << 20, UPMIX_ROLE_HEIGHT, 180, 45, 0.5 }, /* top rear centre */
  { 1 << 21, UPMIX_ROLE_CENTER, 0, -15, M_SQRT1_2 }, /* bottom */
  { 1 << 22, UPMIX_ROLE_FRONT, -45, -15, 1 },
  { 1 << 23, UPMIX_ROLE_FRONT, 45, -15, 1 },
  { 1 << 24, UPMIX_ROLE_FRONT, -60, 0, 1 }, /* wide */
  { 1 << 25, UPMIX_ROLE_FRONT, 60, 0, 1 },
  { 1 << 26, UPMIX_ROLE_SURROUND, -110, 0, M_SQRT1_2 },
  { 1 << 27, UPMIX_ROLE_SURROUND, 110, 0, M_SQRT1_2 },
  { 1 << 28, UPMIX_ROLE_HEIGHT, -110, 45, M_SQRT1_2 }, /* top surround */
  { 1 << 29, UPMIX_ROLE_HEIGHT, 110, 45, M_SQRT1_2 },
};

/* A single pair of surrounds stands here, whether it is called rear or side. */
#define SINGLE_PAIR_AZIMUTH 110

#define FRONTS UPMIX_FRONTS
#define CENTER UPMIX_SPEAKER_CENTER
#define LFE UPMIX_SPEAKER_LFE
#define REARS UPMIX_REAR_PAIR
#define SIDES UPMIX_SIDE_PAIR
#define FOUR_TOPS (UPMIX_TOP_FRONTS | UPMIX_TOP_REARS)

static const int layouts[UPMIX_LAYOUT_COUNT] = {
  [UPMIX_LAYOUT_AUTO] = FRONTS | CENTER | LFE | REARS,
  [UPMIX_LAYOUT_QUAD] = FRONTS | REARS,
  [UPMIX_LAYOUT_5_1] = FRONTS | CENTER | LFE | REARS,
  [UPMIX_LAYOUT_5_1_SIDE] = FRONTS | CENTER | LFE | SIDES,
  [UPMIX_LAYOUT_5_0] = FRONTS | CENTER | REARS,
  [UPMIX_LAYOUT_3_0] = FRONTS | CENTER,
  [UPMIX_LAYOUT_7_1] = FRONTS | CENTER | LFE | REARS | SIDES,
  [UPMIX_LAYOUT_STEREO] = FRONTS,
  [UPMIX_LAYOUT_2_1] = FRONTS | LFE,
  [UPMIX_LAYOUT_3_1] = FRONTS | CENTER | LFE,
  [UPMIX_LAYOUT_4_1] = FRONTS | LFE | REARS,
  [UPMIX_LAYOUT_6_1] =
      FRONTS | CENTER | LFE | UPMIX_SPEAKER_REAR_CENTER | SIDES,
  [UPMIX_LAYOUT_5_1_2] = FRONTS | CENTER | LFE | REARS | UPMIX_TOP_FRONTS,
  [UPMIX_LAYOUT_5_1_4] = FRONTS | CENTER | LFE | REARS | FOUR_TOPS,
  [UPMIX_LAYOUT_7_1_2] =
      FRONTS | CENTER | LFE | REARS | SIDES | UPMIX_TOP_FRONTS,
  [UPMIX_LAYOUT_7_1_4] = FRONTS | CENTER | LFE | REARS | SIDES | FOUR_TOPS,
};

int
upmix_layout_speakers (UpmixLayout layout)
{
  return layout < UPMIX_COUNT (layouts) ? layouts[layout] : 0;
}

UpmixSpeaker
upmix_speaker_of (int bit)
{
  for (size_t i = 0; i < UPMIX_COUNT (speakers); i++)
    if (speakers[i].bit == bit)
      return speakers[i];
  return (UpmixSpeaker){ bit, UPMIX_ROLE_UNKNOWN };
}

UpmixChannelMap
upmix_channel_map_new (int mask, int count)
{
  UpmixChannelMap map = { count, mask };
  int surround[UPMIX_MAX_CHANNELS];

  /* Each channel takes the lowest bit that is left. */
  for (int c = 0; c < count; c++, mask &= mask - 1)
    map.speaker[c] = upmix_speaker_of (mask & -mask);
  if (upmix_channel_map_select (&map, UPMIX_ROLE_SURROUND, surround) == 2)
    for (int i = 0; i < 2; i++)
      map.speaker[surround[i]].azimuth =
          copysignf (SINGLE_PAIR_AZIMUTH, map.speaker[surround[i]].azimuth);
  return map;
}

UpmixChannelMap
upmix_channel_map_of (int mask)
{
  return upmix_channel_map_new (mask, __builtin_popcount (mask));
}

int
upmix_channel_map_select (
    const UpmixChannelMap *map, UpmixRole roles, int *channels)
{
  int count = 0;

  for (int c = 0; c < map->count; c++) {
    if (!(map->speaker[c].role & roles))
      continue;
    if (channels)
      channels[count] = c;
    count++;
  }
  return count;
}

int
upmix_channel_map_find (const UpmixChannelMap *map, UpmixRole role)
{
  int channels[UPMIX_MAX_CHANNELS];

  return upmix_channel_map_select (map, role, channels) ? channels[0] : -1;
}

int
upmix_channel_map_index (const UpmixChannelMap *map, int bit)
{
  return map->mask & bit ? __builtin_popcount (map->mask & (bit - 1)) : -1;
}

/* The LFE does not count, and speakers beside the listener count 1.5 dB more.
 * Mono and stereo are played from the front, whatever their positions say. */
void
upmix_channel_map_loudness_weights (
    const UpmixChannelMap *map, double weights[UPMIX_MAX_CHANNELS])
{
  for (int c = 0; c < map->count; c++) {
    const UpmixSpeaker *speaker = &map->speaker[c];
    float angle = fabsf (speaker->azimuth);

    if (map->count > 2 && speaker->role == UPMIX_ROLE_LFE)
      weights[c] = 0;
    else if (map->count > 2 && speaker->elevation < 30 && angle >= 60
        && angle <= 120)
      weights[c] = 1.41;
    else
      weights[c] = 1;
  }
}
