/* Our own method: a small network steers the geometry.
 *
 * Geometry offers candidates for each part, and the network finds the gain g
 * that each bin gives each candidate. It works on bands, and so gives not g
 * itself but coefficients w for a bin's own features f, with g = sigmoid (4 w .
 * f). With n the candidates' network_share:
 *
 *   ambience = n (g_input x + (1 - g_input) (g_fast fast + g_slow slow))
 *   centre = (1 - n g_not_center) times the geometric centre
 *   voice = g_voice (L + R - g_cancel b (L - R)) / 2
 *
 * A centred voice is not in L - R. So b (L - R), the part of L + R that can be
 * predicted from it, is other sound, and may be cancelled.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "nn/network.h"
#include "split/neural/features.h"

typedef struct {
  Features features;
  UpmixNetwork network;
} Neural;

static void *
create (const UpmixSplit *split, UpmixArena *arena)
{
  Neural *self = upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY, sizeof *self);

  if (self) {
    features_init (&self->features, split, arena);
    upmix_network_init (
        &self->network, &upmix_neural_model, arena, split->stream->hop_time);
  }
  return self;
}

/* No CONV reads beyond the ends of the first and last layers, so their channels
 * are plain rows. */
INLINE Row *
rows_of (const Neural *self, int layer)
{
  return (Row *) self->network.nodes[layer].out.data;
}

/* The coefficients of a bin are those of the bands that overlap it,
 * interpolated by the bands' weights. */
INLINE void
find_gains (const Bands *bands, const Row *coefficients, size_t k,
    const Vec *features, Vec *gains, int count)
{
  int vector = (int) (k / LANES);

  FOR_UNROLLED (int g = 0; g < count; g++)
    gains[g] = vec_splat (0);
  for (int b = bands->bands[vector].first; b < bands->bands[vector].end; b++) {
    Vec weight = bands_weight (bands, b, vector);

    FOR_UNROLLED (int g = 0; g < count; g++) {
      const Row *w = coefficients + g * BIN_FEATURES;
      Vec sum = vec_splat (w[BIN_FEATURES - 1].band[b]);

      FOR_UNROLLED (int i = 0; i < BIN_FEATURES - 1; i++)
        sum += w[i].band[b] * features[i];
      gains[g] += weight * sum;
    }
  }
  FOR_UNROLLED (int g = 0; g < count; g++)
    gains[g] = vec_sigmoid (4 * gains[g]);
}

INLINE Stereo
ambience_of (Stereo x, const Candidates *c, const Vec gains[AMBIENCE_GAINS])
{
  Stereo residual =
      stereo_add (stereo_scale (c->fast_residual, gains[GAIN_FAST_RESIDUAL]),
          stereo_scale (c->slow_residual, gains[GAIN_SLOW_RESIDUAL]));

  return stereo_add (stereo_scale (x, c->network_share * gains[GAIN_INPUT]),
      stereo_scale (residual, c->network_share * (1 - gains[GAIN_INPUT])));
}

INLINE Complex
voice_of (
    const Features *features, size_t k, Stereo x, const Vec gains[VOICE_GAINS])
{
  Complex other = mid_predicted_from_side (features, k, x, gains[GAIN_CANCEL]);

  return complex_scale (complex_sub (complex_add (x.left, x.right), other),
      gains[GAIN_VOICE] * 0.5f);
}

static void
run (void *state, UpmixSplit *split)
{
  Neural *self = state;
  Features *features = &self->features;
  const Row *for_ambience = rows_of (self, LAYER_AMBIENCE_GAINS);
  const Row *for_voice = rows_of (self, LAYER_VOICE_GAINS);

  features_of_bands (features, split, rows_of (self, LAYER_FEATURES));
  CALL_OWN_KERNEL (run_network, &self->network,
      split->wants_voice ? LAYER_VOICE_GAINS : LAYER_AMBIENCE_GAINS);

  for (size_t k = 0; k < split->stft->bins; k += LANES) {
    const Candidates *c = &features->candidates[k / LANES];
    Stereo x = stereo_load (split->input, k);
    Vec f[BIN_FEATURES - 1], gains[AMBIENCE_GAINS], voice_gains[VOICE_GAINS];

    features_of_bins (features, k, x, f);
    find_gains (&features->bands, for_ambience, k, f, gains, AMBIENCE_GAINS);
    stereo_store (split->ambience, k, ambience_of (x, c, gains));
    if (!split->settings->geometric_center)
      complex_store (split->center, k,
          complex_scale (complex_load (split->center, k),
              1 - c->network_share * gains[GAIN_NOT_CENTER]));
    if (split->wants_voice) {
      find_gains (&features->bands, for_voice, k, f, voice_gains, VOICE_GAINS);
      complex_store (split->voice, k, voice_of (features, k, x, voice_gains));
    }
  }
}

const UpmixMethodClass KERNEL (neural) = { create, run, .own_voice = true };
