/* Each build of the kernels on signals against their definitions.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/signal.h"
#include "harness.h"

TEST (a_mix_ramps_each_gain_in_a_line)
{
  enum {
    FRAMES = 96
  };
  const float *a = sound_noise (FRAMES, 1, 1, 1).samples;
  const float *b = sound_noise (FRAMES, 1, 1, 2).samples;
  const UpmixTerm terms[] = { { a, 0.5f, 0.5f }, { b, 1, -2 } };
  float out[FRAMES];

  FOR_BUILDS (cpu) {
    upmix_mix (cpu, out, terms, 2, FRAMES);
    for (int i = 0; i < FRAMES; i++)
      EXPECT_NEAR (
          out[i], a[i] / 2 + b[i] * (1 - 3.0 * (i + 1) / FRAMES), 2e-6);
  }
}

TEST (peak_and_energy_see_every_sample_at_any_alignment)
{
  Sound noise = sound_noise (128, 1, 0.1, 1);
  FOR_BUILDS (cpu) {
    EXPECT_NEAR (upmix_energy (cpu, noise.samples, 96),
        96 * sound_power (sound_slice (noise, 0, 96), 0), 1e-6);
    for (size_t start = 0; start < 16; start++) {
      for (size_t at = 0; at < 110; at++) {
        Sound part =
            sound_slice (sound_scale (noise, 1), start, 37 + 3 * start);

        part.samples[(int) at - (int) start] = -1;
        EXPECT (
            upmix_peak (cpu, part.samples, part.frames) == sound_peak (part));
      }
    }
  }
}
