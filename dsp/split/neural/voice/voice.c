/* The voice, spoken or sung, within a stereo spectrum.
 *
 * A network finds three gains for each band. With M and S the input's mid and
 * side, and P the part of M that can be predicted from S, the voice has
 *
 *   mid = g_mid (M - g_cancel P)    side = g_side S
 *
 * A centred voice is not in S, so P is other sound, and may be cancelled. A
 * voice that is panned, doubled or chorused is in S too, and g_side follows it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/voice/voice.h"

#include "split/neural/bins.h"
#include "split/neural/mid_side.h"

void
KERNEL (voice_gains) (
    const UpmixNetwork *network, int frames, UpmixRow gains[VOICE_GAINS])
{
  const UpmixRow *logits = upmix_network_output (network);

  CALL_OWN_KERNEL (run_network, network, frames);
  for (int g = 0; g < VOICE_GAINS; g++)
    for (int b = 0; b < UPMIX_BANDS; b += LANES)
      row_store (&gains[g], b, vec_sigmoid (row_load (&logits[g], b)));
}

void
KERNEL (find_voice) (UpmixVoice *self, const UpmixObserver *observer)
{
  CALL_OWN_KERNEL (describe_voice, self->features, observer,
      upmix_network_input (&self->network));
  CALL_OWN_KERNEL (voice_gains, &self->network, 1, self->gains);
}

/* What left and right have in common: all of a centred voice, as much of a
 * panned one as its weaker channel has, and little of a wide one. */
INLINE Complex
center_of (Complex mid, Complex side)
{
  Vec ratio = complex_power (side) / (complex_power (mid) + TINY_POWER);

  return complex_scale (mid, 1 - vec_sqrt (vec_min (ratio, vec_splat (1))));
}

void
KERNEL (extract_voice) (
    const UpmixVoice *self, const UpmixObserver *observer, UpmixSplit *split)
{
  Curve gains[VOICE_GAINS];

  for (int g = 0; g < VOICE_GAINS; g++)
    curve_from_row (&gains[g], &self->gains[g]);
  for (size_t k = 0; k < observer->bins; k += LANES) {
    MidSide x = mid_side_at (observer->input, k);
    Complex mid, side;
    Vec g[VOICE_GAINS];

    curves_at_bins (g, gains, VOICE_GAINS, observer->bands.band_of_bin + k);
    mid = complex_mix (x.mid, g[VOICE_GAIN_MID],
        predicted_mid (observer->predictor, k, x.side),
        -g[VOICE_GAIN_MID] * g[VOICE_GAIN_CANCEL]);
    side = complex_scale (x.side, g[VOICE_GAIN_SIDE]);
    stereo_store (split->voice, k,
        (Stereo){ complex_add (mid, side), complex_sub (mid, side) });
    complex_store (split->voice_center, k, center_of (mid, side));
  }
}
