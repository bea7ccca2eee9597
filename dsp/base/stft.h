/* The short-time Fourier transform: sine windows, half overlap.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"
#include "base/fft.h"
#include "base/fused.h"
#include "simd/cpu.h"

typedef struct {
  UpmixCpu cpu;
  size_t hop;
  size_t size; /* of the transform: the frame and its padding */
  size_t bins; /* size / 2 + 1, rounded up to whole vectors; the rest are 0 */
  float *analysis, *synthesis; /* the window, with each direction's scale */
  float *time, *frequency;
  UpmixSpectrum twiddles;
  UpmixFft *forward, *inverse;
  UpmixFused *fused; /* NULL but for the default frame */
} UpmixStft;

/* The size that UpmixConfig.frame_size comes to. */
int upmix_stft_frame_size (int requested, int rate);

/* Failure shows in the arena. */
void upmix_stft_init (UpmixStft *stft, UpmixArena *arena, UpmixCpu cpu,
    size_t frame_size, size_t size);
void upmix_stft_clear (UpmixStft *stft);

/* The imaginary row directly follows the real one, so a spectrum can also be
 * mixed or measured as one signal of 2 * bins. */
UpmixSpectrum upmix_stft_new_spectrum (
    const UpmixStft *stft, UpmixArena *arena);
/* A signal to synthesize into: the finished hop, and then the second half of
 * the last frame, which still lacks the next frame's share. */
float *upmix_stft_new_signal (const UpmixStft *stft, UpmixArena *arena);

/* Transforms the frame that is made of these two hops. */
void upmix_stft_analyze (UpmixStft *stft, const float *first,
    const float *second, UpmixSpectrum out);
/* Overlaps and adds a frame, which finishes the signal's first hop. */
void upmix_stft_synthesize (UpmixStft *stft, UpmixSpectrum in, float *signal);
/* The bare transform of the samples in `time`, times 2. */
void upmix_stft_transform (UpmixStft *stft, UpmixSpectrum out);
/* The bare inverse transform: unscaled, and valid until the next call. */
const float *upmix_stft_invert (UpmixStft *stft, UpmixSpectrum in);
/* Multiplies each bin by its own real gain. `out` may be `in`. */
void upmix_stft_weigh (const UpmixStft *stft, UpmixSpectrum out,
    UpmixSpectrum in, const float *gains);
