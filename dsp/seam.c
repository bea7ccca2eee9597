/* Seams: places where the stream is drained, though the sound goes on.
 *
 * Frames that straddle a seam see half of the sound, so what is synthesized
 * from them does not meet up. The input itself does. So over one hop on
 * either side, each synthesized signal fades to a fixed multiple of the
 * input: the one that fitted it best just before.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "processor.h"

#include "units.h"

/* Where the hop that is being processed starts. */
static int64_t
hop_start (const Upmix *upmix)
{
  return ((int64_t) upmix->hops - 1) * (int64_t) upmix->hop;
}

bool
upmix_seam_is_near (const Upmix *upmix)
{
  return upmix->valid > 0
      && (upmix->seam.ahead || (upmix->seam.before && hop_start (upmix) == 0));
}

static float
fit (const float *signal, const float *reference, size_t frames)
{
  double cross = 0, power = 1e-30;

  for (size_t i = 0; i < frames; i++) {
    cross += signal[i] * reference[i];
    power += reference[i] * reference[i];
  }
  return upmix_clamp ((float) (cross / power), -8, 8);
}

static float
fade (int64_t distance, size_t length)
{
  float x = upmix_clamp ((float) distance / (float) length, 0, 1);

  return x * x * (3 - 2 * x);
}

void
upmix_seam_join (Upmix *upmix, int slot, float *signal, const float *reference)
{
  int64_t start = hop_start (upmix), end = (int64_t) upmix->consumed;
  float *next_gain = &upmix->seam.next_gain[slot];

  if (!upmix_seam_is_near (upmix))
    return;
  /* The first hop of a drain is the one that the edge has spoilt least. */
  if (upmix->seam.ahead && (upmix->valid == upmix->hop || start == 0))
    *next_gain = reference ? fit (signal, reference, upmix->valid) : 0;

  for (size_t i = 0; i < upmix->valid; i++) {
    int64_t position = start + (int64_t) i;
    float x = reference ? reference[i] : 0;

    if (upmix->seam.before) {
      float fixed = upmix->seam.gain[slot] * x;

      signal[i] = fixed + (signal[i] - fixed) * fade (position, upmix->hop);
    }
    if (upmix->seam.ahead) {
      float fixed = *next_gain * x;
      size_t length = upmix_min_size (upmix->hop, upmix->consumed);

      signal[i] = fixed + (signal[i] - fixed) * fade (end - position, length);
    }
  }
}
