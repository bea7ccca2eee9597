/* Runs a network, and has the kernels of the layers without weights.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "nn/products.h"
#include "simd/pairs.h"

/* How many sums a WEIGH keeps going at once. */
#define WEIGH_REPEATS 4

INLINE int
size_of (const UpmixTensor *tensor)
{
  return tensor->channels * tensor->positions;
}

static void
min_gru (const UpmixNetwork *network, const UpmixNode *node, int frames)
{
  const float least_gate = network->least_gate;
  const float gate_shift =
      network->gate_shift + (frames > 1 ? logf ((float) frames) : 0);
  const float *gate = node->in[0]->data, *candidate = node->in[1]->data;
  float *state = node->out.data;
  int size = size_of (&node->out);

  for (int i = 0; i < size; i += LANES) {
    Vec z = least_gate
        + (1 - least_gate) * vec_sigmoid (vec_load (gate + i) + gate_shift);
    Vec h = vec_load (state + i);

    vec_store (state + i, h + z * (vec_load (candidate + i) - h));
  }
}

/* An input with a single position adds the same to all. */
INLINE void
add_channel (const UpmixNode *node, int c, float *out, int positions, Vec floor)
{
  const float *x[UPMIX_MAX_LAYER_INPUTS];
  float same = 0;
  int count = 0;

  for (int i = 0; i < node->inputs; i++) {
    if (node->in[i]->positions == 1)
      same += node->in[i]->data[c];
    else
      x[count++] = upmix_tensor_channel (node->in[i], c);
  }
  for (int p = 0; p < positions; p += LANES) {
    Vec sum = vec_splat (same);

    FOR_UNROLLED (int i = 0; i < UPMIX_MAX_LAYER_INPUTS; i++)
      if (i < count)
        sum += vec_load (x[i] + p);
    vec_store (out + p, vec_max (sum, floor));
  }
}

static void
add (const UpmixNode *node)
{
  const UpmixTensor out = node->out;
  Vec floor = vec_splat (upmix_activation_floor (node));

  for (int c = 0; c < out.channels; c++)
    add_channel (node, c, upmix_tensor_channel (&out, c), out.positions, floor);
}

static void
mean (const UpmixNode *node)
{
  const UpmixTensor in = *node->in[0];

  for (int first = 0; first < in.channels; first += LANES) {
    Vec sums[LANES] = { 0 };

    for (int p = 0; p < in.positions; p += LANES)
      FOR_UNROLLED (int i = 0; i < LANES; i++)
        if (first + i < in.channels)
          sums[i] += vec_load (upmix_tensor_channel (&in, first + i) + p);
    vec_store (
        node->out.data + first, vec_sum_each (sums) / (float) in.positions);
  }
}

/* So many repeats of the weights' positions, from the position `first` on. */
INLINE void
weigh_repeats (const UpmixNode *node, int first, int repeats)
{
  const UpmixTensor x = *node->in[0], w = *node->in[1], out = node->out;

  for (int o = 0; o < out.channels; o++) {
    for (int p = 0; p < w.positions; p += LANES) {
      Vec sum[WEIGH_REPEATS] = { 0 };

      for (int c = 0; c < x.channels; c++) {
        Vec weight =
            vec_load (upmix_tensor_channel (&w, o * x.channels + c) + p);
        const float *from = upmix_tensor_channel (&x, c) + first + p;

        FOR_UNROLLED (int r = 0; r < repeats; r++)
          sum[r] += weight * vec_load (from + r * w.positions);
      }
      FOR_UNROLLED (int r = 0; r < repeats; r++)
        vec_store (upmix_tensor_channel (&out, o) + first + r * w.positions + p,
            sum[r]);
    }
  }
}

static void
weigh (const UpmixNode *node)
{
  int length = node->in[1]->positions, end = node->out.positions, first = 0;

  for (; first + WEIGH_REPEATS * length <= end; first += WEIGH_REPEATS * length)
    weigh_repeats (node, first, WEIGH_REPEATS);
  for (; first < end; first += length)
    weigh_repeats (node, first, 1);
}

static void
round_to_pairs (UpmixTensor tensor)
{
  int rows = upmix_tensor_rows (&tensor);

  for (int row = 0; row < rows; row++) {
    const float *first = upmix_tensor_channel (&tensor, row);
    const float *second = upmix_tensor_channel (
        &tensor, row + rows < tensor.channels ? row + rows : row);
    int16_t *to = upmix_tensor_row (&tensor, row);

#pragma GCC unroll 2
    for (int p = 0; p < tensor.positions; p += LANES)
      pairs_store (to + 2 * p,
          pairs_round (vec_load (first + p) * tensor.steps,
              vec_load (second + p) * tensor.steps));
  }
}

void
KERNEL (run_network) (const UpmixNetwork *network, int slow_frames)
{
  for (int row = 0; row < network->count; row++) {
    const UpmixNode *node = &network->nodes[row];

    if (node->slow && slow_frames == 0)
      continue;
    switch (node->layer->type) {
      case UPMIX_LAYER_INPUT:
      case UPMIX_LAYER_RESHAPE:
        break;
      case UPMIX_LAYER_CONV:
        CALL_OWN_KERNEL (conv, node);
        break;
      case UPMIX_LAYER_DENSE:
        CALL_OWN_KERNEL (dense, node);
        break;
      case UPMIX_LAYER_MIN_GRU:
        min_gru (network, node, node->slow ? slow_frames : 1);
        break;
      case UPMIX_LAYER_ADD:
        add (node);
        break;
      case UPMIX_LAYER_MEAN:
        mean (node);
        break;
      case UPMIX_LAYER_WEIGH:
        weigh (node);
        break;
    }
    if (node->needs_rounding)
      round_to_pairs (node->out);
  }
}
