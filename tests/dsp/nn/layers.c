/* Each build of each layer against its definition in model.h, in a model whose
 * sizes leave a remainder in every loop.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"
#include "nn/network.h"
#include "split/mlp/model.h"
#include "split/neural/ambience/model.h"
#include "split/neural/voice/model.h"

#define POSITIONS 64
#define HOP_TIME 0.01
#define MOST_CHANNELS 256

static const UpmixLayer layers[] = {
  { UPMIX_LAYER_INPUT, { 0 }, 5 },
  { UPMIX_LAYER_CONV, { 0 }, 16, UPMIX_RELU, .taps = 3 },
  { UPMIX_LAYER_CONV, { 0, 1 }, 15, .taps = 5 },
  { UPMIX_LAYER_CONV, { 2 }, 2 },
  { UPMIX_LAYER_RESHAPE, { 3 }, 2 * POSITIONS },
  { UPMIX_LAYER_MEAN, { 2 } }, /* 5 */
  { UPMIX_LAYER_DENSE, { 4, 5 }, 3 * POSITIONS, UPMIX_RELU },
  { UPMIX_LAYER_RESHAPE, { 6 }, 3 },
  { UPMIX_LAYER_DENSE, { 6 }, 16, UPMIX_NORMALIZED_RELU },
  { UPMIX_LAYER_DENSE, { 5, 4, 6 }, 16 },
  { UPMIX_LAYER_MIN_GRU, { 8, 9 } }, /* 10 */
  { UPMIX_LAYER_CONV, { 7 }, 16 },
  { UPMIX_LAYER_ADD, { 11, 10, 1 }, 0, UPMIX_RELU },
  { UPMIX_LAYER_MIN_GRU, { 11, 12 } },
  { UPMIX_LAYER_CONV, { 13 }, 1, .taps = 3 },
  { UPMIX_LAYER_RESHAPE, { 13 }, 64 }, /* 15 */
  { UPMIX_LAYER_CONV, { 15 }, 8, .taps = 3 },
  { UPMIX_LAYER_RESHAPE, { 16 }, 2 },
  { UPMIX_LAYER_WEIGH, { 3, 16 } },
};

/* Beyond the ends are zeros, and a single position stands for all. */
static double
at (const UpmixTensor *tensor, int channel, int position)
{
  if (position < 0 || (position >= tensor->positions && tensor->positions > 1))
    return 0;
  return tensor->data[channel * tensor->stride + position % tensor->positions];
}

static double
weighted_sum (const UpmixNode *node, int out, int p)
{
  int reach = node->layer->taps / 2, outputs = node->layer->channels;
  const float *floats = node->weights;
  double sum = 0;
  size_t count = 0;

  for (int tap = -reach; tap <= reach; tap++)
    for (int i = 0; i < node->inputs; i++)
      for (int c = 0; c < node->in[i]->channels; c++, count += outputs)
        sum += at (node->in[i], c, p + tap)
            * (node->bytes ? floats[out] * (float) node->bytes[count + out]
                           : floats[count + out]);
  return sum
      + floats[(node->bytes ? (size_t) outputs : (count + 15) / 16 * 16) + out];
}

static double
activate (const UpmixNode *node, double x)
{
  double mean = 0;

  if (node->layer->activation != UPMIX_NORMALIZED_RELU)
    return node->layer->activation == UPMIX_RELU ? fmax (x, 0) : x;
  for (int c = 0; c < node->out.channels; c++)
    mean += pow (weighted_sum (node, c, 0), 2) / node->out.channels;
  return fmax (x, 0) / sqrt (mean + 0.001);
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
    case UPMIX_LAYER_RESHAPE:
      p += c * node->out.positions;
      return at (in, p / in->positions, p % in->positions);
    case UPMIX_LAYER_WEIGH:
      for (int i = 0; i < in->channels; i++)
        sum += at (in, i, p)
            * at (
                node->in[1], c * in->channels + i, p % node->in[1]->positions);
      return sum;
    default:
      return weighted_sum (node, c, p);
  }
}

static void
check_layer (const UpmixNode *node, float *before)
{
  double energy = 0;

  for (int c = 0; c < node->out.channels; c++) {
    for (int p = 0; p < node->out.positions; p++, before++) {
      *before = activate (node, define (node, c, p, *before));
      EXPECT_NEAR (at (&node->out, c, p), *before, 1e-4);
      energy += *before * *before;
    }
  }
  EXPECT_ABOVE (energy, 0.01);
}

/* What a table takes, if its DENSE layers are in bytes or not. */
static UpmixWeights
weights_taken_by (const UpmixModel *model, bool in_bytes)
{
  UpmixModel shapes = *model;
  UpmixWeights taken = { NULL };
  UpmixArena arena = { 0 };
  UpmixNetwork network;

  shapes.weights = NULL;
  upmix_network_init (&network, &shapes, &arena, HOP_TIME);
  taken.float_count = network.floats_used;
  for (int row = 0; row < model->count && in_bytes; row++) {
    const UpmixNode *node = &network.nodes[row];

    if (node->layer->type == UPMIX_LAYER_DENSE) {
      taken.float_count += node->out.channels;
      for (int i = 0; i < node->inputs; i++)
        taken.byte_count += (size_t) node->in[i]->channels * node->out.channels;
    }
  }
  taken.float_count -= taken.byte_count;
  upmix_arena_free (&arena);
  return taken;
}

static void
check_layers (bool in_bytes)
{
  static int8_t bytes[1 << 16];
  UpmixModel model = { layers, COUNT (layers), POSITIONS,
    .usual_hop_time = 0.02, .longest_memory = 0.1 };
  UpmixWeights weights = weights_taken_by (&model, in_bytes);
  uint64_t byte_seed = 3;

  /* Small, so that sums stay near 1, but for a few at the ends of the range. */
  for (int i = 0; i < COUNT (bytes); i++)
    bytes[i] = (int8_t) (i % 9973 < 2 ? 127 - 255 * (i % 9973)
                                      : random_normal (&byte_seed));
  weights.bytes = bytes;
  weights.floats = sound_noise (weights.float_count, 1, 0.15, 1).samples;
  model.weights = &weights;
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
      CALL_KERNEL (cpu, run_network, &network);
      for (int row = 1; row < model.count; row++) {
        test_case ("build %d, frame %d, row %d", cpu, frame, row);
        check_layer (&network.nodes[row], &AT (outputs, row, 0));
      }
    }
    upmix_arena_free (&arena);
  }
}

TEST (every_layer_follows_its_definition) { check_layers (false); }

TEST (every_layer_follows_its_definition_with_weights_in_bytes)
{
  check_layers (true);
}

TEST (the_shipped_weights_are_as_many_as_their_tables_take)
{
  const UpmixModel *models[] = { &upmix_voice_model, &upmix_ambience_model,
    &upmix_mlp_model };

  for (int i = 0; i < COUNT (models); i++) {
    const UpmixWeights *shipped = models[i]->weights;
    UpmixWeights taken = weights_taken_by (models[i], shipped->byte_count > 0);

    EXPECT_NEAR (taken.float_count, shipped->float_count, 0);
    EXPECT_NEAR (taken.byte_count, shipped->byte_count, 0);
  }
}
