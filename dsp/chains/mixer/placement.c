/* How much of each part each speaker gets.
 *
 * A speaker that counts f times in the fold-down, and is to take over a share s
 * of some part, gets s / f of it. The fronts are the input less s of that part.
 * So the fold-down gives back the input, however good or bad the split was.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/placement.h"

#include "chains/mixer/split.h"

/* The fronts are the first two channels, so a side is also its front's row. */

static void
place_parts (UpmixOutput output, UpmixMatrix *matrix)
{
  for (int side = 0; side < UPMIX_SIDES; side++) {
    float *parts = upmix_matrix_signal_gains (matrix, side);

    switch (output) {
      case UPMIX_OUTPUT_AMBIENCE:
        parts[UPMIX_PART_AMBIENCE + side] = 1;
        break;
      case UPMIX_OUTPUT_VOICE:
        parts[UPMIX_PART_VOICE + side] = 1;
        break;
      case UPMIX_OUTPUT_ACCOMPANIMENT:
        upmix_matrix_row (matrix, side)[side] = 1;
        parts[UPMIX_PART_VOICE + side] = -1;
        break;
      default:
        parts[UPMIX_PART_PRIMARY + side] = 1;
        break;
    }
    if (output == UPMIX_OUTPUT_SPLIT)
      upmix_matrix_signal_gains (
          matrix, UPMIX_SIDES + side)[UPMIX_PART_AMBIENCE + side] = 1;
  }
}

/* Scales the difference between the fronts, and keeps their sum. */
static void
narrow_fronts (UpmixMatrix *matrix, float width)
{
  float *left = upmix_matrix_row (matrix, UPMIX_LEFT);
  float *right = upmix_matrix_row (matrix, UPMIX_RIGHT);

  for (int i = 0; i < matrix->columns; i++) {
    float moved = (left[i] - right[i]) * (1 - width) / 2;

    left[i] -= moved;
    right[i] += moved;
  }
}

/* All the moved ambience goes to the first pair of surrounds. A later stage
 * shares it out if there are more. */
static void
place_in_speakers (const UpmixPlacement *placement,
    const UpmixChannelMap *speakers, UpmixMatrix *matrix)
{
  int surrounds = upmix_channel_map_find (speakers, UPMIX_ROLE_SURROUND);
  int middle = upmix_channel_map_find (speakers, UPMIX_ROLE_CENTER);
  float surround = surrounds >= 0 ? (float) placement->surround : 0;
  float center = middle >= 0 ? (float) placement->center : 0;
  float boost = placement->ambience_gain;
  float added_voice = placement->dialogue_gain - 1;
  int centered =
      placement->voice_in_center ? UPMIX_PART_VOICE_CENTER : UPMIX_PART_CENTER;

  for (int side = 0; side < UPMIX_SIDES; side++) {
    float *parts = upmix_matrix_signal_gains (matrix, side);

    upmix_matrix_row (matrix, side)[side] = 1;
    parts[UPMIX_PART_AMBIENCE + side] = (boost - 1) - boost * surround;
    parts[UPMIX_PART_VOICE + side] = added_voice;
    parts[UPMIX_PART_VOICE_CENTER] = -center * added_voice;
    parts[centered] -= center;
    upmix_matrix_scale_row (matrix, side, placement->front_gain);
  }
  narrow_fronts (matrix, (float) placement->width);

  for (int side = 0; side < UPMIX_SIDES && surrounds >= 0; side++) {
    int c = surrounds + side;

    upmix_matrix_signal_gains (matrix, c)[UPMIX_PART_AMBIENCE + side] =
        boost * surround / (float) speakers->speaker[c].fold_down;
    upmix_matrix_scale_row (matrix, c, placement->rear_gain);
  }
  if (middle >= 0) {
    float *parts = upmix_matrix_signal_gains (matrix, middle);

    parts[UPMIX_PART_VOICE_CENTER] = center * added_voice;
    parts[centered] += center;
    upmix_matrix_scale_row (matrix, middle,
        (float) (placement->center_gain / speakers->speaker[middle].fold_down));
  }
}

/* Mono is all primary and all centre, so the input itself stands in for those
 * parts, and only the voice needs a split. It is one speaker's worth of sound,
 * and so it counts 3 dB less in each of left and right. */
static void
adapt_to_mono (UpmixMatrix *stereo, UpmixMatrix *mono)
{
  upmix_matrix_init (mono, stereo->rows, 1, UPMIX_PARTS);
  for (int c = 0; c < stereo->rows; c++) {
    const float *input = upmix_matrix_row (stereo, c);
    const float *parts = upmix_matrix_signal_gains (stereo, c);
    float sum = input[UPMIX_LEFT] + input[UPMIX_RIGHT]
        + parts[UPMIX_PART_CENTER] + parts[UPMIX_PART_PRIMARY + UPMIX_LEFT]
        + parts[UPMIX_PART_PRIMARY + UPMIX_RIGHT];
    float voice = parts[UPMIX_PART_VOICE + UPMIX_LEFT]
        + parts[UPMIX_PART_VOICE + UPMIX_RIGHT]
        + parts[UPMIX_PART_VOICE_CENTER];

    upmix_matrix_row (mono, c)[0] = sum / (float) M_SQRT2;
    upmix_matrix_signal_gains (mono, c)[UPMIX_PART_VOICE_CENTER] =
        voice / (float) M_SQRT2;
  }
}

void
upmix_placement_fill_matrix (const UpmixPlacement *placement,
    const UpmixChannelMap *speakers, int inputs, UpmixMatrix *matrix)
{
  UpmixMatrix stereo, *filled = inputs == 1 ? &stereo : matrix;

  upmix_matrix_init (
      filled, speakers->count, inputs == 1 ? 2 : inputs, UPMIX_PARTS);
  if (placement->output == UPMIX_OUTPUT_SPEAKERS)
    place_in_speakers (placement, speakers, filled);
  else
    place_parts (placement->output, filled);
  if (inputs == 1)
    adapt_to_mono (&stereo, matrix);
}
