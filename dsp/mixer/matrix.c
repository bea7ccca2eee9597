/* How much of each part each speaker gets.
 *
 * The fronts are the input less whatever went elsewhere, so the fold-down of
 * ITU-R BS.775 gives back the input however good or bad the split was.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/matrix.h"

#include "units.h"

#include <string.h>

static void
scale_row (float *row, float gain)
{
  for (int part = 0; part < UPMIX_PARTS; part++)
    row[part] *= gain;
}

void
upmix_matrix_fill (
    UpmixMatrix matrix, const UpmixConfig *config, const UpmixRouting *routing)
{
  float surround = upmix_routing_has (routing, UPMIX_FEED_SURROUND_LEFT)
      ? (float) config->surround
      : 0;
  float center = upmix_routing_has (routing, UPMIX_FEED_CENTER)
      ? (float) config->center
      : 0;
  /* Mono is one speaker's worth of sound: 3 dB less in each of two. */
  double level = config->channels == 1 ? M_SQRT1_2 : 1;

  memset (matrix, 0, sizeof (UpmixMatrix));
  for (int side = 0; side < 2; side++) {
    float *front = matrix[UPMIX_FEED_LEFT + side];
    float *rear = matrix[UPMIX_FEED_SURROUND_LEFT + side];

    front[UPMIX_PART_LEFT + side] = 1;
    front[UPMIX_PART_AMBIENCE_LEFT + side] = -surround;
    front[UPMIX_PART_CENTER] = -center;
    rear[UPMIX_PART_AMBIENCE_LEFT + side] = surround * (float) M_SQRT2;
    if (config->channels == 1) {
      front[UPMIX_PART_LEFT + side] -= center;
      front[UPMIX_PART_CENTER] = 0;
    }
    scale_row (front, (float) level * upmix_from_db (config->front_gain));
    scale_row (rear, upmix_from_db (config->rear_gain));
  }
  matrix[UPMIX_FEED_CENTER][UPMIX_PART_CENTER] = center;
  scale_row (matrix[UPMIX_FEED_CENTER],
      (float) (level * M_SQRT2) * upmix_from_db (config->center_gain));
}
