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

/* A component, ready to be evaluated. */
typedef struct {
  int index;
  double mean, cosine, sine;
  double height, sharpness;
} Bell;

/* Of the components in use. It returns their number. */
static int
list_bells (const UpmixMixture *mixture, UpmixHistogram histogram, Bell *bells)
{
  double radians = 2 * M_PI / histogram.cells;
  int count = 0;

  for (int j = 0; j < UPMIX_MAX_COMPONENTS; j++) {
    const UpmixComponent *c = &mixture->component[j];
    double sharpness;

    if (c->weight == 0)
      continue;
    sharpness =
        1 / pow (c->deviation * (histogram.circular ? radians : M_SQRT2), 2);
    bells[count++] = (Bell){ j, c->mean, cos (c->mean * radians),
      sin (c->mean * radians),
      c->weight
          / (histogram.circular ? histogram.cells * scaled_bessel (0, sharpness)
                                : sqrt (2 * M_PI) * c->deviation),
      sharpness };
  }
  return count;
}

/* Shares a cell's count among the bells that reach it and the background. x and
 * y are the cell's terms of the moments. */
static void
share_cell (const Bell *bells, int count, UpmixHistogram histogram, int cell,
    double x, double y, double background, Moments *moments)
{
  double density[UPMIX_MAX_COMPONENTS], sum = background;
  int index[UPMIX_MAX_COMPONENTS], near = 0;

  for (const Bell *bell = bells; bell < bells + count; bell++) {
    double away = bell->sharpness
        * (histogram.circular ? 1 - x * bell->cosine - y * bell->sine
                              : pow (cell - bell->mean, 2));

    if (away < 30) {
      sum += density[near] = bell->height * exp (-away);
      index[near++] = bell->index;
    }
  }
  for (int j = 0; j < near; j++) {
    double mass = density[j] * (histogram.count[cell] / sum);

    moments[index[j]].mass += mass;
    moments[index[j]].first += mass * x;
    moments[index[j]].second += mass * y;
  }
}

static void
expect (const UpmixMixture *mixture, UpmixHistogram histogram, Moments *moments)
{
  const double cosine = cos (2 * M_PI / histogram.cells),
               sine = sin (2 * M_PI / histogram.cells);
  Bell bells[UPMIX_MAX_COMPONENTS];
  int count = list_bells (mixture, histogram, bells);
  double background = 1, x = 1, y = 0; /* the direction of the cell */

  for (int j = 0; j < UPMIX_MAX_COMPONENTS; j++)
    background -= mixture->component[j].weight;
  background = fmax (background, LEAST_BACKGROUND) / histogram.cells;
  for (int i = 0; i < histogram.cells; i++) {
    double next_x = x * cosine - y * sine;

    share_cell (bells, count, histogram, i, histogram.circular ? x : i,
        histogram.circular ? y : i * i, background, moments);
    y = y * cosine + x * sine;
    x = next_x;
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
