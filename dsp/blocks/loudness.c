/* Loudness by ITU-R BS.1770, without its gate.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/loudness.h"

/* The analogue filters behind the standard's coefficients for 48 kHz. */
static const UpmixSection k_weighting[] = {
  { 1681.974, 0.7071752, 1.584865, 1.258721 / 0.7071752, 1 },
  { 38.13547, 0.5003270, 1.004995, 0, 0 },
};

double
upmix_loudness_energy (UpmixFilter *filter, int rate,
    const float *const *signals, const double *weights, int count,
    size_t frames)
{
  float energy[UPMIX_MAX_CHANNELS];
  double sum = 0;

  upmix_filter_run (
      filter, k_weighting, rate, signals, NULL, count, frames, energy);
  for (int c = 0; c < count; c++)
    sum += energy[c] * weights[c];
  return sum;
}
