/* A neural network as a table of layers.
 *
 * The network runs once for each frame. A layer's output is some channels,
 * either at each of some positions (bands, for instance) or once for the
 * whole frame. The training builds its own copy of the network from the same
 * table.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UPMIX_MAX_LAYER_INPUTS 3
/* That of the default frame at 48 kHz, in seconds. */
#define UPMIX_USUAL_HOP_TIME (1024 / 48000.0)

typedef enum {
  /* The features, at each position. It is the first layer, and only that. */
  UPMIX_LAYER_INPUT,
  /* y = W x + b at each position, where x is all its inputs' channels at `taps`
   * positions around it. Beyond the ends are zeros. It reads each input in 16
   * bits, which span that layer's `range`. */
  UPMIX_LAYER_CONV,
  /* y = W x + b once, where x is all its inputs' channels. It reads them in 16
   * bits, which span the largest. */
  UPMIX_LAYER_DENSE,
  /* h += z (c - h), where z is the sigmoid of its first input and c is its
   * second: the minimal GRU of Feng and others, "Were RNNs All We Needed?". Its
   * state is a mean of past inputs, and so cannot drift. */
  UPMIX_LAYER_MIN_GRU,
  /* The sum of two or more inputs, of which the first is at each position. */
  UPMIX_LAYER_ADD,
  /* Each channel's mean over the positions. */
  UPMIX_LAYER_MEAN,
  /* The same values in another number of channels: all positions of the first
   * channel, then those of the second, and so on. */
  UPMIX_LAYER_RESHAPE,
  /* y = W x at each position, where x is its first input and W its second,
   * output by output. If W has fewer positions, they repeat. */
  UPMIX_LAYER_WEIGH,
} UpmixLayerType;

typedef enum {
  UPMIX_LINEAR,
  UPMIX_RELU,
  /* Of DENSE only: max (y, 0) / sqrt (the mean of y^2 + 0.001). */
  UPMIX_NORMALIZED_RELU,
} UpmixActivation;

typedef struct {
  UpmixLayerType type;
  /* Earlier layers, by their rows. After the first, 0 stands for none. */
  int inputs[UPMIX_MAX_LAYER_INPUTS];
  /* Of INPUT, CONV, DENSE and RESHAPE; the others follow from their inputs. For
   * DENSE it is a multiple of UPMIX_MAX_LANES. */
  int channels;
  UpmixActivation activation; /* of CONV, DENSE and ADD */
  int taps; /* of CONV: odd, or 0 for 1 */
  /* Of each layer that a CONV reads: the magnitude at which the CONV clips it.
   * The training does the same. A tighter range has finer steps. */
  float range;
  /* Of CONV. It is faster with this if many of its inputs' channels are 0 at
   * all positions, and otherwise slower. */
  bool skips_zeros;
  /* It only runs in some frames, and holds its output between them. So does
   * each layer that has only such inputs. */
  bool slow;
} UpmixLayer;

/* The weights of each CONV and DENSE in turn. W is whole numbers, and an output
 * is its scale times the sum of the products, plus its b.
 *
 * The floats are the scales and then b, each padded with zeros as
 * upmix_padded_outputs() says. The shorts are W:
 *
 * In a CONV, channels come in pairs (see UpmixTensor). There are 2 by 2
 * numbers, output by output, for a pair of outputs and a pair of inputs. These
 * go by the outputs, within that tap by tap, and within that by the inputs. One
 * output's magnitudes add up to less than 2^16, so its sum cannot overflow.
 * Zeros pad the whole to a multiple of 32.
 *
 * In a DENSE, W has 8 bits. It goes input by input, with a row of zeros after
 * the last, and within that by the padded outputs. Two neighbours v and w are
 * stored as 256 w + v + 128.
 *
 * The build makes this struct with embed.c. */
typedef struct {
  const float *floats;
  size_t float_count;
  const int16_t *shorts;
  size_t short_count;
} UpmixWeights;

typedef struct {
  const UpmixLayer *layers;
  int count;
  /* Of the input. Every layer has 1 or a multiple of UPMIX_MAX_LANES. */
  int positions;
  const UpmixWeights *weights;
  /* In seconds. A GRU's gate is shifted by the logarithm of the time since it
   * last ran over usual_hop_time, so that it remembers for about as long at any
   * frame size. And the gate never falls below that of a running mean of each
   * hop over `longest_memory`. */
  double usual_hop_time, longest_memory;
} UpmixModel;

static inline int
upmix_layer_inputs (const UpmixLayer *layer)
{
  int count = layer->type == UPMIX_LAYER_INPUT ? 0 : 1;

  while (count > 0 && count < UPMIX_MAX_LAYER_INPUTS && layer->inputs[count])
    count++;
  return count;
}

static inline int
upmix_layer_taps (const UpmixLayer *layer)
{
  return layer->taps ? layer->taps : 1;
}

/* Of a CONV or a DENSE: what the widest vectors work on at once. */
static inline int
upmix_padded_outputs (const UpmixLayer *layer)
{
  int step = layer->type == UPMIX_LAYER_DENSE ? 64 : 2;

  return (layer->channels + step - 1) / step * step;
}
