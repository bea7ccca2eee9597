/* Mixtures of Gaussian and of von Mises distributions, fitted to histograms by
 * expectation maximization.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/unmixer/mixture.h"

#include <math.h>

#define LEAST_DEVIATION 0.6
#define LEAST_BACKGROUND 1e-3

/* Sums of responsibility times 1, and times x and x^2 or cos x and sin x. */
typedef struct {
  double mass, first, second;
} Moments;

double
upmix_histogram_distance (UpmixHistogram histogram, double a, double b)
{
  return histogram.circular ? remainder (b - a, histogram.cells) : b - a;
}

/* exp (-x) times Bessel's I (x) of order 0 or 1, which cannot overflow: the
 * power series, or for large x the asymptotic one. */
static double
scaled_bessel (int order, double x)
{
  double term =
      x > 15 ? 1 / sqrt (2 * M_PI * x) : exp (-x) * (order ? x / 2 : 1);
  double sum = term;

  for (int k = 1; k < (x > 15 ? 7 : 30); k++) {
    term *= x > 15 ? ((2 * k - 1) * (2 * k - 1) - 4 * order) / (8 * k * x)
                   : x * x / (4 * k * (k + order));
    sum += term;
  }
  return sum;
}

/* Solves I1 / I0 = length: Banerjee's approximation, then Newton's method. */
static double
concentration_of (double length)
{
  double r = fmin (fmax (length, 1e-3), 1 - 1e-7);
  double x = r * (2 - r * r) / (1 - r * r);

  for (int i = 0; i < 2 && x < 1000; i++) {
    double a = scaled_bessel (1, x) / scaled_bessel (0, x);

    x -= (a - r) / (1 - a * a - a / x);
  }
  return x;
}

static void
expect (const UpmixMixture *mixture, UpmixHistogram histogram, Moments *moments)
{
  double radians = 2 * M_PI / histogram.cells, background = 1;
  double height[UPMIX_MAX_COMPONENTS] = { 0 },
         sharpness[UPMIX_MAX_COMPONENTS] = { 0 };
  double cosine[UPMIX_MAX_COMPONENTS] = { 0 },
         sine[UPMIX_MAX_COMPONENTS] = { 0 };

  for (int j = 0; j < UPMIX_MAX_COMPONENTS; j++) {
    const UpmixComponent *c = &mixture->component[j];

    if (c->weight == 0)
      continue;
    background -= c->weight;
    sharpness[j] =
        1 / pow (c->deviation * (histogram.circular ? radians : M_SQRT2), 2);
    height[j] = c->weight
        / (histogram.circular
                ? histogram.cells * scaled_bessel (0, sharpness[j])
                : sqrt (2 * M_PI) * c->deviation);
    cosine[j] = cos (c->mean * radians);
    sine[j] = sin (c->mean * radians);
  }
  background = fmax (background, LEAST_BACKGROUND) / histogram.cells;

  for (int i = 0; i < histogram.cells; i++) {
    double x = histogram.circular ? cos (i * radians) : i;
    double y = histogram.circular ? sin (i * radians) : i * i;
    double density[UPMIX_MAX_COMPONENTS], sum = background;

    for (int j = 0; j < UPMIX_MAX_COMPONENTS; j++) {
      double away = sharpness[j]
          * (histogram.circular ? 1 - x * cosine[j] - y * sine[j]
                                : pow (i - mixture->component[j].mean, 2));

      density[j] = height[j] > 0 && away < 30 ? height[j] * exp (-away) : 0;
      sum += density[j];
    }
    for (int j = 0; j < UPMIX_MAX_COMPONENTS; j++) {
      double mass = density[j] * (histogram.count[i] / sum);

      moments[j].mass += mass;
      moments[j].first += mass * x;
      moments[j].second += mass * y;
    }
  }
}

void
upmix_mixture_step (UpmixMixture *mixture, UpmixHistogram histogram)
{
  Moments moments[UPMIX_MAX_COMPONENTS] = { 0 };
  double radians = 2 * M_PI / histogram.cells, total = 0;

  for (int i = 0; i < histogram.cells; i++)
    total += histogram.count[i];
  if (total == 0)
    return;
  expect (mixture, histogram, moments);

  for (int j = 0; j < UPMIX_MAX_COMPONENTS; j++) {
    UpmixComponent *c = &mixture->component[j];
    double x, y;

    c->weight = moments[j].mass > 1e-9 * total ? moments[j].mass / total : 0;
    if (c->weight == 0)
      continue;
    x = moments[j].first / moments[j].mass;
    y = moments[j].second / moments[j].mass;
    if (histogram.circular) {
      c->mean =
          fmod (atan2 (y, x) / radians + histogram.cells, histogram.cells);
      c->deviation = 1 / sqrt (concentration_of (hypot (x, y))) / radians;
    } else {
      c->mean = x;
      c->deviation = sqrt (fmax (y - x * x, 0));
    }
    c->deviation = fmax (c->deviation, LEAST_DEVIATION);
  }
}
