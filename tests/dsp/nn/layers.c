/* Each build of each layer against its definition in model.h, in a model whose
 * sizes leave a remainder in every loop.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"
#include "nn/network.h"
#include "split/mlp/model.h"
#include "split/neural/ambience/model.h"
#include "split/neural/voice/model.h"

#include <stdlib.h>

#define POSITIONS 64
#define HOP_TIME 0.01
#define MOST_CHANNELS 256

/* The ranges are such that a few values are clipped. */
static const UpmixLayer layers[] = {
  { UPMIX_LAYER_INPUT, { 0 }, 5, .range = 2.5f },
  { UPMIX_LAYER_CONV, { 0 }, 16, UPMIX_RELU, .taps = 3, .range = 2 },
  { UPMIX_LAYER_CONV, { 0, 1 }, 15, .taps = 5, .range = 2 },
  { UPMIX_LAYER_CONV, { 2 }, 2 }, { UPMIX_LAYER_RESHAPE, { 3 }, 2 * POSITIONS },
  { UPMIX_LAYER_MEAN, { 2 } }, /* 5 */
  { UPMIX_LAYER_DENSE, { 4, 5 }, 3 * POSITIONS, UPMIX_RELU },
  { UPMIX_LAYER_RESHAPE, { 6 }, 3, .range = 2 },
  { UPMIX_LAYER_DENSE, { 6 }, 16, UPMIX_NORMALIZED_RELU },
  { UPMIX_LAYER_DENSE, { 5, 4, 6 }, 16 },
  { UPMIX_LAYER_MIN_GRU, { 8, 9 }, .slow = true }, /* 10 */
  { UPMIX_LAYER_CONV, { 7 }, 16 },
  { UPMIX_LAYER_ADD, { 11, 10, 1 }, 0, UPMIX_RELU },
  { UPMIX_LAYER_MIN_GRU, { 11, 12 }, .range = 1 },
  { UPMIX_LAYER_CONV, { 13 }, 1, .taps = 3 },
  { UPMIX_LAYER_RESHAPE, { 13 }, 64, .range = 1 }, /* 15 */
  { UPMIX_LAYER_CONV, { 15 }, 8, .taps = 3 },
  { UPMIX_LAYER_RESHAPE, { 16 }, 2 }, { UPMIX_LAYER_WEIGH, { 3, 16 } },
  { UPMIX_LAYER_CONV, { 0 }, 12, UPMIX_RELU, .range = 3 },
  { UPMIX_LAYER_CONV, { 19 }, 4, .skips_zeros = true }, /* 20 */
  { UPMIX_LAYER_RESHAPE, { 19 }, 24, .range = 3 },
  { UPMIX_LAYER_CONV, { 21 }, 7, UPMIX_RELU },
  { UPMIX_LAYER_DENSE, { 10 }, 112 }, { UPMIX_LAYER_ADD, { 12, 1 } },
  { UPMIX_LAYER_WEIGH, { 3, 20 } }, /* 25 */
};
/* Row 10 and this one, which reads only that, are slow. */
#define ALSO_SLOW 23
/* Half of this row's channels are always 0. */
#define SPARSE 19

static int
rounded_at (const UpmixTensor *tensor, int channel, int position)
{
  int half = (tensor->channels + 1) / 2;

  if (position < 0 || position >= tensor->positions)
    return 0;
  return tensor->pairs[2 * (channel % half * tensor->stride + position)
      + channel / half];
}

/* A single position stands for all. */
static double
at (const UpmixTensor *tensor, int channel, int position)
{
  if (!tensor->data)
    return rounded_at (tensor, channel, position) / (double) tensor->steps;
  return tensor
      ->data[channel * tensor->positions + position % tensor->positions];
}

static double
conv_sum (const UpmixNode *node, int out, int p)
{
  int reach = node->layer->taps / 2, half = (node->out.channels + 1) / 2;
  const int16_t *w =
      node->weights + out % half * 4 * node->term_count + out / half * 2;
  int64_t sum = 0;

  for (int tap = -reach; tap <= reach; tap++) {
    for (int i = 0; i < node->inputs; i++) {
      int rows = (node->in[i]->channels + 1) / 2;

      for (int c = 0; c < node->in[i]->channels; c++)
        sum +=
            w[4 * (c % rows) + c / rows] * rounded_at (node->in[i], c, p + tap);
      w += 4 * rows;
    }
  }
  return (double) sum;
}

static double
dense_sum (const UpmixNode *node, int out)
{
  const int16_t *w = node->weights + out / 2;
  double largest = 1e-20, sum = 0;

  for (int i = 0; i < node->inputs; i++)
    for (int c = 0; c < node->in[i]->channels; c++)
      if (fabs (at (node->in[i], c, 0)) > largest)
        largest = fabs (at (node->in[i], c, 0));
  for (int i = 0; i < node->inputs; i++) {
    for (int c = 0; c < node->in[i]->channels; c++) {
      int low = *w & 255, weight[] = { low - 128, (*w - low) / 256 };

      sum += round (at (node->in[i], c, 0) * 32767 / largest) * weight[out % 2];
      w += (node->out.channels + 63) / 64 * 32;
    }
  }
  return sum * largest / 32767;
}

static double
weighted_sum (const UpmixNode *node, int out, int p)
{
  bool dense = node->layer->type == UPMIX_LAYER_DENSE;

  return node->bias[out]
      + node->scales[out]
      * (dense ? dense_sum (node, out) : conv_sum (node, out, p));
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

/* `state` is what this function gave when the layer last ran, so many frames
 * ago. */
static double
define (const UpmixNode *node, int c, int p, double state, int frames)
{
  const UpmixTensor *in = node->in[0];
  double sum = 0, least = 1 - exp (-HOP_TIME / 0.1), gate;

  switch (node->layer->type) {
    case UPMIX_LAYER_MIN_GRU:
      gate = 1 / (1 + exp (-at (in, c, p) - log (frames * HOP_TIME / 0.02)));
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
check_layer (const UpmixNode *node, float *before, int frames)
{
  const UpmixTensor *out = &node->out;
  double energy = 0, range = node->layer->range;

  for (int c = 0; c < out->channels; c++) {
    for (int p = 0; p < out->positions; p++, before++) {
      if (node->layer->type == UPMIX_LAYER_INPUT)
        *before = (float) at (out, c, p);
      else if (frames > 0)
        *before = activate (node, define (node, c, p, *before, frames));
      if (out->data)
        EXPECT_NEAR (at (out, c, p), *before, 1e-4);
      if (range > 0)
        EXPECT_NEAR (rounded_at (out, c, p),
            fmin (fmax (*before * 32767 / range, -32768), 32767), 0.6);
      energy += *before * *before;
    }
  }
  EXPECT_ABOVE (energy, 0.01);
}

static UpmixWeights
weights_taken_by (const UpmixModel *model)
{
  UpmixModel shapes = *model;
  UpmixArena arena = { 0 };
  UpmixNetwork network;

  shapes.weights = NULL;
  upmix_network_init (&network, &shapes, &arena, HOP_TIME);
  upmix_arena_free (&arena);
  return (UpmixWeights){ .float_count = network.floats_used,
    .short_count = network.shorts_used };
}

/* As large as they may be, with scales that keep the outputs near 1. */
static void
make_up_conv (const UpmixNode *node, int16_t *w, float *scales, uint64_t *seed)
{
  int half = (node->out.channels + 1) / 2, largest = 32767 / node->term_count;

  for (int c = 0; c < node->out.channels; c++)
    scales[c] =
        2 / (32767 * (float) largest * sqrtf ((float) node->term_count));
  for (int row = 0; row < half * upmix_layer_taps (node->layer); row++) {
    for (int i = 0; i < node->inputs; i++) {
      int channels = node->in[i]->channels;

      /* No channel is the second of an odd count's last pair. */
      for (int j = 0; j < (channels + 1) / 2 * 4; j++)
        *w++ = (int16_t) (j / 4 * 2 + j % 2 < channels
                ? largest * sin (10 * random_normal (seed))
                : 0);
    }
  }
}

/* Any number is two weights, and those at the ends of the range are among them.
 */
static void
make_up_dense (const UpmixNode *node, int16_t *w, float *scales, uint64_t *seed)
{
  int count = 0;

  for (int i = 0; i < node->inputs; i++)
    count += node->in[i]->channels * upmix_padded_outputs (node->layer) / 2;
  for (int i = 0; i < count; i++)
    w[i] = (int16_t) floor (32767.99 * sin (10 * random_normal (seed)));
  for (int c = 0; c < node->out.channels; c++)
    scales[c] = 0.001f;
}

static void
make_up_weights (const UpmixNetwork *network)
{
  uint64_t seed = 3;

  for (int row = 0; row < network->count; row++) {
    const UpmixNode *node = &network->nodes[row];
    float *scales = (float *) node->scales, *bias = (float *) node->bias;

    if (node->layer->type == UPMIX_LAYER_CONV)
      make_up_conv (node, (int16_t *) node->weights, scales, &seed);
    else if (node->layer->type == UPMIX_LAYER_DENSE)
      make_up_dense (node, (int16_t *) node->weights, scales, &seed);
    for (int c = 0; c < node->out.channels && scales; c++) {
      scales[c] *= 1 + 0.2f * random_normal (&seed);
      bias[c] = row == SPARSE && c % 2 ? -100 : 0.15f * random_normal (&seed);
    }
  }
}

TEST (every_layer_follows_its_definition)
{
  static const int slow_frames[] = { 1, 0, 0, 3 };
  UpmixModel model = { layers, COUNT (layers), POSITIONS,
    .usual_hop_time = 0.02, .longest_memory = 0.1 };
  UpmixWeights weights = weights_taken_by (&model);

  weights.floats = sound_new (weights.float_count, 1).samples;
  weights.shorts = (int16_t *) sound_new (weights.short_count / 2, 1).samples;
  model.weights = &weights;
  FOR_BUILDS (cpu) {
    Sound outputs = sound_new (COUNT (layers), MOST_CHANNELS * POSITIONS);
    UpmixArena arena = { 0 };
    UpmixNetwork network;
    uint64_t seed = 2;

    upmix_network_init (&network, &model, &arena, HOP_TIME);
    make_up_weights (&network);
    for (int frame = 0; frame < COUNT (slow_frames); frame++) {
      float *in = upmix_network_input (&network);

      for (int i = 0; i < layers[0].channels * POSITIONS; i++)
        in[i] = random_normal (&seed);
      CALL_KERNEL (cpu, run_network, &network, slow_frames[frame]);
      for (int row = 0; row < model.count; row++) {
        test_case ("build %d, frame %d, row %d", cpu, frame, row);
        check_layer (&network.nodes[row], &AT (outputs, row, 0),
            layers[row].slow || row == ALSO_SLOW ? slow_frames[frame] : 1);
      }
    }
    upmix_arena_free (&arena);
  }
}

static const UpmixModel *const shipped[] = { &upmix_voice_model,
  &upmix_ambience_model, &upmix_mlp_model };

TEST (the_shipped_weights_are_as_many_as_their_tables_take)
{
  for (int i = 0; i < COUNT (shipped); i++) {
    UpmixWeights taken = weights_taken_by (shipped[i]);

    EXPECT_NEAR (taken.float_count, shipped[i]->weights->float_count, 0);
    EXPECT_NEAR (taken.short_count, shipped[i]->weights->short_count, 0);
  }
}

TEST (no_sum_of_the_shipped_weights_can_overflow)
{
  for (int i = 0; i < COUNT (shipped); i++) {
    UpmixArena arena = { 0 };
    UpmixNetwork network;

    upmix_network_init (&network, shipped[i], &arena, HOP_TIME);
    for (int row = 0; row < network.count; row++) {
      const UpmixNode *node = &network.nodes[row];
      int terms = node->term_count;

      for (int o = 0; o < upmix_padded_outputs (node->layer) && terms; o++) {
        const int16_t *w = node->weights + o / 2 * 4 * terms + o % 2 * 2;
        double sum = 0;

        for (int t = 0; t < terms; t++)
          sum += abs (w[4 * t]) + abs (w[4 * t + 1]);
        EXPECT_BELOW (sum * 32768, 0x1p31);
      }
    }
    upmix_arena_free (&arena);
  }
}
