/* Finds stereo in a surround stream, and fades between the two.
 *
 * It listens to the frame's second hop while the first goes out. So the upmix
 * has faded before the first sample of real surround is due.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/detector.h"

#include "units.h"

#include <string.h>

static bool
sounds (const Upmix *upmix, int first, int end)
{
  float threshold = upmix_from_db (upmix->config.detect_threshold);

  for (int c = first; c < end; c++)
    if (upmix->kernels->energy (upmix->frame[c][1], upmix->hop)
        > threshold * threshold * (float) upmix->hop)
      return true;
  return false;
}

bool
upmix_detector_run (UpmixDetector *detector, const UpmixStage *stage)
{
  const Upmix *upmix = stage->upmix;

  detector->from = detector->to;
  if (sounds (upmix, 2, upmix->config.channels)) {
    *detector = (UpmixDetector){ .from = detector->from };
  } else if (sounds (upmix, 0, 2)) {
    /* Silence in all channels says nothing either way. */
    detector->quiet += upmix->hop_time;
    detector->stereo |= detector->quiet >= upmix->config.detect_hold;
  }
  if (detector->stereo && upmix->valid == upmix->hop)
    detector->to = (float) fmin (1,
        detector->to
            + upmix->hop_time / fmax (upmix->config.detect_fade, 0.02));
  return detector->from > 0 || detector->stereo;
}

void
upmix_detector_blend (const UpmixDetector *detector, UpmixStage *stage)
{
  Upmix *upmix = stage->upmix;
  size_t lag = upmix->look_ahead;

  for (int c = 0;
       c < upmix->config.channels && detector->from + detector->to < 2; c++) {
    float *out = stage->scratch[c];
    const UpmixTerm terms[] = { { out, 1 - detector->from, 1 - detector->to },
      { upmix->output[c], detector->from, detector->to } };

    memcpy (out, upmix->earlier[c] + upmix->hop - lag, lag * sizeof *out);
    memcpy (out + lag, upmix->frame[c][0], (upmix->hop - lag) * sizeof *out);
    if (detector->from > 0 || detector->to > 0)
      upmix->kernels->mix (out, terms, 2, upmix->hop);
    upmix->output[c] = out;
  }
}
