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

typedef struct {
  /* By band. With short frames, several bands have the same bin. */
  struct {
    uint16_t first, end; /* bins */
    uint16_t slot;
    float weight; /* the band's width over that of its bins */
  } band[UPMIX_BANDS];
  uint8_t *slot_of_bin;
  UpmixRow place; /* the logarithm of the frequency, from about -1 to 1 */
} UpmixBands;

/* Failure shows in the arena. */
void upmix_bands_init (
    UpmixBands *self, const UpmixStft *stft, int rate, UpmixArena *arena);

#define UPMIX_MOST_SUMS 14

/* Adds up `count` quantities, whose rows of `bins` follow each other. */
static inline void
upmix_bands_sum (const UpmixBands *self, const float *quantities, size_t bins,
    int count, UpmixRow *sums)
{
  for (int b = 0; b < UPMIX_BANDS; b++) {
    float sum[UPMIX_MOST_SUMS] = { 0 };

    for (size_t k = self->band[b].first; k < self->band[b].end; k++)
      for (int q = 0; q < count; q++)
        sum[q] += quantities[q * bins + k];
    for (int q = 0; q < count; q++)
      sums[q].slot[self->band[b].slot] = sum[q] * self->band[b].weight;
  }
}
