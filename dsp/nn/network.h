/* A running instance of a model: its layers' outputs and states.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"
#include "nn/model.h"
#include "simd/cpu.h"

/* Channel c at position p is data[c * stride + p]. */
typedef struct {
  float *data;
  int channels;
  int positions; /* the model's, or 1 */
  int stride; /* the positions, or more if a CONV reads beyond their ends */
} UpmixTensor;

typedef struct {
  const UpmixLayer *layer;
  const UpmixTensor *in[UPMIX_MAX_LAYER_INPUTS];
  int inputs;
  const float *weights, *bias;
  UpmixTensor out;
} UpmixNode;

typedef struct {
  UpmixNode *nodes; /* by the rows of the model's table */
  size_t weights_used; /* by the table */
  float gate_shift, least_gate; /* see UpmixModel */
} UpmixNetwork;

/* The model must have just the weights that its table takes. Or it has none,
 * and then the network gives the shapes and `weights_used`, but cannot run.
 * Failure shows in the arena. */
void upmix_network_init (UpmixNetwork *network, const UpmixModel *model,
    UpmixArena *arena, double hop_time);

/* Runs the layers up to row `last`, once the caller has filled in the output of
 * row 0. */
typedef void UpmixNetworkKernel (const UpmixNetwork *network, int last);
DECLARE_KERNEL (UpmixNetworkKernel, run_network);
