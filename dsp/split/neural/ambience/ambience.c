/* The ambience and the centre within a stereo spectrum.
 *
 * Geometry offers four candidates for the ambience: the input, and what lies
 * across its slow direction, across the centre, and across its fast direction.
 * In each band, each in turn takes a share, which the network finds, of what
 * those before it left. So the filter is a 2 by 2 matrix that can cancel a
 * source and keep the reverberation around it, and that never amplifies.
 *
 * The centre is the geometric one, less a share.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/ambience/ambience.h"

#include "split/neural/bins.h"
#include "split/statistics.h"

/* The rows of the filter. The ambience's mid is MID M + CROSS S and its side
 * CROSS M + SIDE S, plus SLOW times what lies across the slow direction. */
enum {
  MID,
  SIDE,
  CROSS,
  SLOW,
  CENTER_FROM_MID,
  CENTER_FROM_SIDE,
  FILTER_ROWS
};

void
KERNEL (ambience_init) (
    UpmixAmbience *self, const UpmixSplit *split, UpmixArena *arena)
{
  self->features =
      upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof *self->features);
  upmix_network_init (
      &self->network, &upmix_ambience_model, arena, split->stream->hop_time);
  CALL_OWN_KERNEL (directions_init, &self->directions, split->stft, arena);
}

INLINE Vec
gain_at (const UpmixRow *outputs, int gain, int b)
{
  return vec_sigmoid (AMBIENCE_LOGIT_SCALE * row_load (&outputs[gain], b));
}

/* What lies across the unit vector u has the filter
 * (1 - u_center, 1 + u_center, -u_left) / 2. */
INLINE void
weigh_candidates (
    const UpmixCandidates *c, const UpmixRow *outputs, int b, UpmixRow *filter)
{
  Vec rest = row_load (&c->network_share, b), shares[AMBIENCE_GAIN_NOT_CENTER];
  Vec fast, both, center;

  FOR_UNROLLED (int i = 0; i < AMBIENCE_GAIN_NOT_CENTER; i++) {
    shares[i] = rest * gain_at (outputs, i, b);
    rest -= shares[i];
  }
  fast = 0.5f * shares[AMBIENCE_GAIN_FAST];
  both = shares[AMBIENCE_GAIN_INPUT] + fast;
  center = fast * row_load (&c->fast[AXIS_CENTER], b);
  row_store (&filter[MID], b, both - center);
  row_store (&filter[SIDE], b, both + center + shares[AMBIENCE_GAIN_SIDE]);
  row_store (&filter[CROSS], b, -fast * row_load (&c->fast[AXIS_LEFT], b));
  row_store (&filter[SLOW], b, shares[AMBIENCE_GAIN_SLOW]);
}

INLINE void
weigh_center (const UpmixCandidates *c, Vec not_center, int b, UpmixRow *filter)
{
  Vec gain = 1 - row_load (&c->network_share, b) * not_center;

  row_store (
      &filter[CENTER_FROM_MID], b, gain * row_load (&c->center_from_mid, b));
  row_store (
      &filter[CENTER_FROM_SIDE], b, gain * row_load (&c->center_from_side, b));
}

static void
apply (const UpmixRow *rows, const UpmixDirections *directions,
    const UpmixObserver *observer, UpmixSplit *split)
{
  const UpmixBands *bands = &observer->bands;
  Curve filter[FILTER_ROWS];

  for (int i = 0; i < FILTER_ROWS; i++)
    curve_from_row (&filter[i], &rows[i]);
  for (size_t k = 0; k < observer->bins; k += LANES) {
    Complex m = complex_load (observer->mid, k),
            s = complex_load (observer->side, k);
    Vec cross = curve_at_bins (&filter[CROSS], bands, k);
    Vec slow = curve_at_bins (&filter[SLOW], bands, k);
    Complex mid = complex_add (
        complex_mix (m, curve_at_bins (&filter[MID], bands, k), s, cross),
        complex_scale (complex_load (directions->across_mid, k), slow));
    Complex side = complex_add (
        complex_mix (m, cross, s, curve_at_bins (&filter[SIDE], bands, k)),
        complex_scale (complex_load (directions->across_side, k), slow));

    stereo_store (split->ambience, k,
        (Stereo){ complex_add (mid, side), complex_sub (mid, side) });
    complex_store (split->center, k,
        complex_mix (m, curve_at_bins (&filter[CENTER_FROM_MID], bands, k), s,
            curve_at_bins (&filter[CENTER_FROM_SIDE], bands, k)));
  }
}

void
KERNEL (extract_ambience) (UpmixAmbience *self, const UpmixObserver *observer,
    const UpmixRow voice[VOICE_GAINS], UpmixSplit *split)
{
  const UpmixRow *outputs = upmix_network_output (&self->network);
  const UpmixCandidates *candidates = &self->directions.candidates;
  UpmixRow filter[FILTER_ROWS];

  CALL_OWN_KERNEL (find_directions, &self->directions, observer);
  CALL_OWN_KERNEL (describe_ambience, self->features, observer,
      &self->directions, voice, upmix_network_input (&self->network));
  CALL_OWN_KERNEL (run_network, &self->network);
  for (int b = 0; b < UPMIX_BANDS; b += LANES) {
    weigh_candidates (candidates, outputs, b, filter);
    weigh_center (candidates,
        split->settings->geometric_center
            ? vec_splat (0)
            : gain_at (outputs, AMBIENCE_GAIN_NOT_CENTER, b),
        b, filter);
  }
  apply (filter, &self->directions, observer, split);
}
