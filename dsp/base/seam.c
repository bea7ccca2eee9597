/* Seams: places where the stream is drained, though the sound goes on.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/seam.h"

bool
upmix_seam_is_near (const UpmixStream *stream)
{
  return stream->valid > 0
      && (stream->seams.ahead || (stream->seams.behind && stream->start == 0));
}

static float
fit_gain (const float *signal, const float *input, size_t frames)
{
  double cross = 0, power = 1e-30;

  for (size_t i = 0; i < frames; i++) {
    cross += signal[i] * input[i];
    power += input[i] * input[i];
  }
  return upmix_clamp ((float) (cross / power), -8, 8);
}

/* Gives `at_seam` at a distance of 0, and `sample` from `length` on. */
static float
fade (float sample, float at_seam, int64_t distance, size_t length)
{
  float share = upmix_smooth_step ((float) distance / (float) length);

  return at_seam + (sample - at_seam) * share;
}

void
upmix_seam_join (
    UpmixStream *stream, int index, float *signal, const float *input)
{
  UpmixSeams *seams = &stream->seams;
  size_t length_ahead = upmix_min_size (stream->hop, stream->consumed);

  /* Of the hops of a drain, the first is the least affected by the padding. */
  if (seams->ahead
      && (upmix_stream_hop_is_whole (stream) || stream->start == 0))
    seams->gain_ahead[index] =
        input ? fit_gain (signal, input, stream->valid) : 0;

  for (size_t i = 0; i < stream->valid; i++) {
    int64_t position = stream->start + (int64_t) i;
    float x = input ? input[i] : 0;

    if (seams->behind)
      signal[i] = fade (
          signal[i], seams->gain_behind[index] * x, position, stream->hop);
    if (seams->ahead)
      signal[i] = fade (signal[i], seams->gain_ahead[index] * x,
          (int64_t) stream->consumed - position, length_ahead);
  }
}
