/* The tables of layers, for native.py.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "nn/network.h"
#include "split/mlp/model.h"
#include "split/neural/ambience/model.h"
#include "split/neural/voice/model.h"
#include "training/export.h"

#include <string.h>

/* native.py mirrors this. */
typedef struct {
  const char *type;
  int inputs[UPMIX_MAX_LAYER_INPUTS], input_count;
  int channels, positions, activation, taps, slow;
  float range;
} LayerFacts;

/* Describes a row of the table of "voice", "ambience" or "mlp". Past the end,
 * the type is NULL. `times` gets the model's usual hop time and longest memory.
 */
EXPORT int upmix_training_layer (
    const char *name, int row, LayerFacts *facts, double times[2]);

int
upmix_training_layer (
    const char *name, int row, LayerFacts *facts, double times[2])
{
  static const char *const types[] = {
    [UPMIX_LAYER_INPUT] = "input",
    [UPMIX_LAYER_CONV] = "conv",
    [UPMIX_LAYER_DENSE] = "dense",
    [UPMIX_LAYER_MIN_GRU] = "min_gru",
    [UPMIX_LAYER_ADD] = "add",
    [UPMIX_LAYER_MEAN] = "mean",
    [UPMIX_LAYER_RESHAPE] = "reshape",
    [UPMIX_LAYER_WEIGH] = "weigh",
  };
  UpmixModel model = strcmp (name, "mlp") == 0 ? upmix_mlp_model
      : strcmp (name, "voice") == 0            ? upmix_voice_model
                                               : upmix_ambience_model;
  UpmixArena arena = { 0 };
  UpmixNetwork network;

  /* The table may have changed since its weights were trained. */
  model.weights = NULL;
  upmix_network_init (&network, &model, &arena, UPMIX_USUAL_HOP_TIME);
  *facts = (LayerFacts){ NULL };
  if (!arena.failed && row < model.count) {
    const UpmixNode *node = &network.nodes[row];

    *facts = (LayerFacts){
      .type = types[node->layer->type],
      .input_count = node->inputs,
      .channels = node->out.channels,
      .positions = node->out.positions,
      .activation = node->layer->activation,
      .taps = upmix_layer_taps (node->layer),
      .slow = node->slow,
      .range = node->layer->range,
    };
    memcpy (facts->inputs, node->layer->inputs, sizeof facts->inputs);
  }
  times[0] = model.usual_hop_time;
  times[1] = model.longest_memory;
  upmix_arena_free (&arena);
  return !arena.failed;
}
