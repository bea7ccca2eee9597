/* Each build of each layer against its definition in model.h, in a model whose
 * sizes leave a remainder in every loop.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"
#include "nn/network.h"
#include "split/mlp/model.h"
#include "split/neural/model.h"

#define POSITIONS 64
#define HOP_TIME 0.01
#define MOST_CHANNELS 256

static const UpmixLayer layers[] = {
  { UPMIX_LAYER_INPUT, { 0 }, 5 },
  { UPMIX_LAYER_CONV, { 0 }, 16, UPMIX_RELU, .taps = 3 },
  { UPMIX_LAYER_CONV, { 0, 1 }, 15, .taps = 5 },
  { UPMIX_LAYER_CONV, { 2 }, 2 },
  { UPMIX_LAYER_FLATTEN, { 3 } },
  { UPMIX_LAYER_MEAN, { 2 } }, /* 5 */
  { UPMIX_LAYER_DENSE, { 4, 5 }, 3 * POSITIONS, UPMIX_RELU },
  { UPMIX_LAYER_UNFLATTEN, { 6 } },
  { UPMIX_LAYER_DENSE, { 6 }, 16 },
  { UPMIX_LAYER_DENSE, { 5, 4, 6 }, 16 },
  { UPMIX_LAYER_MIN_GRU, { 8, 9 } }, /* 10 */
  { UPMIX_LAYER_CONV, { 7 }, 16 },
  { UPMIX_LAYER_ADD, { 11, 10, 1 }, 0, UPMIX_RELU },
  { UPMIX_LAYER_MIN_GRU, { 11, 12 } },
  { UPMIX_LAYER_CONV, { 13 }, 1, .taps = 3 },
};

/* Beyond the ends are zeros, and a single position stands for all. */
static double
at (const UpmixTensor *tensor, int channel, int position)
{
  if (position < 0 || position >= POSITIONS)
    return 0;
  return tensor->data[channel * tensor->stride + position % tensor->positions];
}

static double
weighted_sum (const UpmixNode *node, const float *weights, int out, int p)
{
  int reach = node->layer->taps / 2, outputs = node->layer->channels;
  double sum = 0;
  size_t count = 0;

  for (int tap = -reach; tap <= reach; tap++)
    for (int i = 0; i < node->inputs; i++)
      for (int c = 0; c < node->in[i]->channels; c++, count += outputs)
        sum += weights[count + out] * at (node->in[i], c, p + tap);
  return sum + weights[(count + 15) / 16 * 16 + out];
}

/* `state` is what this function gave for the frame before. */
static double
define (const UpmixNode *node, int c, int p, double state)
{
  const UpmixTensor *in = node->in[0];
  double sum = 0, least = 1 - exp (-HOP_TIME / 0.1), gate;

  switch (node->layer->type) {
    case UPMIX_LAYER_MIN_GRU:
      gate = 1 / (1 + exp (-at (in, c, p) - log (HOP_TIME / 0.02)));
      gate = least + (1 - least) * gate;
      return state + gate * (at (node->in[1], c, p) - state);
    case UPMIX_LAYER_ADD:
      for (int i = 0; i < node->inputs; i++)
        sum += at (node->in[i], c, p);
      return sum;
    case UPMIX_LAYER_MEAN:
      for (int q = 0; q < POSITIONS; q++)
        sum += at (in, c, q);
      return sum / POSITIONS;
    case UPMIX_LAYER_FLATTEN:
      return at (in, c / POSITIONS, c % POSITIONS);
    case UPMIX_LAYER_UNFLATTEN:
      return at (in, c * POSITIONS + p, 0);
    default:
      return weighted_sum (node, node->weights, c, p);
  }
}

static void
check_layer (const UpmixNode *node, float *before)
{
  double energy = 0;

  for (int c = 0; c < node->out.channels; c++) {
    for (int p = 0; p < node->out.positions; p++, before++) {
      double x = define (node, c, p, *before);

      *before = node->layer->activation == UPMIX_RELU ? fmax (x, 0) : x;
      EXPECT_NEAR (at (&node->out, c, p), *before, 1e-4);
      energy += *before * *before;
    }
  }
  EXPECT_ABOVE (energy, 0.01);
}

static size_t
weights_taken_by (UpmixModel model)
{
  UpmixArena arena = { 0 };
  UpmixNetwork network;

  model.weight_count = 0;
  upmix_network_init (&network, &model, &arena, HOP_TIME);
  upmix_arena_free (&arena);
  return network.weights_used;
}

TEST (every_layer_follows_its_definition)
{
  UpmixModel model = { layers, COUNT (layers), POSITIONS,
    .usual_hop_time = 0.02, .longest_memory = 0.1 };

  model.weight_count = weights_taken_by (model);
  model.weights = sound_noise (model.weight_count, 1, 0.15, 1).samples;
  FOR_BUILDS (cpu) {
    Sound outputs = sound_new (COUNT (layers), MOST_CHANNELS * POSITIONS);
    UpmixArena arena = { 0 };
    UpmixNetwork network;
    uint64_t seed = 2;

    upmix_network_init (&network, &model, &arena, HOP_TIME);
    for (int frame = 0; frame < 3; frame++) {
      const UpmixTensor *in = &network.nodes[0].out;

      for (int c = 0; c < in->channels; c++)
        for (int p = 0; p < POSITIONS; p++)
          in->data[c * in->stride + p] = random_normal (&seed);
      CALL_KERNEL (cpu, run_network, &network, model.count - 1);
      for (int row = 1; row < model.count; row++) {
        test_case ("build %d, frame %d, row %d", cpu, frame, row);
        check_layer (&network.nodes[row], &AT (outputs, row, 0));
      }
    }
    upmix_arena_free (&arena);
  }
}

TEST (the_shipped_weights_are_as_many_as_their_tables_take)
{
  const UpmixModel *models[] = { &upmix_neural_model, &upmix_mlp_model };

  for (int i = 0; i < COUNT (models); i++)
    EXPECT_NEAR (weights_taken_by (*models[i]), models[i]->weight_count, 0);
}
