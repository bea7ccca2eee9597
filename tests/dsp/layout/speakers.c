/* The table of speakers against ITU-R BS.775 and BS.1770.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"
#include "layout/speakers.h"

/* GStreamer's masks. */
#define MASK_5_1 0x3f
#define MASK_5_1_SIDE 0xc0f
#define MASK_6_1 0xd0f
#define MASK_7_1_4 0x33c3f

TEST (each_speaker_folds_down_to_its_own_side)
{
  const double h = M_SQRT1_2;
  const double wanted[UPMIX_SIDES][12] = {
    { 1, 0, h, 0, h, 0, h, 0, h, 0, h, 0 },
    { 0, 1, h, 0, 0, h, 0, h, 0, h, 0, h },
  };
  UpmixChannelMap map = upmix_channel_map_of (MASK_7_1_4);

  EXPECT (map.count == 12);
  for (int side = 0; side < UPMIX_SIDES; side++)
    for (int c = 0; c < map.count; c++)
      EXPECT_NEAR (upmix_speaker_fold_down (&map.speaker[c], side),
          wanted[side][c], 1e-7);
}

TEST (the_rear_centre_folds_down_to_both_sides_and_is_no_part_of_a_pair)
{
  UpmixChannelMap map = upmix_channel_map_of (MASK_6_1);
  int pair[UPMIX_MAX_CHANNELS];

  for (int side = 0; side < UPMIX_SIDES; side++)
    EXPECT_NEAR (upmix_speaker_fold_down (&map.speaker[4], side), 0.5, 0);
  EXPECT (upmix_channel_map_select (&map, UPMIX_ROLE_SURROUND, pair) == 2);
  EXPECT (pair[UPMIX_LEFT] == 5 && pair[UPMIX_RIGHT] == 6);
}

TEST (the_weight_in_the_loudness_follows_the_direction)
{
  static const struct {
    int mask;
    double weights[UPMIX_MAX_CHANNELS];
  } cases[] = {
    { MASK_5_1, { 1, 1, 1, 0, 1.41, 1.41 } },
    { MASK_5_1_SIDE, { 1, 1, 1, 0, 1.41, 1.41 } },
    { MASK_7_1_4, { 1, 1, 1, 0, 1, 1, 1.41, 1.41, 1, 1, 1, 1 } },
  };

  for (int i = 0; i < COUNT (cases); i++) {
    UpmixChannelMap map = upmix_channel_map_of (cases[i].mask);
    double weights[UPMIX_MAX_CHANNELS];

    test_case ("%#x", cases[i].mask);
    upmix_channel_map_loudness_weights (&map, weights);
    for (int c = 0; c < map.count; c++)
      EXPECT_NEAR (weights[c], cases[i].weights[c], 0);
  }
}

TEST (a_position_that_no_layout_has_keeps_its_place)
{
  /* 5.1, then a second LFE, the sides, and a bit that stands for nothing. */
  UpmixChannelMap map = upmix_channel_map_of (0x40000e3f);
  UpmixChannelMap unplaced = upmix_channel_map_new (0, 5);

  EXPECT (upmix_channel_map_find (&map, UPMIX_ROLE_UNKNOWN) == 9);
  EXPECT (map.speaker[6].role == UPMIX_ROLE_LFE);
  EXPECT (map.speaker[7].bit == UPMIX_SPEAKER_SIDE_LEFT);
  EXPECT (upmix_channel_map_select (&unplaced, UPMIX_ROLE_UNKNOWN, NULL) == 5);
  EXPECT (upmix_channel_map_find (&unplaced, UPMIX_ROLE_LFE) == -1);
}
