/* Fourth-order recursive filters, on several signals at once.
 *
 * They are state-variable filters with trapezoidal integrators. Unlike the
 * direct forms, these hold a low cut-off in single precision at any rate, and
 * let it move while they run.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/filter.h"

#include <math.h>
#include <string.h>

/* A recursion cannot be vectorized along time, so signals are the lanes. */
#define GROUP 4
_Static_assert(UPMIX_MAX_CHANNELS % GROUP == 0, "the state has whole groups");

typedef float Group __attribute__ ((vector_size (GROUP * sizeof (float))));

typedef struct {
  /* With g = tan (pi f / rate): 1, g and g^2, over 1 + g / q + g^2. */
  float keep, pass, square;
  float in, band, low; /* the output's share of each */
  Group first, second; /* the states of the two integrators */
} Section;

static Section
section_of (const UpmixSection *s, int rate)
{
  double g = tan (M_PI * s->hertz / rate), keep = 1 / (1 + g * (g + 1 / s->q));

  return (Section){ keep, g * keep, g * g * keep, s->high,
    s->band - s->high / s->q, s->low - s->high };
}

static inline Group
step (Section *s, Group x)
{
  Group rest = x - s->second;
  Group band = s->keep * s->first + s->pass * rest;
  Group low = s->second + s->pass * s->first + s->square * rest;

  s->first = 2 * band - s->first;
  s->second = 2 * low - s->second;
  return s->in * x + s->band * band + s->low * low;
}

void
upmix_filter_run (UpmixFilter *filter, const UpmixSection sections[2], int rate,
    const float *const *in, float *const *out, int count, size_t frames,
    float *energy)
{
  Section running[] = { section_of (&sections[0], rate),
    section_of (&sections[1], rate) };

  for (int first = 0; first < count; first += GROUP) {
    int used = count - first < GROUP ? count - first : GROUP;
    const float *from[GROUP];
    Group sum = { 0 };

    for (int c = 0; c < GROUP; c++)
      from[c] = in[first + c % used];
    for (int s = 0; s < 2; s++) {
      memcpy (
          &running[s].first, filter->integrator[s][0] + first, sizeof (Group));
      memcpy (
          &running[s].second, filter->integrator[s][1] + first, sizeof (Group));
    }
    for (size_t i = 0; i < frames; i++) {
      Group x = { from[0][i], from[1][i], from[2][i], from[3][i] };

      x = step (&running[1], step (&running[0], x));
      sum += x * x;
      for (int c = 0; out && c < used; c++)
        out[first + c][i] = x[c];
    }
    for (int s = 0; s < 2; s++) {
      memcpy (
          filter->integrator[s][0] + first, &running[s].first, sizeof (Group));
      memcpy (
          filter->integrator[s][1] + first, &running[s].second, sizeof (Group));
    }
    for (int c = 0; energy && c < used; c++)
      energy[first + c] = sum[c];
  }
}
