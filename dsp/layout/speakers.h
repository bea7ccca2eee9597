/* The speakers: where each one stands, and how it folds down to stereo.
 *
 * A stage asks a channel for its speaker's role, side and gain, and never which
 * layout it is in.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/units.h"

#include <stdbool.h>

/* The masks of the pairs. */
enum {
  UPMIX_FRONTS = UPMIX_SPEAKER_FRONT_LEFT | UPMIX_SPEAKER_FRONT_RIGHT,
  UPMIX_REAR_PAIR = UPMIX_SPEAKER_REAR_LEFT | UPMIX_SPEAKER_REAR_RIGHT,
  UPMIX_SIDE_PAIR = UPMIX_SPEAKER_SIDE_LEFT | UPMIX_SPEAKER_SIDE_RIGHT,
  UPMIX_TOP_FRONTS =
      UPMIX_SPEAKER_TOP_FRONT_LEFT | UPMIX_SPEAKER_TOP_FRONT_RIGHT,
  UPMIX_TOP_REARS = UPMIX_SPEAKER_TOP_REAR_LEFT | UPMIX_SPEAKER_TOP_REAR_RIGHT,
};

#define UPMIX_LAYOUT_COUNT (UPMIX_LAYOUT_7_1_4 + 1)

/* In dB. A decoder raises the LFE by this much, so its channel is that much
 * quieter. */
#define UPMIX_LFE_PLAYBACK_GAIN 10

/* Flags, so that several can be asked for at once. */
typedef enum {
  UPMIX_ROLE_FRONT = 1 << 0, /* left or right */
  UPMIX_ROLE_CENTER = 1 << 1,
  UPMIX_ROLE_LFE = 1 << 2,
  UPMIX_ROLE_SURROUND = 1 << 3, /* one of a pair of rears or sides */
  UPMIX_ROLE_REAR_CENTER = 1 << 4,
  UPMIX_ROLE_HEIGHT = 1 << 5,
  UPMIX_ROLE_UNKNOWN = 1 << 6, /* no position, or one that the table lacks */

  UPMIX_ROLES_AMBIENT =
      UPMIX_ROLE_SURROUND | UPMIX_ROLE_REAR_CENTER | UPMIX_ROLE_HEIGHT,
  UPMIX_ROLES_ALL = 2 * UPMIX_ROLE_UNKNOWN - 1,
  UPMIX_ROLES_FULL_RANGE = UPMIX_ROLES_ALL & ~UPMIX_ROLE_LFE,
} UpmixRole;

/* Where there is one of something for each side, these are its indices. */
enum {
  UPMIX_LEFT,
  UPMIX_RIGHT,
  UPMIX_SIDES
};

typedef struct {
  int bit; /* in a mask of speakers */
  UpmixRole role;
  float azimuth; /* in degrees to the right of the front */
  float elevation; /* in degrees */
  /* Its gain in the stereo fold-down: on its own side, or if it stands in the
   * middle (at 0 or 180 degrees), on both. */
  double fold_down;
} UpmixSpeaker;

/* The row of the table for one bit, or a speaker of UPMIX_ROLE_UNKNOWN. */
UpmixSpeaker upmix_speaker_of (int bit);

/* The bit of one side's speaker in the mask of a pair. */
static inline int
upmix_pair_speaker (int pair, int side)
{
  return (pair & -pair) << side;
}

/* The speaker of each channel. Channels come in the order of their bits, so in
 * a layout the fronts are the first two, and each left speaker precedes its
 * right one. */
typedef struct {
  int count;
  int mask; /* 0 if the channels have no positions */
  UpmixSpeaker speaker[UPMIX_MAX_CHANNELS];
} UpmixChannelMap;

/* The mask has a bit for each channel, or is 0. */
UpmixChannelMap upmix_channel_map_new (int mask, int count);
/* The map of a mask that is not 0. */
UpmixChannelMap upmix_channel_map_of (int mask);

/* Lists the channels that have one of these roles, and returns their number.
 * `channels` may be NULL. */
int upmix_channel_map_select (
    const UpmixChannelMap *map, UpmixRole roles, int *channels);
/* The first channel with that role, or -1. */
int upmix_channel_map_find (const UpmixChannelMap *map, UpmixRole role);

/* The channel of the speaker with this bit, or -1. */
int upmix_channel_map_index (const UpmixChannelMap *map, int bit);

/* Each channel's weight in the loudness of ITU-R BS.1770. */
void upmix_channel_map_loudness_weights (
    const UpmixChannelMap *map, double weights[UPMIX_MAX_CHANNELS]);

/* A speaker's gain in one side of the stereo fold-down. */
static inline float
upmix_speaker_fold_down (const UpmixSpeaker *speaker, int side)
{
  float towards_other =
      side == UPMIX_LEFT ? speaker->azimuth : -speaker->azimuth;
  bool opposite = towards_other > 0 && towards_other < 180;

  return opposite ? 0 : (float) speaker->fold_down;
}
