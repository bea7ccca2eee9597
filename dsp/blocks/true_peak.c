/* The peaks that lie between the samples, found by interpolation.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/true_peak.h"

#include "base/units.h"

#include <stdlib.h>

#define REACH UPMIX_TRUE_PEAK_REACH
#define MIRROR_SPAN 32 /* the reach, in whole vectors */

/* A sinc under a cosine window to some power, at a distance in samples. */
static double
sinc (double distance, double reach, int power)
{
  double x = M_PI * distance;

  return distance < reach ? sin (x) / x * pow (cos (x / (2 * reach)), power)
                          : 0;
}

/* Meters differ in the length of their filters, and so in what they make of
 * the top of the band, which clipping fills. Either a short or a long one may
 * read the higher peak. So this stands for all from 12 taps to 64. */
void
upmix_interpolator_init (UpmixInterpolator *filter)
{
  static const double shorter_reach[UPMIX_TRUE_PEAK_SHORTER] = { 6, 12 };

  for (int k = 0; k < REACH; k++) {
    double distance = k + 0.5, middle = sinc (distance, REACH, 1);

    filter->middle[k] = (float) middle;
    for (int s = 0; s < UPMIX_TRUE_PEAK_SHORTER; s++)
      filter->shorter[k][s] =
          (float) (sinc (distance, shorter_reach[s], 2) - middle);
    for (int d = 0; d < UPMIX_TRUE_PEAK_OFFSETS; d++) {
      double offset = 0.5 * (d + 1) / (UPMIX_TRUE_PEAK_OFFSETS + 1);
      double after = sinc (distance - offset, REACH, 1);
      double before = sinc (distance + offset, REACH, 1);

      filter->even[k][d] = (float) (after + before) / 2;
      filter->odd[k][d] = (float) (after - before) / 2;
      filter->fade[d] = (float) cos (M_PI * offset);
    }
  }
}

void
upmix_true_peaks_add_mirrored (UpmixCpu cpu, float *peaks, const float *signal,
    const UpmixInterpolator *filter, size_t frames)
{
  float mirrored[REACH + MIRROR_SPAN + REACH] = { 0 }, found[MIRROR_SPAN];
  int count = (int) upmix_min_size (MIRROR_SPAN, frames);

  for (int i = -REACH; i < count + REACH; i++)
    mirrored[REACH + i] = signal[abs (i)];
  CALL_KERNEL (
      cpu, true_peaks, found, mirrored + REACH, filter, 0, MIRROR_SPAN);
  for (int i = 0; i < count; i++)
    peaks[i] = fmaxf (peaks[i], found[i]);
}
