/* The kernel of UPMIX_LAYER_CONV. The lanes are positions.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "nn/products.h"
#include "simd/pairs.h"

/* A block is a pair of outputs at so many vectors of positions. Its sums about
 * fill the registers, and each weight that it loads serves them all. */
#define VECTORS (LANES == 16 ? 3 : 6)

typedef struct {
  bool relu;
  bool data, pairs; /* the forms of the output */
} Kind;

/* A term whose numbers may not be all 0. */
typedef struct {
  const int16_t *from;
  ptrdiff_t weights; /* where they are among those of a row */
} Live;

INLINE void
add_products (PairSums sums[2][VECTORS], const int16_t *weights,
    const int16_t *from, int vectors)
{
  Pairs first = pairs_splat (weights), second = pairs_splat (weights + 2);

  FOR_UNROLLED (int v = 0; v < vectors; v++) {
    Pairs x = pairs_load (from + 2 * v * LANES);

    pairs_accumulate (&sums[0][v], x, first);
    pairs_accumulate (&sums[1][v], x, second);
  }
}

/* Scales the sums of a row, and stores them in the forms that are asked for. */
INLINE void
finish (const UpmixNode *node, PairSums sums[2][VECTORS], int row, int position,
    int vectors, Kind kind)
{
  const UpmixTensor out = node->out;
  const int channel[] = { row, row + upmix_tensor_rows (&out) };
  float steps = kind.pairs ? out.steps : 1;
  int16_t *pairs =
      kind.pairs ? upmix_tensor_row (&out, row) + 2 * position : NULL;
  float *data[2];
  Vec scale[2], bias[2];

  FOR_UNROLLED (int o = 0; o < 2; o++) {
    scale[o] = vec_splat (node->scales[channel[o]]) * steps;
    bias[o] = vec_splat (node->bias[channel[o]]) * steps;
    data[o] =
        kind.data ? upmix_tensor_channel (&out, channel[o]) + position : NULL;
  }
  FOR_UNROLLED (int v = 0; v < vectors; v++) {
    Vec y[2];

    FOR_UNROLLED (int o = 0; o < 2; o++) {
      y[o] = pairs_value (pairs_total (sums[o][v])) * scale[o] + bias[o];
      if (kind.relu)
        y[o] = vec_max (y[o], vec_splat (0));
      if (kind.data)
        vec_store (data[o] + v * LANES, y[o] * (1 / steps));
    }
    if (kind.pairs)
      pairs_store (pairs + 2 * v * LANES, pairs_round (y[0], y[1]));
  }
}

/* Lists the terms that count at these positions. */
INLINE int
find_live (const UpmixNode *node, int position, int vectors, Live *live)
{
  int count = 0;

  for (int i = 0; i < node->term_count; i++) {
    const int16_t *from = node->terms[i] + 2 * position;
    Pairs any = { 0 };

    live[count] = (Live){ from, 4 * i };
    if (node->layer->skips_zeros) {
      FOR_UNROLLED (int v = 0; v < vectors; v++)
        any |= pairs_load (from + 2 * v * LANES);
      count += vec_nonzero_lanes (pairs_value ((VecBits) any)) != 0;
    } else {
      count++;
    }
  }
  return count;
}

INLINE void
run_blocks (const UpmixNode *shared, int position, int vectors, Kind kind)
{
  /* The compiler can keep a copy in registers while the loop stores. */
  const UpmixNode node = *shared;
  const int16_t *weights = node.weights;
  Live live[UPMIX_MAX_FAN_IN / 2];
  int count = find_live (&node, position, vectors, live);

  for (int row = 0; row < upmix_tensor_rows (&node.out); row++) {
    PairSums sums[2][VECTORS] = { 0 };

#pragma GCC unroll 2
    for (int i = 0; i < count; i++)
      add_products (sums, weights + live[i].weights, live[i].from, vectors);
    finish (&node, sums, row, position, vectors, kind);
    weights += 4 * node.term_count;
  }
}

/* The two usual kinds of layer get loops of their own. */
void
KERNEL (conv) (const UpmixNode *node)
{
  const Kind kind = { node->layer->activation == UPMIX_RELU, node->out.data,
    node->out.pairs };
  int positions = node->out.positions, p = 0;

  for (; p + VECTORS * LANES <= positions; p += VECTORS * LANES) {
    if (kind.relu && !kind.data)
      run_blocks (node, p, VECTORS, (Kind){ .relu = true, .pairs = true });
    else if (!kind.relu && !kind.pairs)
      run_blocks (node, p, VECTORS, (Kind){ .data = true });
    else
      run_blocks (node, p, VECTORS, kind);
  }
  for (; p < positions; p += LANES)
    run_blocks (node, p, 1, kind);
}
