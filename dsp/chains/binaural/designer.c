/* The tools with which filters are designed in the frequency domain.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/binaural/designer.h"

#include "base/units.h"

#define FADE_TIME 0.003
#define SIXTH_OF_AN_OCTAVE 1.122462

static void *
new_array (UpmixDesigner *self, size_t count, size_t size)
{
  return upmix_arena_alloc (self->arena, UPMIX_UNTIL_DESTROY, count * size);
}

void
upmix_designer_init (
    UpmixDesigner *self, UpmixArena *arena, double rate, size_t length)
{
  *self = (UpmixDesigner){ arena, rate, .size = 2 };
  /* The second half is room for a filter to ring on, without wrapping round. */
  while (self->size < 2 * length)
    self->size *= 2;
  self->bins = self->size / 2 + 1;
  self->in = new_array (self, self->size, sizeof *self->in);
  self->out = new_array (self, self->size, sizeof *self->out);
  self->sums = new_array (self, self->bins + 1, sizeof *self->sums);
  if (arena->failed)
    return;
  self->fft = upmix_fft_new (
      self->size, false, (float *) self->in, (float *) self->out);
  arena->failed = !self->fft;
}

void
upmix_designer_clear (UpmixDesigner *self)
{
  upmix_fft_free (self->fft);
}

float complex *
upmix_designer_new_spectrum (UpmixDesigner *self)
{
  return new_array (self, self->bins, sizeof (float complex));
}

float *
upmix_designer_new_curve (UpmixDesigner *self)
{
  return new_array (self, self->bins, sizeof (float));
}

size_t
upmix_designer_bin (const UpmixDesigner *self, double hertz)
{
  return upmix_min_size (
      lround (hertz / self->rate * (double) self->size), self->bins - 1);
}

double
upmix_designer_hertz (const UpmixDesigner *self, size_t bin)
{
  return self->rate * (double) bin / (double) self->size;
}

void
upmix_designer_analyze (UpmixDesigner *self, const float *response,
    size_t length, float complex *spectrum)
{
  for (size_t i = 0; i < self->size; i++)
    self->in[i] = i < length ? response[i] : 0;
  upmix_fft_run (self->fft);
  for (size_t k = 0; k < self->bins; k++)
    spectrum[k] = self->out[k];
}

/* Leaves the signal in the real parts of `out`. The forward transform of a
 * conjugate is the conjugate of the inverse one. */
static void
invert (UpmixDesigner *self, const float complex *spectrum)
{
  float scale = 1 / (float) self->size;

  for (size_t k = 0; k < self->bins; k++)
    self->in[k] = scale * conjf (spectrum[k]);
  for (size_t k = self->bins; k < self->size; k++)
    self->in[k] = scale * spectrum[self->size - k];
  upmix_fft_run (self->fft);
}

void
upmix_designer_synthesize (UpmixDesigner *self, const float complex *spectrum,
    float *response, size_t length)
{
  float step = (float) (1 / (FADE_TIME * self->rate));

  invert (self, spectrum);
  for (size_t i = 0; i < length; i++)
    response[i] =
        crealf (self->out[i]) * upmix_smooth_step (step * (float) (length - i));
}

void
upmix_designer_smooth (UpmixDesigner *self, float *curve)
{
  double *above = self->sums;

  /* Summed from the top down, an empty top octave is not lost in rounding. */
  above[self->bins] = 0;
  for (size_t k = self->bins; k > 0; k--)
    above[k - 1] = above[k] + curve[k - 1];
  for (size_t k = 0; k < self->bins; k++) {
    size_t first = lround ((double) k / SIXTH_OF_AN_OCTAVE);
    size_t end = upmix_min_size (
        lround ((double) k * SIXTH_OF_AN_OCTAVE) + 1, self->bins);

    curve[k] = (float) ((above[first] - above[end]) / (double) (end - first));
  }
}

void
upmix_designer_hold (
    const UpmixDesigner *self, float *curve, double low, double high)
{
  size_t first = upmix_designer_bin (self, low);
  size_t last = upmix_designer_bin (self, high);

  for (size_t k = 0; k < first; k++)
    curve[k] = curve[first];
  for (size_t k = last; k < self->bins; k++)
    curve[k] = curve[last];
}

double
upmix_designer_mean (
    const UpmixDesigner *self, const float *curve, double low, double high)
{
  size_t last = upmix_designer_bin (self, high);
  double sum = 0, weight = 0;

  for (size_t k = upmix_designer_bin (self, low); k <= last; k++) {
    sum += curve[k] / (double) k;
    weight += 1 / (double) k;
  }
  return sum / weight;
}

/* The logarithm of such a filter is causal. So the cepstrum of its magnitude is
 * folded onto positive times. */
void
upmix_designer_minimum_phase (
    UpmixDesigner *self, const float *curve, float complex *spectrum)
{
  size_t half = self->size / 2;

  for (size_t k = 0; k < self->bins; k++)
    spectrum[k] = 0.5f * logf (curve[k]);
  invert (self, spectrum);
  for (size_t i = 0; i < self->size; i++)
    self->in[i] = i > half ? 0 : crealf (self->out[i]);
  for (size_t i = 1; i < half; i++)
    self->in[i] *= 2;
  upmix_fft_run (self->fft);
  for (size_t k = 0; k < self->bins; k++)
    spectrum[k] = cexpf (self->out[k]);
}
