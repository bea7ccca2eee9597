/* YIN's steps 3 to 5: normalize, take the first deep dip, and interpolate.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/yin.h"

#include "base/units.h"

#define THRESHOLD 0.1f

float
upmix_yin_period (UpmixCpu cpu, const float frame[UPMIX_YIN_FRAME])
{
  float raw[UPMIX_YIN_LONGEST], normalized[UPMIX_YIN_LONGEST], sum = 0;
  int best = UPMIX_YIN_SHORTEST;

  CALL_KERNEL (cpu, yin_difference, raw, frame);
  for (int lag = 1; lag < UPMIX_YIN_LONGEST; lag++) {
    sum += raw[lag];
    normalized[lag] = sum > 0 ? raw[lag] * (float) lag / sum : 1;
  }
  if (sum == 0)
    return 0;

  for (int lag = best + 1; lag < UPMIX_YIN_LONGEST - 1; lag++) {
    if (normalized[lag] < normalized[best])
      best = lag;
    else if (normalized[best] < THRESHOLD)
      break;
  }
  /* The normalized function would bias the position of the dip. */
  return (float) best + upmix_vertex (raw[best - 1], raw[best], raw[best + 1]);
}
