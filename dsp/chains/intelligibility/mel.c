/* Mel bands over the range of speech, and the cepstrum of their levels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/mel.h"

#include "base/units.h"

/* Mels are in proportion to this. */
static double
warp (double hertz)
{
  return log1p (hertz / 700);
}

void
upmix_mel_init (
    UpmixMel *self, const UpmixStft *stft, int rate, UpmixArena *arena)
{
  double low = warp (UPMIX_MEL_LOW);
  double width = (warp (UPMIX_MEL_HIGH) - low) / (UPMIX_MEL_BANDS + 1);
  size_t k = 0;

  self->rise = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, stft->bins);
  if (!self->rise)
    return;
  for (int e = 0; e < UPMIX_MEL_BANDS + 2; e++) {
    for (; k <= stft->size / 2; k++) {
      double at =
          (warp ((double) k * rate / (double) stft->size) - low) / width;

      if (at >= e)
        break;
      self->rise[k] = (float) (at - (e - 1));
    }
    self->edge[e] = k;
  }
  for (int i = 0; i < UPMIX_CEPSTRAL_COEFFICIENTS; i++)
    for (int b = 0; b < UPMIX_MEL_BANDS; b++)
      self->basis[i][b] = (float) (sqrt (2.0 / UPMIX_MEL_BANDS)
          * cos (M_PI * (i + 1) * (b + 0.5) / UPMIX_MEL_BANDS));
}

void
upmix_mel_sum (
    const UpmixMel *self, const float *bins, float bands[UPMIX_MEL_BANDS])
{
  float below_peak = 0;

  for (int e = 0; e <= UPMIX_MEL_BANDS; e++) {
    float rising = 0, falling = 0;

    for (size_t k = self->edge[e]; k < self->edge[e + 1]; k++) {
      rising += bins[k] * self->rise[k];
      falling += bins[k] * (1 - self->rise[k]);
    }
    if (e > 0)
      bands[e - 1] = below_peak + falling;
    below_peak = rising;
  }
}

void
upmix_mel_cepstrum (const UpmixMel *self, const float levels[UPMIX_MEL_BANDS],
    float cepstrum[UPMIX_CEPSTRAL_COEFFICIENTS])
{
  for (int i = 0; i < UPMIX_CEPSTRAL_COEFFICIENTS; i++) {
    float sum = 0;

    for (int b = 0; b < UPMIX_MEL_BANDS; b++)
      sum += self->basis[i][b] * levels[b];
    cepstrum[i] = sum;
  }
}
