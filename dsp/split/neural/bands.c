/* Triangular bands over the bins of a spectrum.
 *
 * Their peaks are even on log (1 + f / 350 Hz), and at least a bin apart. Each
 * bin's weights add up to 1, so the same weights lead from bands back to bins.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/bands.h"

#include "base/units.h"

#define TOP_HERTZ 18000.0

static float
triangle (const Bands *bands, int b, double hertz)
{
  double peak = bands->hertz[b];
  int other = hertz < peak ? b - 1 : b + 1;

  if (other < 0 || other == BANDS)
    return 1;
  return (float) fmax (0, 1 - (hertz - peak) / (bands->hertz[other] - peak));
}

static void
fill_band (
    Bands *bands, int b, size_t last_bin, double spacing, UpmixArena *arena)
{
  size_t first = b ? (size_t) (bands->hertz[b - 1] / spacing) + 1 : 0;
  size_t last = b + 1 < BANDS
      ? upmix_min_size ((size_t) (bands->hertz[b + 1] / spacing), last_bin)
      : last_bin;
  Range vectors = { first / LANES, last / LANES + 1 };
  Vec *weights;

  if (first > last)
    return;
  weights = upmix_arena_alloc (
      arena, UPMIX_UNTIL_DESTROY, (vectors.end - vectors.first) * sizeof (Vec));
  if (arena->failed)
    return;
  for (size_t k = first; k <= last; k++) {
    float weight = triangle (bands, b, (double) k * spacing);

    weights[k / LANES - vectors.first][k % LANES] = weight;
    bands->bins[b] += weight;
  }
  for (int v = vectors.first; v < vectors.end; v++) {
    if (bands->bands[v].end == 0)
      bands->bands[v].first = b;
    bands->bands[v].end = b + 1;
  }
  bands->vectors[b] = vectors;
  bands->weights[b] = weights;
}

void
bands_init (Bands *bands, const UpmixStft *stft, int rate, UpmixArena *arena)
{
  double spacing = rate / (double) stft->size;

  bands->bands = upmix_arena_alloc (
      arena, UPMIX_UNTIL_DESTROY, stft->bins / LANES * sizeof (Range));
  for (int b = 0; b < BANDS; b++)
    bands->hertz[b] = (float) fmax (b * spacing,
        KNEE_HERTZ * (pow (1 + TOP_HERTZ / KNEE_HERTZ, b / (BANDS - 1.0)) - 1));
  for (int b = 0; b < BANDS; b++)
    fill_band (bands, b, stft->size / 2, spacing, arena);
}
