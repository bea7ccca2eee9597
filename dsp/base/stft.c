/* The short-time Fourier transform: sine windows, half overlap.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/stft.h"

#include "base/stft_kernels.h"
#include "base/units.h"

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

/* Of the sizes that are 1, 1.25 or 1.5 times a power of two, the one that lasts
 * most nearly as long as 2048 samples at 48 kHz. */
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
upmix_stft_init (UpmixStft *stft, UpmixArena *arena, UpmixCpu cpu,
    size_t frame_size, size_t size)
{
  stft->cpu = cpu;
  stft->hop = frame_size / 2;
  stft->size = size;
  stft->bins = size / 2 + UPMIX_MAX_LANES;
  stft->analysis = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, frame_size);
  stft->synthesis = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, frame_size);
  stft->time = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, size);
  stft->frequency = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, size + 2);
  stft->twiddles = upmix_stft_new_spectrum (stft, arena);
  stft->fused = NULL;
  if (size == UPMIX_FUSED_FRAME && frame_size == size)
    stft->fused = CALL_KERNEL (
        cpu, fused_new, stft->analysis, stft->synthesis, stft->twiddles, arena);
  if (arena->failed)
    return;

  for (size_t i = 0; i < frame_size; i++) {
    double w = sin (M_PI * ((double) i + 0.5) / (double) frame_size);

    stft->analysis[i] = (float) (w / 2);
    stft->synthesis[i] = (float) (w / (double) size);
  }
  for (size_t k = 0; k < size / 4; k++) {
    stft->twiddles.re[k] = (float) -sin (2 * M_PI * (double) k / (double) size);
    stft->twiddles.im[k] = (float) -cos (2 * M_PI * (double) k / (double) size);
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
  float *rows = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, 2 * stft->bins);

  return (UpmixSpectrum){ rows, rows ? rows + stft->bins : NULL };
}

float *
upmix_stft_new_signal (const UpmixStft *stft, UpmixArena *arena)
{
  return upmix_arena_floats (arena, UPMIX_UNTIL_SEAM, 2 * stft->hop);
}

void
upmix_stft_analyze (
    UpmixStft *stft, const float *first, const float *second, UpmixSpectrum out)
{
  size_t hop = stft->hop;

  if (stft->fused) {
    CALL_KERNEL (stft->cpu, fused_analyze, stft->fused, first, second, out);
    return;
  }
  CALL_KERNEL (stft->cpu, window, stft->time, first, stft->analysis, hop);
  CALL_KERNEL (
      stft->cpu, window, stft->time + hop, second, stft->analysis + hop, hop);
  memset (stft->time + 2 * hop, 0, (stft->size - 2 * hop) * sizeof (float));
  upmix_stft_transform (stft, out);
}

void
upmix_stft_transform (UpmixStft *stft, UpmixSpectrum out)
{
  upmix_fft_run (stft->forward);
  CALL_KERNEL (
      stft->cpu, unpack, out, stft->frequency, stft->twiddles, stft->size / 2);
}

const float *
upmix_stft_invert (UpmixStft *stft, UpmixSpectrum in)
{
  CALL_KERNEL (
      stft->cpu, pack, stft->frequency, in, stft->twiddles, stft->size / 2);
  upmix_fft_run (stft->inverse);
  return stft->time;
}

void
upmix_stft_synthesize (UpmixStft *stft, UpmixSpectrum in, float *signal)
{
  if (stft->fused)
    CALL_KERNEL (stft->cpu, fused_synthesize, stft->fused, in, signal);
  else
    CALL_KERNEL (stft->cpu, overlap_add, signal, upmix_stft_invert (stft, in),
        stft->synthesis, stft->hop);
}

void
upmix_stft_weigh (const UpmixStft *stft, UpmixSpectrum out, UpmixSpectrum in,
    const float *gains)
{
  CALL_KERNEL (stft->cpu, weigh, out, in, gains, stft->bins);
}
