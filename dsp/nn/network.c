/* Sets up a model's table for running: its shapes, memory and weights.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "nn/network.h"

#include "base/units.h"

#include <assert.h>
#include <string.h>

/* The channels and the positions. */
static UpmixTensor
shape_of (const UpmixNode *node, int positions)
{
  const UpmixTensor *in = node->in[0];
  int channels = node->layer->channels;

  switch (node->layer->type) {
    case UPMIX_LAYER_INPUT:
      return (UpmixTensor){ channels, positions };
    case UPMIX_LAYER_CONV:
      return (UpmixTensor){ channels, in->positions };
    case UPMIX_LAYER_DENSE:
      return (UpmixTensor){ channels, 1 };
    case UPMIX_LAYER_MEAN:
      return (UpmixTensor){ in->channels, 1 };
    case UPMIX_LAYER_RESHAPE:
      return (UpmixTensor){ channels, in->channels * in->positions / channels };
    case UPMIX_LAYER_WEIGH:
      channels = node->in[1]->channels / in->channels;
      return (UpmixTensor){ channels, in->positions };
    default:
      return (UpmixTensor){ in->channels, in->positions };
  }
}

static bool
has_weights (const UpmixLayer *layer)
{
  return layer->type == UPMIX_LAYER_CONV || layer->type == UPMIX_LAYER_DENSE;
}

static bool
reads (const UpmixLayer *layer, int row)
{
  for (int i = 0; i < upmix_layer_inputs (layer); i++)
    if (layer->inputs[i] == row)
      return true;
  return false;
}

/* Of the layers that read a layer. */
typedef struct {
  int convs, others;
  bool taps; /* one reads beyond the ends */
} Readers;

static Readers
readers_of (const UpmixModel *model, int row)
{
  Readers readers = { .others = row == model->count - 1 };

  for (const UpmixLayer *layer = model->layers + row;
       layer < model->layers + model->count; layer++) {
    if (reads (layer, row)) {
      readers.convs += layer->type == UPMIX_LAYER_CONV;
      readers.others += layer->type != UPMIX_LAYER_CONV;
      readers.taps |= layer->taps > 1;
    }
  }
  return readers;
}

/* A RESHAPE of one even number of channels into another moves no value to the
 * other half. So the pairs of its input may serve it as they are. */
static bool
shares_pairs (const UpmixModel *model, int row)
{
  const UpmixLayer *layer = &model->layers[row];
  const UpmixLayer *in = &model->layers[layer->inputs[0]];
  Readers own = readers_of (model, row);
  Readers before = readers_of (model, layer->inputs[0]);

  return layer->type == UPMIX_LAYER_RESHAPE && in->type == UPMIX_LAYER_CONV
      && layer->channels % 2 == 0 && in->channels % 2 == 0
      && layer->range == in->range && before.convs > 0 && !before.taps
      && own.others == 0 && !own.taps;
}

static bool
needs_data (const UpmixModel *model, int row)
{
  Readers readers = readers_of (model, row);

  for (int later = row + 1; later < model->count; later++)
    readers.others -=
        reads (&model->layers[later], row) && shares_pairs (model, later);
  return readers.others > 0 || readers.convs == 0
      || model->layers[row].type != UPMIX_LAYER_CONV;
}

/* The zeros after one row are also those before the next. */
static void
allocate_pairs (UpmixTensor *out, bool padded, UpmixArena *arena)
{
  int padding = padded ? UPMIX_MAX_LANES : 0;
  int16_t *room;

  out->stride = out->positions + padding;
  room = upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY,
      2 * sizeof *room * (padding + upmix_tensor_rows (out) * out->stride));
  out->pairs = room ? room + 2 * padding : NULL;
}

static void
allocate_output (
    UpmixNode *node, const UpmixModel *model, int row, UpmixArena *arena)
{
  UpmixLayerType type = node->layer->type;
  Readers readers = readers_of (model, row);
  UpmixTensor *out = &node->out;
  int channels = has_weights (node->layer) ? upmix_padded_outputs (node->layer)
                                           : out->channels;

  if (type == UPMIX_LAYER_RESHAPE)
    out->data = node->in[0]->data;
  else if (needs_data (model, row))
    out->data = upmix_arena_floats (arena,
        type == UPMIX_LAYER_MIN_GRU ? UPMIX_UNTIL_END : UPMIX_UNTIL_DESTROY,
        (size_t) channels * out->positions);

  assert (readers.convs == 0 || node->layer->range > 0);
  out->steps = readers.convs > 0 ? INT16_MAX / node->layer->range : 1;
  if (shares_pairs (model, row)) {
    out->pairs = node->in[0]->pairs;
    out->stride = out->positions;
  } else if (readers.convs > 0) {
    allocate_pairs (out, readers.taps, arena);
    node->needs_rounding = type != UPMIX_LAYER_CONV;
  }
}

static void
list_terms (UpmixNode *node, UpmixArena *arena)
{
  int taps = upmix_layer_taps (node->layer), count = 0;

  for (int i = 0; i < node->inputs; i++)
    node->term_count += taps * upmix_tensor_rows (node->in[i]);
  assert (2 * node->term_count <= UPMIX_MAX_FAN_IN);
  node->terms = upmix_arena_alloc (
      arena, UPMIX_UNTIL_DESTROY, node->term_count * sizeof *node->terms);
  for (int tap = -taps / 2; tap <= taps / 2 && !arena->failed; tap++)
    for (int i = 0; i < node->inputs; i++)
      for (int row = 0; row < upmix_tensor_rows (node->in[i]); row++)
        node->terms[count++] = upmix_tensor_row (node->in[i], row) + 2 * tap;
}

static void
take_weights (
    UpmixNetwork *network, UpmixNode *node, const UpmixWeights *weights)
{
  size_t outputs = upmix_padded_outputs (node->layer), fan_in = 0;

  if (weights) {
    node->scales = weights->floats + network->floats_used;
    node->bias = node->scales + outputs;
    node->weights = weights->shorts + network->shorts_used;
  }
  network->floats_used += 2 * outputs;
  if (node->layer->type == UPMIX_LAYER_CONV) {
    network->shorts_used += (outputs * 2 * node->term_count + 31) / 32 * 32;
    return;
  }
  for (int i = 0; i < node->inputs; i++)
    fan_in += node->in[i]->channels;
  assert (fan_in <= UPMIX_MAX_FAN_IN);
  network->shorts_used += (fan_in + 1) * outputs / 2;
}

static bool
is_slow (const UpmixNetwork *network, const UpmixNode *node)
{
  bool all = node->inputs > 0;

  for (int i = 0; i < node->inputs; i++)
    all &= network->nodes[node->layer->inputs[i]].slow;
  return all || node->layer->slow;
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

    node->layer = layer;
    node->inputs = upmix_layer_inputs (layer);
    for (int i = 0; i < node->inputs; i++)
      node->in[i] = &network->nodes[layer->inputs[i]].out;
    node->out = shape_of (node, model->positions);
    node->slow = is_slow (network, node);
    allocate_output (node, model, row, arena);
    if (layer->type == UPMIX_LAYER_CONV)
      list_terms (node, arena);
    if (has_weights (layer))
      take_weights (network, node, model->weights);
  }
  /* This fails if a table has changed, and has not been trained since. */
  assert (arena->failed || !model->weights
      || (network->floats_used == model->weights->float_count
          && network->shorts_used == model->weights->short_count));
}

void
upmix_network_copy_states (UpmixNetwork *to, const UpmixNetwork *from)
{
  for (int row = 0; row < to->count; row++) {
    const UpmixTensor *state = &from->nodes[row].out;

    if (from->nodes[row].layer->type == UPMIX_LAYER_MIN_GRU)
      memcpy (to->nodes[row].out.data, state->data,
          sizeof (float) * state->channels * state->positions);
  }
}
