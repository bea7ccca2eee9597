/* A running instance of a model: its layers' outputs and states.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"
#include "nn/model.h"
#include "simd/cpu.h"

/* The most inputs of a DENSE. */
#define UPMIX_MAX_FAN_IN 512

/* Channel c at position p is data[c * stride + p]. */
typedef struct {
  float *data;
  int channels;
  int positions; /* 1 for the frame as a whole */
  int stride; /* the positions, or more if a CONV reads beyond their ends */
} UpmixTensor;

typedef struct {
  const UpmixLayer *layer;
  const UpmixTensor *in[UPMIX_MAX_LAYER_INPUTS];
  int inputs;
  const float *weights, *bias;
  const int8_t *bytes; /* or NULL; with them, `weights` are the scales */
  UpmixTensor out;
} UpmixNode;

typedef struct {
  UpmixNode *nodes; /* by the rows of the model's table */
  int count;
  size_t floats_used, bytes_used; /* by the table */
  float gate_shift, least_gate; /* see UpmixModel */
} UpmixNetwork;

/* The model must have just the weights that its table takes. Or they are
 * NULL, and then the network gives the shapes and `floats_used`, but cannot
 * run. Failure shows in the arena. */
void upmix_network_init (UpmixNetwork *network, const UpmixModel *model,
    UpmixArena *arena, double hop_time);

/* The channels of the first layer, and those of the last. They follow each
 * other without gaps, unless a CONV with taps reads them. */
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

/* Runs one frame, once the caller has filled in the input. */
typedef void UpmixNetworkKernel (const UpmixNetwork *network);
DECLARE_KERNEL (UpmixNetworkKernel, run_network);
