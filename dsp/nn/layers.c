/* The kernels of the layers that model.h defines.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/units.h"
#include "nn/network.h"
#include "simd/functions.h"

/* A CONV works on blocks of outputs and positions whose sums fill the
 * registers, so that each value it loads serves several products. */
#define CONV_VECTORS 3
#define CONV_OUTPUTS (LANES == 16 ? 8 : 4)
#define DENSE_VECTORS 12

/* Both of the plain activations are max (x, floor). */
INLINE Vec
activation_floor (const UpmixNode *node)
{
  return vec_splat (node->layer->activation == UPMIX_RELU ? 0 : -INFINITY);
}

/* The lanes are positions. */
INLINE void
conv_block (
    const UpmixNode *node, int first, int outputs, int position, int vectors)
{
  const float *weights = node->weights + first;
  const ptrdiff_t channels = node->out.channels, stride = node->out.stride;
  const int reach = upmix_layer_taps (node->layer) / 2;
  float *out = node->out.data + first * stride + position;
  Vec sum[CONV_OUTPUTS][CONV_VECTORS], floor;

  FOR_UNROLLED (int o = 0; o < outputs; o++)
    FOR_UNROLLED (int v = 0; v < vectors; v++)
      sum[o][v] = vec_splat (node->bias[first + o]);
  for (int tap = -reach; tap <= reach; tap++) {
    for (int i = 0; i < node->inputs; i++) {
      const UpmixTensor *in = node->in[i];
      const float *from = in->data + position + tap;

#pragma GCC unroll 4
      for (int c = 0; c < in->channels; c++) {
        Vec x[CONV_VECTORS];

        FOR_UNROLLED (int v = 0; v < vectors; v++)
          x[v] = vec_load (from + v * LANES);
        FOR_UNROLLED (int o = 0; o < outputs; o++)
          FOR_UNROLLED (int v = 0; v < vectors; v++)
            sum[o][v] += weights[o] * x[v];
        weights += channels;
        from += in->stride;
      }
    }
  }
  floor = activation_floor (node);
  FOR_UNROLLED (int o = 0; o < outputs; o++)
    FOR_UNROLLED (int v = 0; v < vectors; v++)
      vec_store (out + o * stride + v * LANES, vec_max (sum[o][v], floor));
}

/* Each size of block is a constant here, and so gets a loop of its own. */
INLINE void
conv_outputs (const UpmixNode *node, int position, int vectors)
{
  int channels = node->out.channels, first = 0;

  for (; first + CONV_OUTPUTS <= channels; first += CONV_OUTPUTS)
    conv_block (node, first, CONV_OUTPUTS, position, vectors);
  for (; first + 3 <= channels; first += 3)
    conv_block (node, first, 3, position, vectors);
  if (channels - first == 2)
    conv_block (node, first, 2, position, vectors);
  else if (channels - first == 1)
    conv_block (node, first, 1, position, vectors);
}

static void
conv (const UpmixNode *node)
{
  int positions = node->out.positions, p = 0;

  for (; p + CONV_VECTORS * LANES <= positions; p += CONV_VECTORS * LANES)
    conv_outputs (node, p, CONV_VECTORS);
  for (; p < positions; p += LANES)
    conv_outputs (node, p, 1);
}

/* The inputs of a DENSE in one row, with a bit for each that is not 0. Many are
 * 0 after a ReLU. */
typedef struct {
  float value[UPMIX_MAX_FAN_IN];
  uint64_t bits[UPMIX_MAX_FAN_IN / 64];
  int words; /* of `bits` */
} Active;

static void
find_active (const UpmixNode *node, Active *active)
{
  int count = 0;

  for (int i = 0; i < node->inputs; i++) {
    memcpy (active->value + count, node->in[i]->data,
        node->in[i]->channels * sizeof (float));
    count += node->in[i]->channels;
  }
  active->words = (count + 63) / 64;
  memset (
      active->value + count, 0, (64 * active->words - count) * sizeof (float));
  for (int word = 0; word < active->words; word++) {
    uint64_t bits = 0;

    for (int i = 0; i < 64; i += LANES)
      bits |= (uint64_t) vec_nonzero_lanes (
                  vec_load (active->value + 64 * word + i))
          << i;
    active->bits[word] = bits;
  }
}

/* The lanes are outputs. */
INLINE void
dense_block (const UpmixNode *node, const Active *active, int first,
    int vectors, bool in_bytes)
{
  Vec sum[DENSE_VECTORS], floor = activation_floor (node);

  FOR_UNROLLED (int v = 0; v < vectors; v++)
    sum[v] = vec_splat (0);
  for (int word = 0; word < active->words; word++) {
    for (uint64_t bits = active->bits[word]; bits; bits &= bits - 1) {
      int i = 64 * word + __builtin_ctzll (bits);
      ptrdiff_t row = i * node->out.channels + first;

      FOR_UNROLLED (int v = 0; v < vectors; v++)
        sum[v] += active->value[i]
            * (in_bytes ? vec_load_bytes (node->bytes + row + v * LANES)
                        : vec_load (node->weights + row + v * LANES));
    }
  }
  FOR_UNROLLED (int v = 0; v < vectors; v++) {
    int at = first + v * LANES;
    Vec y = in_bytes ? sum[v] * vec_load (node->weights + at) : sum[v];

    vec_store (
        node->out.data + at, vec_max (y + vec_load (node->bias + at), floor));
  }
}

INLINE void
dense_outputs (const UpmixNode *node, const Active *active, bool in_bytes)
{
  const int blocks[] = { DENSE_VECTORS, 8, 4, 2, 1 };
  int channels = node->out.channels, first = 0;

  FOR_UNROLLED (size_t b = 0; b < UPMIX_COUNT (blocks); b++)
    for (; first + blocks[b] * LANES <= channels; first += blocks[b] * LANES)
      dense_block (node, active, first, blocks[b], in_bytes);
}

static void
normalized_relu (float *y, int count)
{
  Vec squares = { 0 };
  float scale;

  for (int i = 0; i < count; i += LANES)
    squares += vec_load (y + i) * vec_load (y + i);
  scale = 1 / sqrtf (vec_sum (squares) / (float) count + 0.001f);
  for (int i = 0; i < count; i += LANES)
    vec_store (y + i, vec_max (vec_load (y + i) * scale, vec_splat (0)));
}

static void
dense (const UpmixNode *node)
{
  Active active;

  find_active (node, &active);
  if (node->bytes)
    dense_outputs (node, &active, true);
  else
    dense_outputs (node, &active, false);
  if (node->layer->activation == UPMIX_NORMALIZED_RELU)
    normalized_relu (node->out.data, node->out.channels);
}

INLINE float *
channel_of (const UpmixTensor *tensor, int channel)
{
  return tensor->data + channel * tensor->stride;
}

static void
min_gru (const UpmixNode *node, float gate_shift, float least_gate)
{
  /* With a single position, the channels lie side by side and make one row. */
  bool flat = node->out.positions == 1;
  int rows = flat ? 1 : node->out.channels;
  int length = flat ? node->out.channels : node->out.positions;

  for (int row = 0; row < rows; row++) {
    const float *gate = channel_of (node->in[0], row);
    const float *candidate = channel_of (node->in[1], row);
    float *state = channel_of (&node->out, row);

    for (int i = 0; i < length; i += LANES) {
      Vec z = least_gate
          + (1 - least_gate) * vec_sigmoid (vec_load (gate + i) + gate_shift);
      Vec h = vec_load (state + i);

      vec_store (state + i, h + z * (vec_load (candidate + i) - h));
    }
  }
}

/* One channel of `in` added to `sum`. A single position stands for all. */
INLINE void
add_channel (float *out, const float *sum, const UpmixTensor *in, int channel,
    int positions, Vec floor)
{
  const float *x = channel_of (in, channel);
  Vec same = vec_splat (*x);

  if (in->positions == 1)
    for (int p = 0; p < positions; p += LANES)
      vec_store (out + p, vec_max (vec_load (sum + p) + same, floor));
  else
    for (int p = 0; p < positions; p += LANES)
      vec_store (
          out + p, vec_max (vec_load (sum + p) + vec_load (x + p), floor));
}

static void
add (const UpmixNode *node)
{
  const UpmixTensor out = node->out;

  for (int i = 1; i < node->inputs; i++) {
    const UpmixTensor sum = i == 1 ? *node->in[0] : out, in = *node->in[i];
    Vec floor =
        i + 1 == node->inputs ? activation_floor (node) : vec_splat (-INFINITY);

    for (int c = 0; c < out.channels; c++)
      add_channel (channel_of (&out, c), channel_of (&sum, c), &in, c,
          out.positions, floor);
  }
}

static void
mean (const UpmixNode *node)
{
  const UpmixTensor *in = node->in[0];
  float scale = 1 / (float) in->positions;

  for (int c = 0; c < in->channels; c++) {
    Vec sum = { 0 };

    for (int p = 0; p < in->positions; p += LANES)
      sum += vec_load (channel_of (in, c) + p);
    node->out.data[c] = vec_sum (sum) * scale;
  }
}

/* One tensor's positions must be a multiple of the other's. */
static void
reshape (const UpmixNode *node)
{
  const UpmixTensor *in = node->in[0], *out = &node->out;
  int total = in->channels * in->positions;
  /* With a single position, the channels lie side by side. */
  int piece = (int) upmix_min_size (in->positions > 1 ? in->positions : total,
      out->positions > 1 ? out->positions : total);

  for (int i = 0; i < total; i += piece) {
    const float *from = channel_of (in, i / in->positions) + i % in->positions;
    float *to = channel_of (out, i / out->positions) + i % out->positions;

    for (int p = 0; p < piece; p += LANES)
      vec_store (to + p, vec_load (from + p));
  }
}

static void
weigh (const UpmixNode *node)
{
  const UpmixTensor x = *node->in[0], w = *node->in[1], out = node->out;

  for (int o = 0; o < out.channels; o++) {
    for (int first = 0; first < out.positions; first += w.positions) {
      for (int p = 0; p < w.positions; p += LANES) {
        Vec sum = { 0 };

        for (int c = 0; c < x.channels; c++)
          sum += vec_load (channel_of (&w, o * x.channels + c) + p)
              * vec_load (channel_of (&x, c) + first + p);
        vec_store (channel_of (&out, o) + first + p, sum);
      }
    }
  }
}

void
KERNEL (run_network) (const UpmixNetwork *network)
{
  for (int row = 0; row < network->count; row++) {
    const UpmixNode *node = &network->nodes[row];

    switch (node->layer->type) {
      case UPMIX_LAYER_INPUT:
        break;
      case UPMIX_LAYER_CONV:
        conv (node);
        break;
      case UPMIX_LAYER_DENSE:
        dense (node);
        break;
      case UPMIX_LAYER_MIN_GRU:
        min_gru (node, network->gate_shift, network->least_gate);
        break;
      case UPMIX_LAYER_ADD:
        add (node);
        break;
      case UPMIX_LAYER_MEAN:
        mean (node);
        break;
      case UPMIX_LAYER_RESHAPE:
        reshape (node);
        break;
      case UPMIX_LAYER_WEIGH:
        weigh (node);
        break;
    }
  }
}
