/* What the network sees of a frame. The training calls this same code.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/features.h"

#define FAST_TIME 0.06
#define SLOW_TIME 0.5
#define FLOOR_TIME 1.5

/* The frame as a whole. */
typedef struct {
  Steps steps;
  float total, mean_total; /* powers */
  Covariance direction; /* slow, and of unit trace */
  float startup; /* falls from 1 to 0 in the first second */
} Frame;

void
features_init (Features *self, const UpmixSplit *split, UpmixArena *arena)
{
  double hop_time = split->stream->hop_time;
  size_t bins = split->stft->bins, vectors = bins / LANES;
  size_t padded = bins + 2 * UPMIX_MAX_LANES;
  float *rows = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, 2 * padded);

  bands_init (&self->bands, split->stft, split->stream->rate, arena);
  self->state = upmix_arena_alloc (arena, UPMIX_UNTIL_END,
      sizeof (FeaturesState) + vectors * sizeof (BinState));
  self->quantities = upmix_arena_alloc (
      arena, UPMIX_UNTIL_DESTROY, vectors * sizeof *self->quantities);
  self->candidates = upmix_arena_alloc (
      arena, UPMIX_UNTIL_DESTROY, vectors * sizeof (Candidates));
  if (arena->failed)
    return;
  self->steps = (Steps){
    upmix_smoothing (hop_time, FAST_TIME),
    upmix_smoothing (hop_time, SLOW_TIME),
    upmix_smoothing (hop_time, FLOOR_TIME),
  };
  self->duration =
      upmix_clamp (log2f ((float) (hop_time / USUAL_HOP_TIME)), -3, 2) / 2;
  self->power = rows + UPMIX_MAX_LANES;
  self->residual = self->power + padded;
  for (int b = 0; b < BANDS; b++)
    self->position.band[b] =
        log1pf (fminf (self->bands.hertz[b], 24000) / KNEE_HERTZ) / 2 - 1;
}

INLINE void
observe_bins (Features *self, UpmixSplit *split, size_t k, Steps steps)
{
  BinState *state = &self->state->bins[k / LANES];
  Candidates *candidates = &self->candidates[k / LANES];
  Vec *q = self->quantities[k / LANES];
  Stereo x = stereo_load (split->input, k);
  Covariance now = covariance_of (x);
  Covariance fast_mean = covariance_smooth (&state->fast, now, steps.fast);
  Covariance slow_mean = covariance_smooth (&state->slow, now, steps.slow);
  Geometry fast = geometry_of (covariance_real (fast_mean));
  Geometry slow = geometry_of (slow_mean);
  Stereo fast_residual = stereo_sub (x, principal_part (fast, x));
  Stereo slow_residual = stereo_sub (x, principal_part (slow, x));
  Complex center = stereo_weigh (x, center_weights (fast.unit));
  Vec power = now.left + now.right, magnitude = vec_sqrt (power);
  Vec minor = fast.minor * fast.minor, floor;

  floor = state->floor += steps.floor * (vec_sqrt (magnitude) - state->floor);
  floor *= floor;
  q[FAST_RESIDUAL] = stereo_power (fast_residual);
  q[SLOW_RESIDUAL] = stereo_power (slow_residual);
  q[FAST_TRACE] = fast_mean.left + fast_mean.right;
  q[SLOW_TRACE] = slow_mean.left + slow_mean.right;
  q[FAST_MINOR] = fast.minor * q[FAST_TRACE];
  q[SLOW_MINOR] = slow.minor * q[SLOW_TRACE];
  q[FLOOR] = floor * floor;
  q[OUT_OF_PHASE] = 4 * now.cross.im * (now.cross.im / (power + TINY_POWER));
  q[MAGNITUDE] = magnitude;
  q[CENTER] = complex_power (center);
  q[TIMES_PREVIOUS] = magnitude * state->magnitude;
  q[TIMES_SLOW] = magnitude * vec_sqrt (q[SLOW_TRACE]);
  q[LEFT] = now.left;
  q[RIGHT] = now.right;
  q[CROSS_RE] = now.cross.re;
  q[CROSS_IM] = now.cross.im;
  state->magnitude = magnitude;

  vec_store (self->power + k, power);
  vec_store (self->residual + k, q[SLOW_RESIDUAL]);
  *candidates =
      (Candidates){ fast_residual, slow_residual, minor / (minor + 2e-6f) };
  complex_store (split->center, k, center);
}

INLINE Vec
sum_at (const Features *self, int quantity, int b)
{
  return vec_load (self->sums[quantity].band + b);
}

INLINE Covariance
band_covariance (const Features *self, int b)
{
  return (Covariance){ sum_at (self, LEFT, b), sum_at (self, RIGHT, b),
    { sum_at (self, CROSS_RE, b), sum_at (self, CROSS_IM, b) } };
}

static void
observe_frame (Features *self, Frame *frame)
{
  FeaturesState *state = self->state;
  Vec total = { 0 }, left = { 0 }, right = { 0 }, cross = { 0 };

  for (int b = 0; b < BANDS; b += LANES) {
    Covariance now = band_covariance (self, b);
    Covariance slow =
        covariance_smooth (&state->slow[b / LANES], now, frame->steps.slow);

    total += now.left + now.right;
    left += slow.left;
    right += slow.right;
    cross += slow.cross.re;
  }
  frame->total = vec_sum (total);
  state->total += frame->steps.floor * (frame->total - state->total);
  frame->mean_total = state->total;
  frame->direction = direction_of_sums (left, right, cross);
}

/* Appends four features: the level difference, the parts of the cross term in
 * and out of phase, and the share that no single panned source explains. */
INLINE Vec *
describe_direction (Vec *out, Covariance c, Vec scale)
{
  Vec balance = vec_abs (c.left - c.right) * scale, re = 2 * c.cross.re * scale;

  *out++ = balance;
  *out++ = re;
  *out++ = vec_abs (2 * c.cross.im * scale);
  *out++ = log_ratio (1 - vec_min (balance * balance + re * re, vec_splat (1)));
  return out;
}

static void
describe_bands (Features *self, const Frame *frame, int b, Row *rows)
{
  Covariance now = band_covariance (self, b);
  Covariance slow = self->state->slow[b / LANES], whole = frame->direction;
  Vec power = now.left + now.right, slow_power = slow.left + slow.right;
  Vec before = self->state->power[b / LANES],
      magnitude = sum_at (self, MAGNITUDE, b);
  /* Bands without sound hold rounding noise, which must not count. */
  float quiet = 1e-9f * frame->total + TINY_POWER;
  Vec scale = 1 / (power + quiet), slow_scale = 1 / (slow_power + quiet);
  Vec features[BAND_FEATURES], *out = features;

  for (int i = 0; i < POWERS; i++)
    *out++ = log_ratio (sum_at (self, i, b) * scale);
  /* The power of L - R, and the band against its past and the whole frame. */
  *out++ =
      log_ratio (vec_max (power - 2 * now.cross.re, vec_splat (0)) * scale);
  *out++ = log_ratio (before * scale);
  *out++ = log_ratio_from (power / (frame->total + TINY_POWER), 1e-7f);
  *out++ = log_ratio_from (power / (frame->mean_total + TINY_POWER), 1e-7f);
  /* The flatness of the spectrum, and how it compares with the frame before and
   * with the slow mean. */
  *out++ = magnitude * magnitude * scale
      / vec_max (vec_load (self->bands.bins + b), vec_splat (1e-3f));
  *out++ = log_ratio (1
      - vec_min (
          2 * sum_at (self, TIMES_PREVIOUS, b) / (power + before + quiet),
          vec_splat (1)));
  *out++ = 2 * sum_at (self, TIMES_SLOW, b) / (power + slow_power + quiet);
  /* The centre's share, and the likeness to the whole frame's direction. */
  *out++ = 2 * sum_at (self, CENTER, b) * scale;
  *out++ = ((now.left - now.right) * (whole.left - whole.right)
               + 4 * now.cross.re * whole.cross.re)
      * scale;
  out = describe_direction (out, now, scale);
  out = describe_direction (out, slow, slow_scale);
  *out++ = log_ratio (
      vec_max (slow_power - 2 * slow.cross.re, vec_splat (0)) * slow_scale);
  *out++ = vec_splat (frame->startup);
  *out++ = vec_load (self->position.band + b);
  *out = vec_splat (self->duration);

  for (int i = 0; i < BAND_FEATURES; i++)
    vec_store (rows[i].band + b, features[i]);
  self->state->power[b / LANES] = power;
}

void
features_of_bands (
    Features *self, UpmixSplit *split, Row features[BAND_FEATURES])
{
  int frames = self->state->frames += self->state->frames < INT32_MAX;
  /* Each mean starts as a plain one, which has no bias towards the silence
   * before the stream. */
  float plain = 1 / (float) frames;
  Frame frame = {
    .steps.fast = fmaxf (self->steps.fast, plain),
    .steps.slow = fmaxf (self->steps.slow, plain),
    .steps.floor = fmaxf (self->steps.floor, plain),
    .startup = (float) fmax (0, 1 - frames * split->stream->hop_time),
  };

  for (size_t k = 0; k < split->stft->bins; k += LANES)
    observe_bins (self, split, k, frame.steps);
  bands_sum (&self->bands, *self->quantities, QUANTITIES, self->sums);
  observe_frame (self, &frame);
  for (int b = 0; b < BANDS; b += LANES)
    describe_bands (self, &frame, b, features);
}
