/* Each build of the STFT against its definition.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/stft.h"
#include "harness.h"

#include <complex.h>

static void
check_transform (UpmixCpu cpu, size_t frame, size_t size)
{
  const float *in = sound_noise (frame, 1, 1, 1).samples;
  UpmixArena arena = { 0 };
  UpmixSpectrum spectrum;
  UpmixStft stft;
  double windowed[2048];
  float *out;

  upmix_stft_init (&stft, &arena, cpu, frame, size);
  spectrum = upmix_stft_new_spectrum (&stft, &arena);
  out = upmix_stft_new_signal (&stft, &arena);
  upmix_stft_analyze (&stft, in, in + frame / 2, spectrum);
  upmix_stft_synthesize (&stft, spectrum, out);

  for (size_t i = 0; i < frame; i++)
    windowed[i] = in[i] * sin (M_PI * (i + 0.5) / frame);
  for (size_t k = 0; k <= size / 2; k++) {
    double complex sum = 0, turn = cexp (-2 * M_PI * I * k / size);

    for (size_t i = frame; i-- > 0;)
      sum = sum * turn + windowed[i];
    EXPECT_BELOW (cabs (sum - spectrum.re[k] - I * spectrum.im[k]), 2e-5);
  }
  for (size_t i = 0; i < frame; i++)
    EXPECT_NEAR (out[i], in[i] * pow (sin (M_PI * (i + 0.5) / frame), 2), 2e-6);
  upmix_stft_clear (&stft);
  upmix_arena_free (&arena);
}

TEST (the_stft_is_the_windowed_fourier_transform)
{
  FOR_BUILDS (cpu) {
    check_transform (cpu, 64, 64);
    check_transform (cpu, 192, 384);
    check_transform (cpu, 2048, 2048);
  }
}
