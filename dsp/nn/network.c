/* Sets up a model's table for running: its shapes, memory and weights.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "nn/network.h"

#include "base/units.h"

#include <assert.h>

/* All but the data and the stride. */
static UpmixTensor
shape_of (const UpmixNode *node, int positions)
{
  const UpmixTensor *in = node->in[0];

  switch (node->layer->type) {
    case UPMIX_LAYER_INPUT:
      return (UpmixTensor){ NULL, node->layer->channels, positions };
    case UPMIX_LAYER_CONV:
      return (UpmixTensor){ NULL, node->layer->channels, in->positions };
    case UPMIX_LAYER_DENSE:
      return (UpmixTensor){ NULL, node->layer->channels, 1 };
    case UPMIX_LAYER_MEAN:
      return (UpmixTensor){ NULL, in->channels, 1 };
    case UPMIX_LAYER_RESHAPE:
      return (UpmixTensor){ NULL, node->layer->channels,
        in->channels * in->positions / node->layer->channels };
    case UPMIX_LAYER_WEIGH:
      return (UpmixTensor){ NULL, node->in[1]->channels / in->channels,
        in->positions };
    default:
      return (UpmixTensor){ NULL, in->channels, in->positions };
  }
}

static bool
is_read_beyond_ends (const UpmixModel *model, int row)
{
  for (const UpmixLayer *layer = model->layers;
       layer < model->layers + model->count; layer++)
    for (int i = 0; i < upmix_layer_inputs (layer); i++)
      if (layer->inputs[i] == row && layer->taps > 1)
        return true;
  return false;
}

/* The zeros after one channel are also those before the next. */
static void
allocate_output (UpmixNode *node, bool padded, UpmixArena *arena)
{
  UpmixTensor *out = &node->out;
  int padding = padded ? UPMIX_MAX_LANES : 0;
  bool is_state = node->layer->type == UPMIX_LAYER_MIN_GRU;
  float *room;

  out->stride = out->positions + padding;
  room = upmix_arena_floats (arena,
      is_state ? UPMIX_UNTIL_END : UPMIX_UNTIL_DESTROY,
      padding + out->channels * out->stride);
  out->data = room ? room + padding : NULL;
}

/* Gives out the next `count` floats, or NULL if there are too few. */
static const float *
take_floats (UpmixNetwork *network, const UpmixWeights *weights, size_t count)
{
  size_t first = network->floats_used;

  network->floats_used +=
      (count + UPMIX_MAX_LANES - 1) / UPMIX_MAX_LANES * UPMIX_MAX_LANES;
  return weights && network->floats_used <= weights->float_count
      ? weights->floats + first
      : NULL;
}

static void
take_weights (UpmixNetwork *network, UpmixNode *node,
    const UpmixWeights *weights, size_t fan_in)
{
  size_t outputs = node->layer->channels;
  bool dense = node->layer->type == UPMIX_LAYER_DENSE;

  assert (!dense || fan_in <= UPMIX_MAX_FAN_IN);
  if (dense && weights && weights->byte_count > 0) {
    node->bytes = weights->bytes + network->bytes_used;
    network->bytes_used += fan_in * outputs;
  }
  node->weights =
      take_floats (network, weights, node->bytes ? outputs : fan_in * outputs);
  node->bias = take_floats (network, weights, outputs);
}

void
upmix_network_init (UpmixNetwork *network, const UpmixModel *model,
    UpmixArena *arena, double hop_time)
{
  *network = (UpmixNetwork){
    .nodes = upmix_arena_alloc (
        arena, UPMIX_UNTIL_DESTROY, model->count * sizeof (UpmixNode)),
    .count = model->count,
  };
  if (model->usual_hop_time > 0) {
    network->gate_shift = logf ((float) (hop_time / model->usual_hop_time));
    network->least_gate = upmix_smoothing (hop_time, model->longest_memory);
  }
  for (int row = 0; row < model->count && network->nodes; row++) {
    const UpmixLayer *layer = &model->layers[row];
    UpmixNode *node = &network->nodes[row];
    size_t fan_in = 0;

    node->layer = layer;
    node->inputs = upmix_layer_inputs (layer);
    for (int i = 0; i < node->inputs; i++) {
      node->in[i] = &network->nodes[layer->inputs[i]].out;
      fan_in += node->in[i]->channels * upmix_layer_taps (layer);
    }
    node->out = shape_of (node, model->positions);
    allocate_output (node, is_read_beyond_ends (model, row), arena);
    if (layer->type == UPMIX_LAYER_CONV || layer->type == UPMIX_LAYER_DENSE)
      take_weights (network, node, model->weights, fan_in);
  }
  /* This fails if a table has changed, and has not been trained since. */
  assert (arena->failed || !model->weights
      || (network->floats_used == model->weights->float_count
          && network->bytes_used == model->weights->byte_count));
}
