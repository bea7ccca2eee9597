/* Adds a frame's loudness vector sums to the histograms.
 *
 * A bin tells of a source only if it holds no other. Panning leaves a source in
 * phase in all channels, which a mix of two is only by chance. So each bin
 * counts by how nearly it is in phase.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/unmixer/kernels.h"
#include "simd/functions.h"

/* The share of a bin's power that is out of phase when it counts half. */
#define TOLERANCE 0.008f
/* The weakest channel's gain in a bed is above this, and an object's below. */
#define FAINT 0.08f

typedef struct {
  Vec weight, ratio, angle, faintest;
  Vec gains[UPMIX_MAX_RING];
  Vec opposite[UPMIX_MAX_RING / 2]; /* summed over the frame */
} Votes;

/* In degrees from 0 to 360, good to 0.01: an odd polynomial in each octant. */
INLINE Vec
angle_of (Vec ahead, Vec right)
{
  Vec x = vec_abs (ahead), y = vec_abs (right);
  Vec t = vec_min (x, y) / (vec_max (x, y) + TINY_POWER), tt = t * t;
  Vec angle = t * (57.2507f + tt * (-18.4020f + tt * (8.3803f - tt * 2.2337f)));

  angle = vec_select (y > x, 90 - angle, angle);
  angle = vec_select (ahead < 0, 180 - angle, angle);
  return vec_select (right < 0, 360 - angle, angle);
}

/* Fills in the votes of a vector of bins, and returns their magnitudes. */
INLINE Vec
vote (Votes *votes, const UpmixSpectrum *spectra, size_t k, int ring,
    const Complex *axes)
{
  Complex sum = { 0 }, vector = { 0 };
  Vec power = vec_splat (TINY_POWER), magnitudes = power, in_phase = { 0 },
      scale, level, per_level;

  for (int c = 0; c < ring; c++) {
    Complex x = complex_load (spectra[c], k);
    Vec magnitude = vec_sqrt (complex_power (x));

    sum = complex_add (sum, x);
    vector = complex_add (vector, complex_scale (axes[c], magnitude));
    magnitudes += magnitude;
    power += complex_power (x);
  }
  per_level = 1 / vec_sqrt (power);
  scale = per_level / vec_sqrt (complex_power (sum) + TINY_POWER);
  votes->faintest = vec_splat (1);
  for (int c = 0; c < ring; c++) {
    Vec gain = complex_mul_conj (complex_load (spectra[c], k), sum).re * scale;

    votes->gains[c] = gain;
    votes->faintest = vec_min (votes->faintest, gain);
    in_phase += vec_max (gain, vec_splat (0)) * gain;
  }
  level = vec_sqrt (power - TINY_POWER);
  votes->weight = level * vec_exp2 ((in_phase - 1) * (1 / TOLERANCE));
  votes->ratio =
      vec_min (vec_sqrt (complex_power (vector)) / magnitudes, vec_splat (1));
  votes->angle = angle_of (vector.re, vector.im);
  votes->weight =
      vec_select (votes->weight > 0.02f * level, votes->weight, vec_splat (0));
  for (int c = 0; c < ring / 2; c++) {
    Complex cross = complex_mul_conj (
        complex_load (spectra[c], k), complex_load (spectra[c + ring / 2], k));

    votes->opposite[c] += cross.re * per_level;
  }
  return level;
}

INLINE void
count (float *cell, float *gains, const Votes *votes, int lane, int ring)
{
  *cell += votes->weight[lane];
  for (int c = 0; c < ring; c++)
    gains[c] += votes->weight[lane] * votes->gains[c][lane];
}

INLINE void
add_frame (
    UpmixScene *scene, const UpmixSpectrum *spectra, int ring, size_t bins)
{
  Complex axes[UPMIX_MAX_RING];
  Vec total = { 0 };
  Votes votes = { 0 };

  for (int c = 0; c < ring; c++)
    axes[c] =
        complex_phasor (vec_splat ((float) upmix_ring_angle (c, ring) / 360));
  for (size_t k = 0; k < bins; k += LANES) {
    total += vote (&votes, spectra, k, ring, axes);
    /* The first bin is real, and so in phase whatever it holds. */
    for (uint32_t lanes =
             vec_nonzero_lanes (votes.weight) & (k == 0 ? ~1u : ~0u);
         lanes; lanes &= lanes - 1) {
      int lane = __builtin_ctz (lanes);
      int ratio = (int) (votes.ratio[lane] * (UPMIX_RATIO_CELLS - 1) + 0.5f);
      int angle = (int) (votes.angle[lane] + 0.5f) % UPMIX_ANGLE_CELLS;
      bool everywhere = votes.faintest[lane] > FAINT;

      /* Three of four channels have a low ratio too, but are no bed. */
      if (everywhere || ratio > UPMIX_RATIO_CELLS / 2)
        count (&scene->ratio_count[ratio], scene->ratio_gains[ratio], &votes,
            lane, ring);
      if (!everywhere)
        count (&scene->angle_count[angle], scene->angle_gains[angle], &votes,
            lane, ring);
    }
  }
  scene->total += vec_sum (total);
  for (int c = 0; c < ring / 2; c++)
    scene->opposite[c] += vec_sum (votes.opposite[c]);
}

void
KERNEL (add_to_histograms) (
    UpmixScene *scene, const UpmixSpectrum *spectra, int ring, size_t bins)
{
  if (ring == UPMIX_MAX_RING)
    add_frame (scene, spectra, UPMIX_MAX_RING, bins);
  else
    add_frame (scene, spectra, UPMIX_MIN_RING, bins);
}
