/* Our own method: a small network steers the geometry.
 *
 * Geometry offers candidates for each part. The network says, band by band, how
 * a bin's features decide the share that it takes of each.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/features.h"
#include "split/neural/network.h"

typedef struct {
  Analysis analysis;
  Network *network;
} Neural;

static void *
create (const UpmixSplit *split, UpmixArena *arena)
{
  Neural *self =
      upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY, sizeof (Neural));

  if (!self)
    return NULL;
  KERNEL (analysis_init) (&self->analysis, split, arena);
  self->network = upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof (Network));
  return self;
}

/* The gains from `first` up to `end`. */
INLINE void
decide (const Neural *self, int vector, const Vec *features, Vec *gains,
    int first, int end)
{
  const Bands *bands = &self->analysis.bands;
  Vec logit[GAINS] = { 0 };

  for (int b = bands->bands[vector].first; b < bands->bands[vector].end; b++) {
    Vec share = bands_weight (bands, b, vector);

    FOR_UNROLLED (int g = first; g < end; g++) {
      const Row *weights = self->network->weights + g * BIN_FEATURES;
      Vec sum = vec_splat (weights[BIN_FEATURES - 1].band[b]);

      FOR_UNROLLED (int i = 0; i < BIN_FEATURES - 1; i++)
        sum += weights[i].band[b] * features[i];
      logit[g] += share * sum;
    }
  }
  FOR_UNROLLED (int g = first; g < end; g++)
    gains[g] = vec_sigmoid (4 * logit[g]);
}

/* A centred voice has no side. So what the side predicts of the mid is other
 * sound, and may be taken out first. */
INLINE Complex
voice_of (Stereo x, Covariance slow, const Vec *gains)
{
  Covariance unit = geometry_of (slow).unit;
  Complex slope =
      complex_scale ((Complex){ unit.left - unit.right, -2 * unit.cross.im },
          gains[GAIN_SPILL] / (1.01f - 2 * unit.cross.re));

  return complex_scale (complex_sub (complex_add (x.left, x.right),
                            complex_mul (slope, complex_sub (x.left, x.right))),
      gains[GAIN_VOICE] * 0.5f);
}

static void
run (void *state, UpmixSplit *split)
{
  Neural *self = state;
  Analysis *analysis = &self->analysis;

  KERNEL (analysis_run) (analysis, split);
  KERNEL (network_run)
  (self->network, analysis->features, split->stream->hop_time,
      split->wants_voice ? GAINS : GAIN_VOICE);

  for (size_t k = 0, v = 0; k < split->stft->bins; k += LANES, v++) {
    const Candidates *c = &analysis->candidates[v];
    Stereo x = stereo_load (split->input, k), across;
    Vec features[BIN_FEATURES - 1], gains[GAINS];

    analysis_bin_features (analysis, k, x, features);
    decide (self, v, features, gains, 0, GAIN_VOICE);
    across = stereo_add (stereo_scale (c->fast_residue, gains[GAIN_FAST]),
        stereo_scale (c->slow_residue, gains[GAIN_SLOW]));
    stereo_store (split->ambience, k,
        stereo_add (stereo_scale (x, c->doubt * gains[GAIN_MIX]),
            stereo_scale (across, c->doubt * (1 - gains[GAIN_MIX]))));
    if (!split->settings->geometric_center)
      complex_store (split->center, k,
          complex_scale (complex_load (split->center, k),
              1 - c->doubt * gains[GAIN_NOT_CENTER]));
    if (split->wants_voice) {
      decide (self, v, features, gains, GAIN_VOICE, GAINS);
      complex_store (
          split->voice, k, voice_of (x, analysis->memory->bins[v].slow, gains));
    }
  }
}

const UpmixMethodClass KERNEL (neural) = { create, run, .own_voice = true };
