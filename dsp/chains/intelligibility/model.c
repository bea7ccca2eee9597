/* From the features of a passage to its score: a weighted sum, which the
 * logistic function brings to between 0 and 1.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/model.h"

/* A feature is held to the range that the training has seen, so that no odd one
 * outweighs all the others. */
typedef struct {
  double low, high, weight;
} Term;

#include "chains/intelligibility/weights.h"

_Static_assert(UPMIX_COUNT (terms) == UPMIX_FEATURES, "fit the model again");

double
upmix_model_score (const double features[UPMIX_FEATURES])
{
  double sum = bias;

  for (int i = 0; i < UPMIX_FEATURES; i++)
    sum += terms[i].weight
        * fmin (fmax (features[i], terms[i].low), terms[i].high);
  return 1 / (1 + exp (-sum));
}
