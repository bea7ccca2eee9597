/* What the network sees of a frame. training/features.py has the same in
 * Python. SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/features.h"

#include "base/units.h"

#define FAST_TIME 0.06
#define SLOW_TIME 0.5
#define FLOOR_TIME 1.5

typedef struct {
  float fast, slow, floor;
} Steps;

/* The frame as a whole. */
typedef struct {
  Steps steps;
  float total, mean_total;
  Covariance direction; /* slow, and of unit trace */
  float youth, duration;
} Frame;

void
KERNEL (analysis_init) (
    Analysis *self, const UpmixSplit *split, UpmixArena *arena)
{
  size_t bins = split->stft->bins, vectors = bins / LANES;
  size_t padded = bins + 2 * UPMIX_MAX_LANES;
  float *rows = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, 2 * padded);

  KERNEL (bands_init) (&self->bands, split->stft, split->stream->rate, arena);
  self->memory = upmix_arena_alloc (arena, UPMIX_UNTIL_END,
      sizeof (AnalysisMemory) + vectors * sizeof (BinMemory));
  self->quantities = upmix_arena_alloc (
      arena, UPMIX_UNTIL_DESTROY, vectors * sizeof *self->quantities);
  self->candidates = upmix_arena_alloc (
      arena, UPMIX_UNTIL_DESTROY, vectors * sizeof (Candidates));
  if (arena->failed)
    return;
  self->power = rows + UPMIX_MAX_LANES;
  self->residue = self->power + padded;
  for (int b = 0; b < BANDS; b++)
    self->position.band[b] =
        log1pf (fminf (self->bands.hertz[b], 24000) / KNEE_HERTZ) / 2 - 1;
}

INLINE void
observe_bins (Analysis *self, UpmixSplit *split, size_t k, Steps steps)
{
  BinMemory *memory = &self->memory->bins[k / LANES];
  Candidates *candidates = &self->candidates[k / LANES];
  Vec *q = self->quantities[k / LANES];
  Stereo x = stereo_load (split->input, k);
  Covariance now = covariance_of (x);
  Covariance fast_mean = covariance_smooth (&memory->fast, now, steps.fast);
  Covariance slow_mean = covariance_smooth (&memory->slow, now, steps.slow);
  Geometry fast = geometry_of (covariance_real (fast_mean));
  Geometry slow = geometry_of (slow_mean);
  Stereo fast_residue = stereo_sub (x, principal_part (fast, x));
  Stereo slow_residue = stereo_sub (x, principal_part (slow, x));
  Complex center = stereo_weigh (x, center_weights (fast.unit));
  Vec power = now.left + now.right, size = vec_sqrt (power);
  Vec minor = fast.minor * fast.minor, floor;

  floor = memory->floor += steps.floor * (vec_sqrt (size) - memory->floor);
  floor *= floor;
  q[FAST_RESIDUE] = stereo_power (fast_residue);
  q[SLOW_RESIDUE] = stereo_power (slow_residue);
  q[FAST_TRACE] = fast_mean.left + fast_mean.right;
  q[SLOW_TRACE] = slow_mean.left + slow_mean.right;
  q[FAST_MINOR] = fast.minor * q[FAST_TRACE];
  q[SLOW_MINOR] = slow.minor * q[SLOW_TRACE];
  q[FLOOR] = floor * floor;
  q[OUT_OF_PHASE] = 4 * now.cross.im * (now.cross.im / (power + TINY_POWER));
  q[SIZE] = size;
  q[CENTER] = complex_power (center);
  q[STEADY] = size * memory->size;
  q[LASTING] = size * vec_sqrt (q[SLOW_TRACE]);
  q[LEFT] = now.left;
  q[RIGHT] = now.right;
  q[CROSS_RE] = now.cross.re;
  q[CROSS_IM] = now.cross.im;
  memory->size = size;

  vec_store (self->power + k, power);
  vec_store (self->residue + k, q[SLOW_RESIDUE]);
  *candidates =
      (Candidates){ fast_residue, slow_residue, minor / (minor + 2e-6f) };
  complex_store (split->center, k, center);
}

INLINE Vec
sum_at (const Analysis *self, int quantity, int b)
{
  return vec_load (self->sums[quantity].band + b);
}

INLINE Covariance
band_covariance (const Analysis *self, int b)
{
  return (Covariance){ sum_at (self, LEFT, b), sum_at (self, RIGHT, b),
    { sum_at (self, CROSS_RE, b), sum_at (self, CROSS_IM, b) } };
}

static void
observe_frame (Analysis *self, Frame *frame)
{
  AnalysisMemory *memory = self->memory;
  Vec total = { 0 }, left = { 0 }, right = { 0 }, cross = { 0 };

  for (int b = 0; b < BANDS; b += LANES) {
    Covariance now = band_covariance (self, b);
    Covariance slow =
        covariance_smooth (&memory->slow[b / LANES], now, frame->steps.slow);

    total += now.left + now.right;
    left += slow.left;
    right += slow.right;
    cross += slow.cross.re;
  }
  frame->total = vec_sum (total);
  memory->total += frame->steps.floor * (frame->total - memory->total);
  frame->mean_total = memory->total;
  frame->direction = direction_of_sums (left, right, cross);
}

INLINE Vec *
describe_direction (Vec *out, Covariance c, Vec scale)
{
  Vec lean = vec_abs (c.left - c.right) * scale, re = 2 * c.cross.re * scale;

  *out++ = lean;
  *out++ = re;
  *out++ = vec_abs (2 * c.cross.im * scale);
  *out++ = squeeze (1 - vec_min (lean * lean + re * re, vec_splat (1)));
  return out;
}

static void
describe_bands (Analysis *self, const Frame *frame, int b)
{
  Covariance now = band_covariance (self, b);
  Covariance slow = self->memory->slow[b / LANES], whole = frame->direction;
  Vec power = now.left + now.right, slow_power = slow.left + slow.right;
  Vec before = self->memory->power[b / LANES], size = sum_at (self, SIZE, b);
  /* Bands without sound hold rounding noise, which must not count. */
  float quiet = 1e-9f * frame->total + TINY_POWER;
  Vec scale = 1 / (power + quiet), slow_scale = 1 / (slow_power + quiet);
  Vec features[BAND_FEATURES], *out = features;

  for (int i = 0; i < MEASURES; i++)
    *out++ = squeeze (sum_at (self, i, b) * scale);
  *out++ = squeeze (vec_max (power - 2 * now.cross.re, vec_splat (0)) * scale);
  *out++ = squeeze (before * scale);
  *out++ = squeeze_from (power / (frame->total + TINY_POWER), 1e-7f);
  *out++ = squeeze_from (power / (frame->mean_total + TINY_POWER), 1e-7f);
  *out++ = size * size * scale
      / vec_max (vec_load (self->bands.bins + b), vec_splat (1e-3f));
  *out++ = squeeze (1
      - vec_min (2 * sum_at (self, STEADY, b) / (power + before + quiet),
          vec_splat (1)));
  *out++ = 2 * sum_at (self, LASTING, b) / (power + slow_power + quiet);
  *out++ = 2 * sum_at (self, CENTER, b) * scale;
  *out++ = ((now.left - now.right) * (whole.left - whole.right)
               + 4 * now.cross.re * whole.cross.re)
      * scale;
  out = describe_direction (out, now, scale);
  out = describe_direction (out, slow, slow_scale);
  *out++ = squeeze (
      vec_max (slow_power - 2 * slow.cross.re, vec_splat (0)) * slow_scale);
  *out++ = vec_splat (frame->youth);
  *out++ = vec_load (self->position.band + b);
  *out = vec_splat (frame->duration);

  for (int i = 0; i < BAND_FEATURES; i++)
    vec_store (self->features[i].band + b, features[i]);
  self->memory->power[b / LANES] = power;
}

/* Each mean starts as a plain one, so that it is right from the first frame. */
static float
step_after (int frames, double hop_time, double time_constant)
{
  return fmaxf (upmix_smoothing (hop_time, time_constant), 1 / (float) frames);
}

void
KERNEL (analysis_run) (Analysis *self, UpmixSplit *split)
{
  double hop_time = split->stream->hop_time;
  int frames = self->memory->frames += self->memory->frames < INT32_MAX;
  Frame frame = {
    .steps = { step_after (frames, hop_time, FAST_TIME),
        step_after (frames, hop_time, SLOW_TIME),
        step_after (frames, hop_time, FLOOR_TIME) },
    .youth = (float) fmax (0, 1 - frames * hop_time),
    .duration =
        upmix_clamp (log2f ((float) (hop_time / USUAL_HOP_TIME)), -3, 2) / 2,
  };

  for (size_t k = 0; k < split->stft->bins; k += LANES)
    observe_bins (self, split, k, frame.steps);
  bands_sum (&self->bands, *self->quantities, QUANTITIES, self->sums);
  observe_frame (self, &frame);
  for (int b = 0; b < BANDS; b += LANES)
    describe_bands (self, &frame, b);
}
