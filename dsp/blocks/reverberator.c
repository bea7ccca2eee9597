/* A small room: four uncorrelated reverberations of a stereo signal.
 *
 * It is a feedback delay network. Hadamard's matrix mixes the lines' outputs
 * without loss, and each line loses in proportion to its length, so that all
 * echoes die away alike. The lines are uncorrelated and equally loud, and so
 * are their orthogonal mixes.
 *
 * Any fixed filter keeps a held note correlated with its copy. So each output
 * turns slowly between two of the mixes, at a speed of its own.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/reverberator.h"

#include <string.h>

#define LINES UPMIX_REVERBERATOR_LINES
#define DECAY_TIME 0.5 /* seconds for 60 dB */
/* The band, in Hz. A room's bass would boom, and its treble hiss. */
#define LOWEST 60
#define HIGHEST 7000
/* Frames at a time: fewer than the shortest line has at the lowest rate. */
#define BLOCK 128

/* In seconds. No two are in a simple ratio, so that their modes interleave. */
static const double lengths[LINES] = { 0.0191, 0.0229, 0.0263, 0.0307, 0.0349,
  0.0401, 0.0463, 0.0541 };
/* Of each output, in Hz: too slow to be a vibrato. */
static const double turns[UPMIX_REVERBERATOR_OUTPUTS] = { 0.53, 0.97, 0.71,
  0.37 };
/* They thicken the first echoes, which would else come one by one. */
static const UpmixDecorrelatorDesign diffusions[2] = {
  { { 0.0011, 0.0053, 0.0019 }, 0.65f },
  { { 0.0023, 0.0041, 0.0013 }, 0.65f },
};

void
upmix_reverberator_init (UpmixReverberator *self, UpmixArena *arena, int rate)
{
  float kept = 0;

  self->rate = rate;
  self->angles = upmix_arena_alloc (arena, UPMIX_UNTIL_END_INHERITED,
      UPMIX_REVERBERATOR_OUTPUTS * sizeof *self->angles);
  self->filter = upmix_arena_alloc (
      arena, UPMIX_UNTIL_END_INHERITED, sizeof *self->filter);
  for (int i = 0; i < 2; i++)
    upmix_decorrelator_init (&self->diffusion[i], arena, &diffusions[i], rate);
  for (int i = 0; i < LINES; i++) {
    self->line[i] = upmix_delay_line_new (arena, lengths[i], rate);
    self->decay[i] = upmix_from_db (-60 * lengths[i] / DECAY_TIME);
    kept += self->decay[i] * self->decay[i] / LINES;
  }
  /* A line's power p is what comes in, plus kept * p. */
  self->input_gain = sqrtf (1 - kept);
}

void
upmix_reverberator_clear (UpmixReverberator *self)
{
  *self->filter = (UpmixFilter){ 0 };
  for (int i = 0; i < 2; i++)
    upmix_decorrelator_clear (&self->diffusion[i]);
  for (int i = 0; i < LINES; i++)
    upmix_delay_line_clear (self->line[i]);
}

/* Hadamard's matrix, over the square root of its size. */
static void
mix_lines (float x[LINES][BLOCK], size_t frames)
{
  for (int distance = 1; distance < LINES; distance *= 2) {
    for (int i = 0; i < LINES; i++) {
      for (size_t n = 0; n < frames && !(i & distance); n++) {
        float a = x[i][n], b = x[i + distance][n];

        x[i][n] = (a + b) * (float) M_SQRT1_2;
        x[i + distance][n] = (a - b) * (float) M_SQRT1_2;
      }
    }
  }
}

/* a cos (t) + b sin (t), with both gains linear within the block. */
static void
rotate (UpmixReverberator *self, int output, const float *a, const float *b,
    float *out, size_t frames)
{
  double from = self->angles[output];
  double to = from + 2 * M_PI * turns[output] * (double) frames / self->rate;
  float cosine = (float) cos (from), sine = (float) sin (from);
  float cosine_slope = ((float) cos (to) - cosine) / (float) frames;
  float sine_slope = ((float) sin (to) - sine) / (float) frames;

  for (int n = 0; n < (int) frames; n++)
    out[n] = a[n] * (cosine + cosine_slope * (float) n)
        + b[n] * (sine + sine_slope * (float) n);
  self->angles[output] = fmod (to, 2 * M_PI);
}

static void
run_block (UpmixReverberator *self, float *const in[2], float *const *out,
    size_t first, size_t frames)
{
  float x[LINES][BLOCK];

  for (int i = 0; i < LINES; i++)
    upmix_delay_line_read (
        self->line[i], self->line[i].length, in[0], x[i], frames);
  mix_lines (x, frames);
  for (int o = 0; o < UPMIX_REVERBERATOR_OUTPUTS; o++)
    rotate (self, o, x[2 * o], x[2 * o + 1], out[o] + first, frames);
  for (int i = 0; i < LINES; i++) {
    for (size_t n = 0; n < frames; n++)
      x[i][n] =
          self->decay[i] * x[i][n] + self->input_gain * in[i % 2][first + n];
    upmix_delay_line_write (self->line[i], x[i], frames);
  }
}

void
upmix_reverberator_run (UpmixReverberator *self, float *const in[2],
    float *const out[UPMIX_REVERBERATOR_OUTPUTS], size_t frames)
{
  const UpmixSection band[] = {
    { LOWEST, M_SQRT1_2, .high = 1 },
    { fmin (HIGHEST, 0.45 * self->rate), M_SQRT1_2, .low = 1 },
  };

  upmix_filter_run (self->filter, band, self->rate, (const float *const *) in,
      in, 2, frames, NULL);
  for (int i = 0; i < 2; i++)
    upmix_decorrelator_run (&self->diffusion[i], in[i], frames);
  for (size_t done = 0; done < frames; done += BLOCK)
    run_block (self, in, out, done, upmix_min_size (BLOCK, frames - done));
}
