/* Ibrahim and Allam, "Primary-Ambient Source Separation for Upmixing to
 * Surround Sound Systems": a perceptron gives each bin's probability of being
 * primary, from its raw values in five frames.
 *
 * Theirs has two frames of context on each side. Here all four lie in the past,
 * which costs no delay.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "nn/network.h"
#include "split/mlp/features.h"
#include "split/rule.h"

typedef struct {
  Covariance *means; /* only for the centre */
  MlpHistory *history; /* by vector of bins */
  UpmixNetwork network;
  float *logit; /* by bin, and on to the end of the last block of MLP_BINS */
} Mlp;

static void *
create (const UpmixSplit *split, UpmixArena *arena)
{
  Mlp *self = upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY, sizeof *self);
  size_t bins = split->stft->bins;

  if (self) {
    self->means = rule_create (split, arena);
    self->history = upmix_arena_alloc (
        arena, UPMIX_UNTIL_END, bins / LANES * sizeof *self->history);
    upmix_network_init (
        &self->network, &upmix_mlp_model, arena, split->stream->hop_time);
    self->logit =
        upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, bins + MLP_BINS);
  }
  return self;
}

static void
classify_block (Mlp *self, const UpmixSplit *split, size_t first)
{
  size_t count = upmix_min_size (MLP_BINS, split->stft->bins - first);
  float *in = upmix_network_input (&self->network);

  for (size_t p = 0; p < count; p += LANES) {
    Vec features[MLP_FEATURES];

    mlp_features (&self->history[(first + p) / LANES],
        stereo_load (split->input, first + p), features);
    FOR_UNROLLED (int i = 0; i < MLP_FEATURES; i++)
      vec_store (in + i * MLP_BINS + p, features[i]);
  }
  CALL_OWN_KERNEL (run_network, &self->network, 1);
  memcpy (self->logit + first, upmix_network_output (&self->network),
      MLP_BINS * sizeof (float));
}

INLINE Estimate
estimate (const Bin *bin)
{
  const float *logit = bin->context;
  Vec probability = vec_sigmoid (vec_load (logit + bin->index));

  return estimate_from_primary (bin->x, stereo_scale (bin->x, probability));
}

static void
run (void *state, UpmixSplit *split)
{
  Mlp *self = state;

  for (size_t k = 0; k < split->stft->bins; k += MLP_BINS)
    classify_block (self, split, k);
  rule_observe (self->means, split);
  rule_apply (self->means, split, estimate, self->logit);
}

const UpmixMethodClass KERNEL (mlp) = { create, run };
