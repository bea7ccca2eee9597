/* The short-time Fourier transform: sine windows, half overlap.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "arena.h"
#include "fft.h"
#include "kernels/kernels.h"

typedef struct {
  const UpmixKernels *kernels;
  size_t hop;
  size_t size; /* of the transform: the frame and its padding */
  size_t bins; /* size / 2 + 1, rounded up to whole vectors; the rest are 0 */
  float *analysis, *synthesis; /* the window, with each direction's scale */
  float *time, *frequency;
  UpmixSpectrum turns;
  UpmixFft *forward, *inverse;
} UpmixStft;

/* The size that UpmixConfig.frame_size comes to. */
int upmix_stft_frame_size (int requested, int rate);

/* Failure shows in the arena. */
void upmix_stft_init (UpmixStft *stft, UpmixArena *arena,
    const UpmixKernels *kernels, size_t frame_size, size_t size);
void upmix_stft_clear (UpmixStft *stft);

/* Its imaginary row follows the real one. */
UpmixSpectrum upmix_stft_new_spectrum (
    const UpmixStft *stft, UpmixArena *arena);
/* Memory for a synthesized signal, whose first hop is the finished one. */
float *upmix_stft_new_signal (const UpmixStft *stft, UpmixArena *arena);

/* The frame is given as its two hops. */
void upmix_stft_analyze (
    UpmixStft *stft, const float *const frame[2], UpmixSpectrum out);
void upmix_stft_synthesize (UpmixStft *stft, UpmixSpectrum in, float *signal);
/* The bare inverse transform: unscaled, and valid until the next call. */
const float *upmix_stft_invert (UpmixStft *stft, UpmixSpectrum in);
