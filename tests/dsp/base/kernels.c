/* Each build of each kernel against its definition, at awkward lengths.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cpu.h"
#include "harness.h"
#include "stft.h"
#include "units.h"

#include <complex.h>

#define FOR_BUILDS(kernels) \
  for (int cpu = UPMIX_CPU_PLAIN; cpu <= UPMIX_CPU_AVX512; cpu++) \
    if (test_case ("build %d", cpu), ((kernels) = upmix_cpu_kernels (cpu)))

static double
sample_at (const void *samples, UpmixFormat format, size_t i)
{
  return format == UPMIX_FORMAT_F32 ? ((const float *) samples)[i]
      : format == UPMIX_FORMAT_F64  ? ((const double *) samples)[i]
      : format == UPMIX_FORMAT_S16  ? ((const int16_t *) samples)[i] * 0x1p-15
                                    : ((const int32_t *) samples)[i] * 0x1p-31;
}

static void
check_round_trip (
    const UpmixKernels *kernels, UpmixFormat format, int channels, bool planar)
{
  enum {
    FRAMES = 301,
    OFFSET = 3,
    ROOM = FRAMES + OFFSET
  };
  bool integer = format == UPMIX_FORMAT_S16 || format == UPMIX_FORMAT_S32;
  double step = format == UPMIX_FORMAT_S16 ? 0x1p-15 : integer ? 0x1p-23 : 0;
  void *memory = sound_new (2 * ROOM, channels).samples;
  UpmixBuffer buffer = upmix_buffer_interleaved (memory, format, channels);
  float *from[UPMIX_MAX_INPUTS], *back[UPMIX_MAX_INPUTS];

  for (int c = 0; c < channels; c++) {
    from[c] = sound_noise (FRAMES, 1, 0.7, c).samples;
    back[c] = sound_new (FRAMES, 1).samples;
    if (planar) {
      buffer.channel[c] =
          (char *) memory + c * ROOM * upmix_sample_size (format);
      buffer.stride = 1;
    }
  }
  kernels->export(
      &buffer, OFFSET, format, channels, (const float **) from, FRAMES);
  EXPECT (
      kernels->import (&buffer, OFFSET, format, channels, back, FRAMES) == 0);
  for (int c = 0; c < channels; c++) {
    for (size_t i = 0; i < FRAMES; i++) {
      double x =
          integer ? fmax (-1, fmin (from[c][i], 1 - step / 2)) : from[c][i];
      double stored =
          sample_at (buffer.channel[c], format, (OFFSET + i) * buffer.stride);

      EXPECT_NEAR (stored, x, step / 2);
      EXPECT (back[c][i] == (float) stored);
    }
  }
}

TEST (samples_are_rounded_and_saturate_in_every_format)
{
  const UpmixKernels *kernels;

  FOR_BUILDS (kernels)
    for (int format = 0; format <= UPMIX_FORMAT_S32; format++)
      for (int i = 0; i < 2 * UPMIX_MAX_INPUTS; i++)
        check_round_trip (kernels, format, i / 2 + 1, i % 2);
}

static void
check_transform (const UpmixKernels *kernels, size_t frame, size_t size)
{
  const float *in = sound_noise (frame, 1, 1, 1).samples;
  UpmixArena arena = { 0 };
  UpmixSpectrum spectrum;
  UpmixStft stft;
  float *out;

  upmix_stft_init (&stft, &arena, kernels, frame, size);
  spectrum = upmix_stft_new_spectrum (&stft, &arena);
  out = upmix_stft_new_signal (&stft, &arena);
  upmix_stft_analyze (&stft, (const float *[]){ in, in + frame / 2 }, spectrum);
  upmix_stft_synthesize (&stft, spectrum, out);

  for (size_t k = 0; k <= size / 2; k++) {
    double complex sum = 0;

    for (size_t i = 0; i < frame; i++)
      sum += in[i] * sin (M_PI * (i + 0.5) / frame)
          * cexp (-2 * M_PI * I * k * i / size);
    EXPECT_BELOW (cabs (sum - spectrum.re[k] - I * spectrum.im[k]), 2e-5);
  }
  for (size_t i = 0; i < frame; i++)
    EXPECT_NEAR (out[i], in[i] * pow (sin (M_PI * (i + 0.5) / frame), 2), 2e-6);
  upmix_stft_clear (&stft);
  upmix_arena_free (&arena);
}

TEST (the_stft_is_the_windowed_fourier_transform)
{
  const UpmixKernels *kernels;

  FOR_BUILDS (kernels) {
    check_transform (kernels, 64, 64);
    check_transform (kernels, 192, 384);
  }
}

TEST (a_mix_ramps_each_gain_in_a_line)
{
  enum {
    FRAMES = 96
  };
  const float *a = sound_noise (FRAMES, 1, 1, 1).samples;
  const float *b = sound_noise (FRAMES, 1, 1, 2).samples;
  const UpmixTerm terms[] = { { a, 0.5f, 0.5f }, { b, 1, -2 } };
  const UpmixKernels *kernels;
  float out[FRAMES];

  FOR_BUILDS (kernels) {
    kernels->mix (out, terms, 2, FRAMES);
    for (int i = 0; i < FRAMES; i++)
      EXPECT_NEAR (
          out[i], a[i] / 2 + b[i] * (1 - 3.0 * (i + 1) / FRAMES), 2e-6);
  }
}

TEST (peak_and_energy_see_every_sample_at_any_alignment)
{
  Sound noise = sound_noise (128, 1, 0.1, 1);
  const UpmixKernels *kernels;

  FOR_BUILDS (kernels) {
    EXPECT_NEAR (kernels->energy (noise.samples, 96),
        96 * sound_power (sound_slice (noise, 0, 96), 0), 1e-6);
    for (size_t start = 0; start < 16; start++) {
      for (size_t at = 0; at < 110; at++) {
        Sound part =
            sound_slice (sound_scale (noise, 1), start, 37 + 3 * start);

        part.samples[(int) at - (int) start] = -1;
        EXPECT (kernels->peak (part.samples, part.frames) == sound_peak (part));
      }
    }
  }
}
