/* The bands in which both networks work.
 *
 * Up to 3 kHz they are as narrow as the bins of the default frame, so that they
 * resolve a singer's harmonics. From there they widen with the frequency.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"

enum {
  UPMIX_BANDS = 192,
  UPMIX_GROUP = 4, /* neighbouring bands */
  UPMIX_GROUPS = UPMIX_BANDS / UPMIX_GROUP,
};

/* A value for each band, in its slot. The first band of every group comes
 * first, then the second, and so on. So a row is also four rows of groups. */
typedef struct {
  _Alignas(64) float slot[UPMIX_BANDS];
} UpmixRow;

static inline int
upmix_band_slot (int band)
{
  return band % UPMIX_GROUP * UPMIX_GROUPS + band / UPMIX_GROUP;
}

typedef struct {
  /* The bins of each band. With short frames, several bands have the same one,
   * and those beyond half the rate have none. */
  int32_t first[UPMIX_BANDS], count[UPMIX_BANDS];
  float weight[UPMIX_BANDS]; /* the band's width over that of its bins */
  size_t summed_bins; /* up to the end of the last band, in whole vectors */
  int32_t *band_of_bin; /* the padding after the last bin has that bin's */
  UpmixRow place; /* the logarithm of the frequency, from about -1 to 1 */
} UpmixBands;

/* Failure shows in the arena. */
void upmix_bands_init (
    UpmixBands *self, const UpmixStft *stft, int rate, UpmixArena *arena);
