/* Mixtures of Gaussian and of von Mises distributions, fitted to histograms by
 * expectation maximization.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>

#define UPMIX_MAX_COMPONENTS 8

/* Lengths are in cells of the histogram, whose cell i lies at i. */
typedef struct {
  double weight; /* 0 for a component that is not in use */
  double mean;
  double deviation; /* the standard one, or 1 / sqrt (concentration) */
} UpmixComponent;

/* If the weights add up to less than 1, the rest is a uniform distribution. */
typedef struct {
  UpmixComponent component[UPMIX_MAX_COMPONENTS];
} UpmixMixture;

typedef struct {
  const float *count;
  int cells;
  bool circular; /* then the components are von Mises distributions */
} UpmixHistogram;

/* One E step and one M step. An empty histogram changes nothing. */
void upmix_mixture_step (UpmixMixture *mixture, UpmixHistogram histogram);
