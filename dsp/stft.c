/* The short-time Fourier transform: sine windows, half overlap.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "stft.h"

#include "units.h"

#include <string.h>

#define FRAME_STEP 64

/* FFTW is slow, and allocates, on sizes with large prime factors. */
static bool
is_smooth (int n)
{
  for (int factor = 2; factor <= 5; factor++)
    while (n % factor == 0)
      n /= factor;
  return n == 1;
}

/* The nearest to 2048 / 48000 s of 1, 1.25 and 1.5 times a power of two. */
static int
default_frame_size (int rate)
{
  double wanted = rate * 2048.0 / 48000;
  int best = 256;

  for (int quarter = FRAME_STEP; quarter <= 4096; quarter *= 2)
    for (int size = 4 * quarter; size <= 6 * quarter; size += quarter)
      if (fabs (size - wanted) < fabs (best - wanted))
        best = size;
  return best;
}

int
upmix_stft_frame_size (int requested, int rate)
{
  int steps = requested < FRAME_STEP ? 1 : requested / FRAME_STEP;

  if (requested == 0)
    return default_frame_size (rate);
  while (!is_smooth (steps))
    steps--;
  return steps * FRAME_STEP;
}

void
upmix_stft_init (UpmixStft *stft, UpmixArena *arena,
    const UpmixKernels *kernels, size_t frame_size, size_t size)
{
  stft->kernels = kernels;
  stft->hop = frame_size / 2;
  stft->size = size;
  stft->bins = size / 2 + UPMIX_MAX_LANES;
  stft->analysis = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, frame_size);
  stft->synthesis = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, frame_size);
  stft->time = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, size);
  stft->frequency = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, size + 2);
  stft->turns = upmix_stft_new_spectrum (stft, arena);
  if (arena->failed)
    return;

  for (size_t i = 0; i < frame_size; i++) {
    double w = sin (M_PI * ((double) i + 0.5) / (double) frame_size);

    stft->analysis[i] = (float) (w / 2);
    stft->synthesis[i] = (float) (w / (double) size);
  }
  for (size_t k = 0; k < size / 4; k++) {
    stft->turns.re[k] = (float) -sin (2 * M_PI * (double) k / (double) size);
    stft->turns.im[k] = (float) -cos (2 * M_PI * (double) k / (double) size);
  }
  stft->forward = upmix_fft_new (size / 2, false, stft->time, stft->frequency);
  stft->inverse = upmix_fft_new (size / 2, true, stft->frequency, stft->time);
  arena->failed = !stft->forward || !stft->inverse;
}

void
upmix_stft_clear (UpmixStft *stft)
{
  upmix_fft_free (stft->forward);
  upmix_fft_free (stft->inverse);
}

UpmixSpectrum
upmix_stft_new_spectrum (const UpmixStft *stft, UpmixArena *arena)
{
  float *rows = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, 2 * stft->bins);

  return (UpmixSpectrum){ rows, rows ? rows + stft->bins : NULL };
}

float *
upmix_stft_new_signal (const UpmixStft *stft, UpmixArena *arena)
{
  return upmix_arena_floats (arena, UPMIX_SPAN_SEGMENT, 2 * stft->hop);
}

void
upmix_stft_analyze (
    UpmixStft *stft, const float *const frame[2], UpmixSpectrum out)
{
  size_t hop = stft->hop;

  for (size_t half = 0; half < 2; half++)
    stft->kernels->window (
        stft->time + half * hop, frame[half], stft->analysis + half * hop, hop);
  memset (stft->time + 2 * hop, 0, (stft->size - 2 * hop) * sizeof (float));
  upmix_fft_run (stft->forward);
  stft->kernels->unpack (out, stft->frequency, stft->turns, stft->size / 2);
}

const float *
upmix_stft_invert (UpmixStft *stft, UpmixSpectrum in)
{
  stft->kernels->pack (stft->frequency, in, stft->turns, stft->size / 2);
  upmix_fft_run (stft->inverse);
  return stft->time;
}

void
upmix_stft_synthesize (UpmixStft *stft, UpmixSpectrum in, float *signal)
{
  stft->kernels->overlap (
      signal, upmix_stft_invert (stft, in), stft->synthesis, stft->hop);
}
