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
  self->pace = upmix_pace_new (AMBIENCE_PACE, split->stream->hop_time, arena);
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
    const UpmixObserver *observer, const UpmixSplit *split)
{
  const UpmixSpectrum input[] = { observer->input[0], observer->input[1] };
  const UpmixSpectrum ambience[] = { split->ambience[0], split->ambience[1] };
  const UpmixSpectrum center = split->center;
  const int32_t *band_of_bin = observer->bands.band_of_bin;
  const UpmixBinDirections slow = directions->slow;
  const size_t bins = observer->bins;
  Curve filter[FILTER_ROWS];

  for (int i = 0; i < FILTER_ROWS; i++)
    curve_from_row (&filter[i], &rows[i]);
  for (size_t k = 0; k < bins; k += LANES) {
    MidSide x = mid_side_at (input, k);
    MidSide across = across_direction (half_unit_at (slow, k), x);
    Complex mid, side;
    Vec g[FILTER_ROWS];

    curves_at_bins (g, filter, FILTER_ROWS, band_of_bin + k);
    mid = complex_add (complex_mix (x.mid, g[MID], x.side, g[CROSS]),
        complex_scale (across.mid, g[SLOW]));
    side = complex_add (complex_mix (x.mid, g[CROSS], x.side, g[SIDE]),
        complex_scale (across.side, g[SLOW]));
    stereo_store (ambience, k,
        (Stereo){ complex_add (mid, side), complex_sub (mid, side) });
    complex_store (center, k,
        complex_mix (x.mid, g[CENTER_FROM_MID], x.side, g[CENTER_FROM_SIDE]));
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
  CALL_OWN_KERNEL (run_network, &self->network,
      CALL_OWN_KERNEL (pace_step, &self->pace, observer));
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
