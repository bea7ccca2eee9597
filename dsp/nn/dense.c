/* The kernel of UPMIX_LAYER_DENSE. The lanes are outputs.
 *
 * After a ReLU most inputs are 0. The others are taken two at a time, and only
 * their weights are read. The bytes of two outputs are multiplied as the one
 * number that they are stored as, and are only told apart in the sums.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/units.h"
#include "nn/products.h"
#include "simd/pairs.h"

/* A span is the outputs of one vector of weights, and a block so many spans. */
#define SPAN (4 * LANES)
#define SPANS 3
/* The weights are seldom in a near cache, so they are fetched this early. */
#define AHEAD 12 /* inputs */

typedef uint16_t Four __attribute__ ((vector_size (8)));

typedef struct {
  /* Input i is at 2 i + 2, with a 0 on either side. So it can be loaded as the
   * first of a pair, or as the second. A 0 is added after the last. */
  _Alignas(64) int16_t values[2 * (UPMIX_MAX_FAN_IN + 2 * UPMIX_MAX_LANES)];
  /* The `count` inputs that are not 0, and then that added one, repeatedly. */
  uint16_t active[UPMIX_MAX_FAN_IN + UPMIX_MAX_LANES];
  int count;
  uint32_t sum; /* of the values */
  float step; /* what a value of 1 stands for */
} Inputs;

static float
largest_input (const UpmixNode *node)
{
  Vec largest = vec_splat (1e-20f);

  for (int i = 0; i < node->inputs; i++) {
    const UpmixTensor in = *node->in[i];

    for (int c = 0; c < in.channels; c += UPMIX_MAX_LANES) {
      Vec here = vec_abs (vec_load (in.data + c));

      FOR_UNROLLED (int j = LANES; j < UPMIX_MAX_LANES; j += LANES)
        here = vec_max (here, vec_abs (vec_load (in.data + c + j)));
      largest = vec_max (largest, here);
    }
  }
  return vec_largest (largest);
}

/* Appends first + i for each of the UPMIX_MAX_LANES bits i that is set. A loop
 * over the bits would often be mispredicted. */
INLINE uint16_t *
append_indices (uint16_t *to, Four first, uint32_t bits)
{
  static const Four places[16] = { { 0 }, { 0 }, { 1 }, { 0, 1 }, { 2 },
    { 0, 2 }, { 1, 2 }, { 0, 1, 2 }, { 3 }, { 0, 3 }, { 1, 3 }, { 0, 1, 3 },
    { 2, 3 }, { 0, 2, 3 }, { 1, 2, 3 }, { 0, 1, 2, 3 } };
  static const uint8_t counts[16] = { 0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3,
    3, 4 };

  FOR_UNROLLED (int i = 0; i < UPMIX_MAX_LANES; i += 4, first += 4) {
    Four indices = first + places[bits >> i & 15];

    memcpy (to, &indices, sizeof indices);
    to += counts[bits >> i & 15];
  }
  return to;
}

/* A tensor's data go on as zeros to a multiple of UPMIX_MAX_LANES. */
static void
gather_inputs (const UpmixNode *node, Inputs *inputs)
{
  float steps = INT16_MAX / largest_input (node);
  uint16_t *active = inputs->active;
  Vec sum = { 0 }; /* exact, as it stays below 2^24 */
  int first = 0;

  for (int i = 0; i < node->inputs; first += node->in[i++]->channels) {
    const UpmixTensor in = *node->in[i];

    for (int c = 0; c < in.channels; c += UPMIX_MAX_LANES) {
      uint32_t bits = 0;

      FOR_UNROLLED (int j = 0; j < UPMIX_MAX_LANES; j += LANES) {
        Vec x = vec_round (vec_load (in.data + c + j) * steps);

        pairs_store (inputs->values + 2 * (first + c + j) + 2,
            pairs_round (x, vec_splat (0)));
        bits |= vec_nonzero_lanes (x) << j;
        sum += x;
      }
      active =
          append_indices (active, (uint16_t) (first + c) + (Four){ 0 }, bits);
    }
  }
  inputs->values[1] = inputs->values[2 * first + 2] = 0;
  for (int i = 0; i <= AHEAD; i++)
    active[i] = (uint16_t) first;
  inputs->count = (int) (active - inputs->active);
  inputs->sum = (uint32_t) (int32_t) vec_sum (sum);
  inputs->step = 1 / steps;
}

/* For one output of each two, the sums are of the whole 16 bits, and for the
 * other they are of the high byte. */
INLINE void
finish (const UpmixNode *node, const Inputs *inputs, const PairSums whole[2],
    const PairSums high[2], int first)
{
  Vec floor = vec_splat (upmix_activation_floor (node)), even[2], odd[2], y[4];
  VecTwo evens, odds;

  FOR_UNROLLED (int i = 0; i < 2; i++) {
    odd[i] = pairs_value (pairs_total (high[i]));
    even[i] = pairs_value (pairs_total (whole[i]) - 256 * pairs_total (high[i])
        - 128 * inputs->sum);
  }
  evens = pairs_unmix (even[0], even[1]);
  odds = pairs_unmix (odd[0], odd[1]);
  vec_store_zipped ((float *) y, evens.first, odds.first);
  vec_store_zipped ((float *) (y + 2), evens.second, odds.second);
  FOR_UNROLLED (int i = 0, at = first; i < 4; i++, at += LANES)
    vec_store (node->out.data + at,
        vec_max (y[i] * inputs->step * vec_load (node->scales + at)
                + vec_load (node->bias + at),
            floor));
}

INLINE void
add_products (PairSums whole[SPANS][2], PairSums high[SPANS][2],
    const int16_t *a, const int16_t *b, Pairs x, int spans)
{
  FOR_UNROLLED (int s = 0; s < spans; s++, a += SPAN / 2, b += SPAN / 2) {
    Pairs w[2];

    pairs_zip (w, pairs_load (a), pairs_load (b));
    FOR_UNROLLED (int i = 0; i < 2; i++) {
      pairs_accumulate (&whole[s][i], w[i], x);
      pairs_accumulate (&high[s][i], w[i] >> 8, x);
    }
  }
}

INLINE void
run_block (const UpmixNode *node, const Inputs *inputs, int first, int spans)
{
  const int16_t *weights = node->weights + first / 2;
  const size_t stride = upmix_padded_outputs (node->layer) / 2;
  PairSums whole[SPANS][2], high[SPANS][2];

  FOR_UNROLLED (int s = 0; s < spans; s++)
    whole[s][0] = whole[s][1] = high[s][0] = high[s][1] = (PairSums){ 0 };
  for (int i = 0; i < inputs->count; i += 2) {
    size_t a = inputs->active[i], b = inputs->active[i + 1];

    FOR_UNROLLED (int j = 0; j < 2; j++) {
      const int16_t *later = weights + inputs->active[i + j + AHEAD] * stride;

      __builtin_prefetch (later);
      __builtin_prefetch (later + spans * SPAN / 2 - 1);
    }
    add_products (whole, high, weights + a * stride, weights + b * stride,
        pairs_splat (inputs->values + 2 * a + 2)
            | pairs_splat (inputs->values + 2 * b + 1),
        spans);
  }
  FOR_UNROLLED (int s = 0; s < spans; s++)
    finish (node, inputs, whole[s], high[s], first + s * SPAN);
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

void
KERNEL (dense) (const UpmixNode *node)
{
  int channels = node->out.channels, first = 0;
  Inputs inputs;

  gather_inputs (node, &inputs);
  FOR_UNROLLED (int spans = SPANS; spans > 0; spans--)
    for (; first + (spans - 1) * SPAN < channels; first += spans * SPAN)
      run_block (node, &inputs, first, spans);
  if (node->layer->activation == UPMIX_NORMALIZED_RELU)
    normalized_relu (node->out.data, channels);
}
