/* The bands in which both networks work.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/bands.h"

#include "base/units.h"
#include "nn/model.h"

#define NARROW_BANDS 128
/* The top of the last band over that of the narrow ones: about 20 kHz. */
#define WIDE_RANGE 6.6
/* Bins that are within this of the usual width serve as the narrow bands. That
 * transposes what the network sees by up to two semitones, and blurs nothing.
 */
#define WIDTH_TOLERANCE 0.12

/* In narrow bands, of which the first is centred on 0 Hz. */
static double
lower_edge (int band)
{
  double above = (band - NARROW_BANDS) / (double) (UPMIX_BANDS - NARROW_BANDS);

  return above < 0 ? band - 0.5
                   : (NARROW_BANDS - 0.5) * pow (WIDE_RANGE, above);
}

void
upmix_bands_init (
    UpmixBands *self, const UpmixStft *stft, int rate, UpmixArena *arena)
{
  double bins_per_band =
      (double) stft->size / (2 * UPMIX_USUAL_HOP_TIME * rate);
  size_t bins = stft->size / 2 + 1;

  self->band_of_bin = upmix_arena_alloc (
      arena, UPMIX_UNTIL_DESTROY, stft->bins * sizeof *self->band_of_bin);
  if (!self->band_of_bin)
    return;
  if (fabs (log (bins_per_band)) < WIDTH_TOLERANCE)
    bins_per_band = 1;
  for (int b = 0; b < UPMIX_BANDS; b++) {
    double low = fmax (lower_edge (b) * bins_per_band, -0.5);
    double high = lower_edge (b + 1) * bins_per_band;
    size_t first = (size_t) ceil (low), end = (size_t) ceil (high);

    /* The last band also serves all bins above it. */
    for (size_t k = first; k < (b + 1 < UPMIX_BANDS ? end : bins) && k < bins;
         k++)
      self->band_of_bin[k] = b;
    if (first == end) {
      first = (size_t) lround ((low + high) / 2);
      end = first + 1;
    }
    self->first[b] = (int32_t) upmix_min_size (first, bins);
    self->count[b] = (int32_t) upmix_min_size (end, bins) - self->first[b];
    self->weight[b] = (float) ((high - low) / (double) (end - first));
    self->place.slot[upmix_band_slot (b)] =
        (float) (log (lower_edge (b) + 4) / 2.5 - 1.6);
  }
  self->summed_bins = upmix_min_size (stft->bins,
      (self->first[UPMIX_BANDS - 1] + self->count[UPMIX_BANDS - 1]
          + UPMIX_MAX_LANES - 1)
          / UPMIX_MAX_LANES * UPMIX_MAX_LANES);
  for (size_t k = bins; k < stft->bins; k++)
    self->band_of_bin[k] = self->band_of_bin[bins - 1];
}
