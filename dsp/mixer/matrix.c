/* How much of each part each speaker gets.
 *
 * The fronts are the input less whatever went elsewhere, so the fold-down of
 * ITU-R BS.775 gives back the input however good or bad the split was.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/matrix.h"

#include "mixer/stage.h"
#include "units.h"

#include <string.h>

static void
scale_row (float *row, float gain)
{
  for (int part = 0; part < UPMIX_PARTS; part++)
    row[part] *= gain;
}

static void
fill_parts (UpmixMatrix matrix)
{
  for (int side = 0; side < 2; side++) {
    matrix[UPMIX_FEED_LEFT + side][UPMIX_PART_PRIMARY_LEFT + side] = 1;
    matrix[UPMIX_FEED_SURROUND_LEFT + side][UPMIX_PART_AMBIENCE_LEFT + side] =
        1;
  }
}

static void
narrow (float *left, float *right, float width)
{
  for (int part = 0; part < UPMIX_PARTS; part++) {
    float moved = (left[part] - right[part]) * (1 - width) / 2;

    left[part] -= moved;
    right[part] += moved;
  }
}

static void
fill_speakers (UpmixMatrix matrix, const UpmixConfig *config)
{
  const UpmixRouting *routing = upmix_routing_of (config);
  float surround = upmix_routing_has (routing, UPMIX_FEED_SURROUND_LEFT)
      ? (float) config->surround
      : 0;
  float center = upmix_routing_has (routing, UPMIX_FEED_CENTER)
      ? (float) config->center
      : 0;
  float boost = upmix_from_db (config->ambience_gain);
  float added_voice = upmix_from_db (config->dialogue_gain) - 1;

  for (int side = 0; side < 2; side++) {
    float *front = matrix[UPMIX_FEED_LEFT + side];
    float *rear = matrix[UPMIX_FEED_SURROUND_LEFT + side];

    front[UPMIX_PART_LEFT + side] = 1;
    front[UPMIX_PART_AMBIENCE_LEFT + side] = (boost - 1) - boost * surround;
    front[UPMIX_PART_CENTER] = -center;
    front[UPMIX_PART_VOICE] = (1 - center) * added_voice;
    rear[UPMIX_PART_AMBIENCE_LEFT + side] =
        boost * surround / upmix_fold_down_gain (config);
    scale_row (front, upmix_from_db (config->front_gain));
    scale_row (rear, upmix_from_db (config->rear_gain));
  }
  narrow (
      matrix[UPMIX_FEED_LEFT], matrix[UPMIX_FEED_RIGHT], (float) config->width);
  matrix[UPMIX_FEED_CENTER][UPMIX_PART_CENTER] = center;
  matrix[UPMIX_FEED_CENTER][UPMIX_PART_VOICE] = center * added_voice;
  scale_row (
      matrix[UPMIX_FEED_CENTER], M_SQRT2 * upmix_from_db (config->center_gain));
}

/* Mono needs no split but for its voice: it is all primary and all centre. It
 * is one speaker's worth of sound, so 3 dB less in each of two. */
static void
adapt_to_mono (float *row)
{
  float sum = row[UPMIX_PART_LEFT] + row[UPMIX_PART_RIGHT]
      + row[UPMIX_PART_CENTER] + row[UPMIX_PART_PRIMARY_LEFT]
      + row[UPMIX_PART_PRIMARY_RIGHT];
  float voice = row[UPMIX_PART_VOICE];

  scale_row (row, 0);
  row[UPMIX_PART_VOICE] = voice / (float) M_SQRT2;
  row[UPMIX_PART_LEFT] = sum / (float) M_SQRT2;
}

void
upmix_matrix_fill (UpmixMatrix matrix, const UpmixConfig *config)
{
  memset (matrix, 0, sizeof (UpmixMatrix));
  if (config->output == UPMIX_OUTPUT_SPEAKERS)
    fill_speakers (matrix, config);
  else
    fill_parts (matrix);
  for (int feed = 0; feed < UPMIX_FEEDS && config->channels == 1; feed++)
    adapt_to_mono (matrix[feed]);
}
