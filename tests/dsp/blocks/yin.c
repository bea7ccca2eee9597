/* YIN, on sounds whose period is known.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/yin.h"

#include "harness.h"

/* Harmonics from `first` to 5, which fall by 6 dB an octave. */
static Sound
buzz (double period, int first)
{
  Sound sound = sound_new (UPMIX_YIN_FRAME, 1);

  for (int n = first; n <= 5; n++)
    for (size_t i = 0; i < sound.frames; i++)
      sound.samples[i] +=
          (float) (sin (2 * M_PI * n * (double) i / period + n) / n);
  return sound;
}

TEST (the_difference_is_equation_6)
{
  const float *x = sound_noise (UPMIX_YIN_FRAME, 1, 1, 1).samples;
  float found[UPMIX_YIN_LONGEST];

  FOR_BUILDS (cpu) {
    CALL_KERNEL (cpu, yin_difference, found, x);
    for (int lag = 0; lag < UPMIX_YIN_LONGEST; lag++) {
      double sum = 0;

      for (int j = 0; j < UPMIX_YIN_WINDOW; j++)
        sum += pow (x[j] - x[j + lag], 2);
      EXPECT_NEAR (found[lag], sum, 1e-5 * sum);
    }
  }
}

TEST (periods_between_samples_with_and_without_the_fundamental)
{
  for (int step = 0; step < 24; step++) {
    double period = 20 * pow (1.1, step);

    for (int first = 1; first <= 2; first++) {
      test_case ("period %g from harmonic %d", period, first);
      EXPECT_NEAR (
          upmix_yin_period (UPMIX_CPU_BASELINE, buzz (period, first).samples),
          period, 0.002 * period);
    }
  }
}

TEST (in_noise_and_at_any_level)
{
  Sound noisy = sound_mix (
      buzz (57.3, 1), 1, sound_noise (UPMIX_YIN_FRAME, 1, 0.15, 2), 1);

  for (int decades = -6; decades <= 3; decades += 3)
    EXPECT_NEAR (upmix_yin_period (UPMIX_CPU_BASELINE,
                     sound_scale (noisy, pow (10, decades)).samples),
        57.3, 0.5);
}

TEST (silence_has_no_period)
{
  EXPECT_NEAR (upmix_yin_period (
                   UPMIX_CPU_BASELINE, sound_new (UPMIX_YIN_FRAME, 1).samples),
      0, 0);
}
