/* The partitioned convolver against the sum that defines convolution.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/convolver.h"
#include "harness.h"

#define INPUTS 3

typedef struct {
  Sound in, left, right;
  float gain;
} Source;

/* Noise from `start` up to `end`, and silence round that. */
static Sound
response (size_t length, size_t start, size_t end, uint64_t seed)
{
  Sound noise = sound_noise (length, 1, 0.1, seed);

  for (size_t i = 0; i < length; i++)
    noise.samples[i] *= i >= start && i < end;
  return noise;
}

static Sound
directly (const Source *sources)
{
  Sound out = sound_new (sources->in.frames, 2);

  for (size_t i = 0; i < 2 * out.frames; i++) {
    double sum = 0;

    for (const Source *each = sources; each < sources + INPUTS; each++) {
      Sound h = i % 2 ? each->right : each->left;

      for (size_t n = 0; n < h.frames && n <= i / 2; n++)
        sum += (double) each->gain * h.samples[n] * each->in.samples[i / 2 - n];
    }
    out.samples[i] = (float) sum;
  }
  return out;
}

static Sound
by_partitions (const Source *sources, UpmixCpu cpu, size_t hop)
{
  Sound out = sound_new (sources->in.frames, 2);
  float *const ears[] = { sound_new (hop, 1).samples,
    sound_new (hop, 1).samples };
  size_t length = sources->left.frames;
  UpmixPartitions partitions[INPUTS];
  UpmixArena arena = { 0 };
  UpmixConvolver convolver;

  upmix_convolver_init (&convolver, &arena, cpu, hop, INPUTS, length);
  for (int c = 0; c < INPUTS; c++)
    partitions[c] = upmix_convolver_partition (&convolver, &arena,
        (const float *[]){ sources[c].left.samples, sources[c].right.samples },
        length);
  for (size_t at = 0; at < out.frames; at += hop) {
    const float *hops[INPUTS];

    for (int c = 0; c < INPUTS; c++)
      hops[c] = sources[c].in.samples + at;
    upmix_convolver_push (&convolver, hops);
    for (int c = 0; c < INPUTS; c++)
      upmix_convolver_add (&convolver, c, &partitions[c], sources[c].gain);
    upmix_convolver_read (&convolver, ears);
    for (size_t i = 0; i < 2 * hop; i++)
      AT (out, at + i / 2, i % 2) = ears[i % 2][i / 2];
  }
  upmix_convolver_clear (&convolver);
  upmix_arena_free (&arena);
  return out;
}

/* The first source fills the whole length. The responses of the others begin
 * and end anywhere, and may be silent. */
TEST (it_matches_direct_convolution_to_100_db)
{
  static const size_t hops[] = { 32, 128, 192, 960 };
  static const size_t lengths[] = { 1, 127, 128, 129, 558, 2000 };
  uint64_t seed = 1;

  for (int i = 0; i < COUNT (lengths); i++) {
    Source sources[INPUTS];
    size_t length = lengths[i];
    Sound wanted;

    for (int c = 0; c < INPUTS; c++) {
      size_t a = c ? random_uniform (&seed) * length : 0;
      size_t b = c ? random_uniform (&seed) * length * 2 : length;

      sources[c] = (Source){ sound_noise (5760, 1, 0.2, seed + 1),
        response (length, a, b, seed + 2), response (length, a / 2, b, seed),
        1.5f - (float) c };
      seed += 3;
    }
    wanted = directly (sources);
    FOR_BUILDS (cpu) {
      for (int h = 0; h < COUNT (hops); h++) {
        test_case ("build %d, hop %zu, length %zu", cpu, hops[h], length);
        EXPECT_BELOW (
            sound_error (by_partitions (sources, cpu, hops[h]), wanted), -100);
      }
    }
  }
}
