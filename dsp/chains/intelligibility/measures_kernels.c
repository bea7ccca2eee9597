/* The powers of a mix, of its voice and of the rest, in each bin.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/measures.h"

#include "simd/complex.h"

/* The bins before it, up to about 35 Hz, hold an offset rather than a sound. */
#define FIRST_BIN 2

void
KERNEL (bin_powers) (UpmixBinPowers *out, const UpmixSpectrum mix[2],
    const UpmixSpectrum voice[2], size_t bins)
{
  Vec voice_sum = { 0 }, rest_sum = { 0 };

  for (size_t k = 0; k < bins; k += LANES) {
    Vec xx = { 0 }, vv = { 0 }, rr = { 0 };

    FOR_UNROLLED (int side = 0; side < 2; side++) {
      Complex x = complex_load (mix[side], k);
      Complex v = complex_load (voice[side], k);

      xx += complex_power (x);
      vv += complex_power (v);
      rr += complex_power (complex_sub (x, v));
    }
    if (k < FIRST_BIN) {
      VecInt counts = vec_count ((float) k) >= FIRST_BIN;

      xx = vec_select (counts, xx, vec_splat (0));
      vv = vec_select (counts, vv, vec_splat (0));
      rr = vec_select (counts, rr, vec_splat (0));
    }
    vec_store (out->mix + k, xx);
    vec_store (out->voice + k, vv);
    vec_store (out->rest + k, rr);
    vec_store (out->magnitude + k, vec_sqrt (vv));
    voice_sum += vv;
    rest_sum += rr;
  }
  out->voice_sum = vec_sum (voice_sum);
  out->rest_sum = vec_sum (rest_sum);
}
