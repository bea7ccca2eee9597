/* The WEIGH layer of nn/model.h over all frames, and its gradient. PyTorch
 * would write out every product.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "training/export.h"

#include <stddef.h>

/* The weights have `outputs` times `inputs` rows of `length`. Each channel of
 * the input and of the result has `repeats` such rows. */
typedef struct {
  const float *input, *weights;
  size_t inputs, outputs, repeats, length;
} Weigh;

/* Each adds to its results. */
EXPORT int upmix_training_weigh (const Weigh *weigh, float *result);
EXPORT int upmix_training_weigh_gradient (const Weigh *weigh,
    const float *gradient, float *of_input, float *of_weights);

static void
add_product (float *restrict sum, const float *a, const float *b, size_t length)
{
  for (size_t i = 0; i < length; i++)
    sum[i] += a[i] * b[i];
}

int
upmix_training_weigh (const Weigh *weigh, float *result)
{
  const Weigh w = *weigh;

  for (size_t o = 0; o < w.outputs; o++)
    for (size_t i = 0; i < w.inputs; i++)
      for (size_t r = 0; r < w.repeats; r++)
        add_product (result + (o * w.repeats + r) * w.length,
            w.weights + (o * w.inputs + i) * w.length,
            w.input + (i * w.repeats + r) * w.length, w.length);
  return 1;
}

int
upmix_training_weigh_gradient (const Weigh *weigh, const float *gradient,
    float *of_input, float *of_weights)
{
  const Weigh w = *weigh;

  for (size_t i = 0; i < w.inputs; i++) {
    for (size_t o = 0; o < w.outputs; o++) {
      for (size_t r = 0; r < w.repeats; r++) {
        const float *of_result = gradient + (o * w.repeats + r) * w.length;
        size_t weight = (o * w.inputs + i) * w.length;
        size_t input = (i * w.repeats + r) * w.length;

        add_product (of_input + input, of_result, w.weights + weight, w.length);
        add_product (of_weights + weight, of_result, w.input + input, w.length);
      }
    }
  }
  return 1;
}
