/* Ibrahim and Allam, "Primary-Ambient Source Separation for Upmixing to
 * Surround Sound Systems": a perceptron gives each bin's probability of being
 * primary, from its raw values in five frames.
 *
 * Theirs has two frames of context on each side. Here all four lie in the past,
 * which costs no delay.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/rule.h"
#include "split/neural/weights.h"
#include "base/units.h"

typedef struct {
  Covariance *means;
  Stereo (*history)[MLP_CONTEXT - 1]; /* newest first */
} Mlp;

static void *
create (const UpmixSplit *split, UpmixArena *arena)
{
  Mlp *self = upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY, sizeof (Mlp));

  if (self)
    *self = (Mlp){ rule_create (split, arena),
      upmix_arena_alloc (arena, UPMIX_UNTIL_END,
          split->stft->bins / LANES * sizeof *self->history) };
  return self;
}

INLINE void
run_layer (const float *weight, const float *bias, const Vec *in, int inputs,
    Vec *out, int outputs, float least)
{
  Vec sum[15];

  FOR_UNROLLED (int o = 0; o < outputs; o++)
    sum[o] = vec_splat (bias[o]);
  for (int i = 0; i < inputs; i++)
    FOR_UNROLLED (int o = 0; o < outputs; o++)
      sum[o] += weight[i * outputs + o] * in[i];
  FOR_UNROLLED (int o = 0; o < outputs; o++)
    out[o] = vec_max (sum[o], vec_splat (least));
}

#define RUN_LAYER(name, in, out, least) \
  run_layer (upmix_mlp_weights.name.weight, upmix_mlp_weights.name.bias, in, \
      UPMIX_COUNT (in), out, UPMIX_COUNT (out), least)

INLINE Estimate
estimate (const Bin *bin)
{
  Stereo *history = ((const Mlp *) bin->context)->history[bin->index / LANES];
  Vec in[4 * MLP_CONTEXT], first[15], second[10], third[2], last[1];
  Vec power = { 0 }, scale;

  memcpy (in, &bin->x, sizeof (Stereo));
  memcpy (in + 4, history, (MLP_CONTEXT - 1) * sizeof (Stereo));
  memcpy (history, in, (MLP_CONTEXT - 1) * sizeof (Stereo));
  /* Without this the result would depend on the level. */
  for (size_t i = 0; i < UPMIX_COUNT (in); i++)
    power += in[i] * in[i];
  scale = 1 / vec_sqrt (power * (1.0f / (4 * MLP_CONTEXT)) + TINY_POWER);
  for (size_t i = 0; i < UPMIX_COUNT (in); i++)
    in[i] *= scale;

  RUN_LAYER (first, in, first, 0);
  RUN_LAYER (second, first, second, 0);
  RUN_LAYER (third, second, third, 0);
  RUN_LAYER (last, third, last, -INFINITY);
  return estimate_from_primary (
      bin->x, stereo_scale (bin->x, vec_sigmoid (last[0])));
}

static void
run (void *state, UpmixSplit *split)
{
  Mlp *self = state;

  rule_observe (self->means, split);
  rule_apply (self->means, split, estimate, self);
}

const UpmixMethodClass KERNEL (mlp) = { create, run };
