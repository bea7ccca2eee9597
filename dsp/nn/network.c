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
    case UPMIX_LAYER_CONV:
      return (UpmixTensor){ NULL, node->layer->channels, positions };
    case UPMIX_LAYER_DENSE:
      return (UpmixTensor){ NULL, node->layer->channels, 1 };
    case UPMIX_LAYER_MEAN:
      return (UpmixTensor){ NULL, in->channels, 1 };
    case UPMIX_LAYER_FLATTEN:
      return (UpmixTensor){ NULL, in->channels * positions, 1 };
    case UPMIX_LAYER_UNFLATTEN:
      return (UpmixTensor){ NULL, in->channels / positions, positions };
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

/* Gives out the next `count` weights, or NULL if the model has too few. */
static const float *
take_weights (UpmixNetwork *network, const UpmixModel *model, size_t count)
{
  size_t first = network->weights_used;

  network->weights_used +=
      (count + UPMIX_MAX_LANES - 1) / UPMIX_MAX_LANES * UPMIX_MAX_LANES;
  return network->weights_used <= model->weight_count ? model->weights + first
                                                      : NULL;
}

void
upmix_network_init (UpmixNetwork *network, const UpmixModel *model,
    UpmixArena *arena, double hop_time)
{
  *network = (UpmixNetwork){
    .nodes = upmix_arena_alloc (
        arena, UPMIX_UNTIL_DESTROY, model->count * sizeof (UpmixNode)),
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
    if (layer->type == UPMIX_LAYER_CONV || layer->type == UPMIX_LAYER_DENSE) {
      node->weights = take_weights (network, model, fan_in * layer->channels);
      node->bias = take_weights (network, model, layer->channels);
    }
  }
  /* This fails if a table has changed, and has not been trained since. */
  assert (arena->failed || model->weight_count == 0
      || network->weights_used == model->weight_count);
}
