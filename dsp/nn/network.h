/* A running instance of a model: its layers' outputs and states.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"
#include "nn/model.h"
#include "simd/cpu.h"

/* The most inputs to one output. With more, a DENSE's sums could overflow. */
#define UPMIX_MAX_FAN_IN 512

/* The output of a layer, in one or both of two forms. */
typedef struct {
  int channels;
  int positions; /* 1 for the frame as a whole */
  /* Channel by channel. NULL if a CONV writes it and only CONVs read it. */
  float *data;
  /* Rounded to 16 bits, or NULL if no CONV reads it. At each position, a row
   * has a pair: a channel of the first half, and its like in the second. With
   * an odd count, the last row's second number has a weight of 0. */
  int16_t *pairs;
  int stride; /* of the rows: the positions, or more if there are zeros between
               */
  float steps; /* what a value of 1 is rounded to */
} UpmixTensor;

static inline float *
upmix_tensor_channel (const UpmixTensor *tensor, int channel)
{
  return tensor->data + (ptrdiff_t) channel * tensor->positions;
}

static inline int
upmix_tensor_rows (const UpmixTensor *tensor)
{
  return (tensor->channels + 1) / 2;
}

static inline int16_t *
upmix_tensor_row (const UpmixTensor *tensor, int row)
{
  return tensor->pairs + (ptrdiff_t) 2 * row * tensor->stride;
}

typedef struct {
  const UpmixLayer *layer;
  const UpmixTensor *in[UPMIX_MAX_LAYER_INPUTS];
  int inputs;
  const float *scales, *bias;
  const int16_t *weights;
  /* Of a CONV: its inputs' rows, shifted by each tap, in the order of W. */
  const int16_t **terms;
  int term_count;
  UpmixTensor out;
  bool needs_rounding; /* its kernel writes the data, and not the pairs */
  bool slow;
} UpmixNode;

typedef struct {
  UpmixNode *nodes; /* by the rows of the model's table */
  int count;
  size_t floats_used, shorts_used; /* by the table */
  float gate_shift, least_gate; /* for one frame: see UpmixModel */
} UpmixNetwork;

/* The model must have just the weights that its table takes. Or they are
 * NULL, and then the network gives the shapes and the weights used, but
 * cannot run. Failure shows in the arena. */
void upmix_network_init (UpmixNetwork *network, const UpmixModel *model,
    UpmixArena *arena, double hop_time);

/* Between two instances of one model. */
void upmix_network_copy_states (UpmixNetwork *to, const UpmixNetwork *from);

/* The channels of the first layer, and those of the last. */
static inline void *
upmix_network_input (const UpmixNetwork *network)
{
  return network->nodes[0].out.data;
}

static inline const void *
upmix_network_output (const UpmixNetwork *network)
{
  return network->nodes[network->count - 1].out.data;
}

/* Runs one frame, once the caller has filled in the input. The slow layers last
 * ran `slow_frames` ago. With 0, which a stream's first frame must not have,
 * they keep their outputs. */
typedef void UpmixNetworkKernel (const UpmixNetwork *network, int slow_frames);
DECLARE_KERNEL (UpmixNetworkKernel, run_network);
