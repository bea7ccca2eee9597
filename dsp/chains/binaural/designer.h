/* The tools with which filters are designed in the frequency domain. They are
 * written to be read, since they run only when a renderer is made.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"
#include "base/fft.h"

#include <complex.h>

/* A spectrum is an array of `bins` complex numbers, from 0 to half the rate. A
 * curve is such an array of powers. */
typedef struct {
  UpmixArena *arena;
  double rate;
  size_t size, bins;
  float complex *in, *out; /* of the transform */
  UpmixFft *fft;
  double *sums;
} UpmixDesigner;

/* For responses of up to `length` samples. Failure shows in the arena. */
void upmix_designer_init (
    UpmixDesigner *self, UpmixArena *arena, double rate, size_t length);
void upmix_designer_clear (UpmixDesigner *self);

float complex *upmix_designer_new_spectrum (UpmixDesigner *self);
float *upmix_designer_new_curve (UpmixDesigner *self);

/* The nearest bin, and a bin's frequency. */
size_t upmix_designer_bin (const UpmixDesigner *self, double hertz);
double upmix_designer_hertz (const UpmixDesigner *self, size_t bin);

void upmix_designer_analyze (UpmixDesigner *self, const float *response,
    size_t length, float complex *spectrum);
/* Cuts the response at `length`, and fades its last few milliseconds out. */
void upmix_designer_synthesize (UpmixDesigner *self,
    const float complex *spectrum, float *response, size_t length);

/* Averages a curve over a third of an octave round each bin. */
void upmix_designer_smooth (UpmixDesigner *self, float *curve);
/* Continues a curve level below and above these frequencies. */
void upmix_designer_hold (
    const UpmixDesigner *self, float *curve, double low, double high);
/* The mean of a curve between two frequencies, in which octaves count alike. */
double upmix_designer_mean (
    const UpmixDesigner *self, const float *curve, double low, double high);

/* The filter of minimum phase with these gains in power, which are above 0. */
void upmix_designer_minimum_phase (
    UpmixDesigner *self, const float *curve, float complex *spectrum);

static inline float
upmix_power_of (float complex x)
{
  return crealf (x) * crealf (x) + cimagf (x) * cimagf (x);
}
