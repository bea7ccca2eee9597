/* The bands in which the voice stands clear of all else.
 *
 * The estimate v takes a share g of each bin, and leaves the rest r. With x the
 * mix, v x = (x x + v v - r r) / 2, and v v / v x is the mean of g within the
 * voice. Where that is high, the band is a glimpse of the voice. Unlike a ratio
 * of energies, this finds a harmonic between those of a louder band.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/glimpses.h"

#include "base/units.h"

#define SURE 0.7f
#define LEAST_SHARE 0.02f /* of the band's power */
#define SYLLABLE_TIME 0.06 /* seconds */

float
upmix_glimpses_step (UpmixBandPowers *means, const UpmixBandPowers *powers,
    float floor, double hop_time)
{
  float step = upmix_smoothing (hop_time, SYLLABLE_TIME);
  int count = 0;

  for (int b = 0; b < UPMIX_MEL_BANDS; b++) {
    float mix = means->mix[b] += step * (powers->mix[b] - means->mix[b]);
    float voice = means->voice[b] +=
        step * (powers->voice[b] - means->voice[b]);
    float rest = means->rest[b] += step * (powers->rest[b] - means->rest[b]);

    /* The means ring on into silence, and are as sure there as before. */
    count += voice > SURE * (mix + voice - rest) / 2
        && voice > LEAST_SHARE * mix && powers->voice[b] > floor;
  }
  return (float) count / UPMIX_MEL_BANDS;
}
