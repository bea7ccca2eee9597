/* What can be done to the surround pair: decorrelation and delay.
 *
 * The decorrelator is a chain of all-pass filters, which would spread a clap
 * over 20 ms. So whatever stands out from the recent peaks goes round it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/rears.h"

#include "units.h"

#include <string.h>

#define PEAK_TIME 0.005
#define MEAN_PEAK_TIME 0.1
#define RING_TIME 0.2
/* A peak this many times the mean starts to count as a transient, and then
 * is nothing else. */
#define STEADY_RATIO 1.5f
#define TRANSIENT_RATIO 2.2f

/* The first stage is a plain delay, so that nothing of the input is left. */
static const float gains[UPMIX_DECORRELATOR_STAGES] = { 0, 0.55f, -0.55f };
static const double times[2][UPMIX_DECORRELATOR_STAGES] = {
  { 0.0031, 0.0017, 0.0029 },
  { 0.0059, 0.0007, 0.0037 },
};

void
upmix_rears_init (UpmixRears *rears, UpmixStage *stage)
{
  UpmixArena *arena = &stage->upmix->arena;
  int rate = stage->upmix->config.rate;

  rears->state = upmix_stage_state (stage, sizeof (UpmixRearsState));
  for (int side = 0; side < 2; side++) {
    for (int i = 0; i < UPMIX_DECORRELATOR_STAGES; i++)
      rears->all_pass[side][i] = upmix_line_new (arena, times[side][i], rate);
    rears->past[side] = upmix_line_new (arena, UPMIX_MAX_REAR_DELAY, rate);
  }
}

static void
decorrelate (UpmixRears *rears, UpmixStage *stage, int side)
{
  UpmixRearsState *state = rears->state;
  Upmix *upmix = stage->upmix;
  float *signal = stage->feed[UPMIX_FEED_SURROUND_LEFT + side];
  float *steady = stage->scratch[0];
  float fall = 1 - upmix_smoothing (1.0 / upmix->config.rate, PEAK_TIME);
  float step = upmix_smoothing (1.0 / upmix->config.rate, MEAN_PEAK_TIME);
  float peak = state->peak[side], mean = state->mean_peak[side];

  upmix_glide_mix (
      &state->glide, upmix, 0, (const float *[]){ signal }, 1, steady);
  for (size_t i = 0; i < upmix->valid; i++) {
    float size = fabsf (signal[i]);

    peak = size > peak * fall ? size : peak * fall;
    mean += step * (peak - mean);
    steady[i] *= upmix_clamp ((TRANSIENT_RATIO - peak / (mean + 1e-20f))
            * (1 / (TRANSIENT_RATIO - STEADY_RATIO)),
        0, 1);
    signal[i] -= steady[i];
  }
  state->peak[side] = peak;
  state->mean_peak[side] = mean;
  for (int i = 0; i < UPMIX_DECORRELATOR_STAGES; i++)
    upmix_line_all_pass (
        rears->all_pass[side][i], gains[i], steady, upmix->valid);
  for (size_t i = 0; i < upmix->valid; i++)
    signal[i] += steady[i];
}

/* A new delay takes over in a crossfade. */
static void
delay (
    UpmixRears *rears, UpmixStage *stage, int side, size_t before, size_t after)
{
  Upmix *upmix = stage->upmix;
  float *signal = stage->feed[UPMIX_FEED_SURROUND_LEFT + side];
  UpmixTerm terms[] = { { stage->scratch[0], 1, before == after },
    { stage->scratch[1], 0, 1 } };

  if (before || after)
    upmix_line_read (
        rears->past[side], before, signal, stage->scratch[0], upmix->valid);
  if (before != after)
    upmix_line_read (
        rears->past[side], after, signal, stage->scratch[1], upmix->valid);
  upmix_line_write (rears->past[side], signal, upmix->valid);
  if (before || after)
    upmix->kernels->mix (signal, terms, before == after ? 1 : 2, upmix->hop);
}

void
upmix_rears_run (UpmixRears *rears, UpmixStage *stage)
{
  UpmixRearsState *state = rears->state;
  Upmix *upmix = stage->upmix;
  size_t wanted =
      (size_t) lround (stage->config.rear_delay * upmix->config.rate);
  size_t before = state->started ? state->delay : wanted;
  float share = (float) stage->config.decorrelate;

  upmix_glide_step (&state->glide, upmix, &share, 1);
  state->started |= upmix->valid > 0;
  state->delay = upmix->valid == upmix->hop ? wanted : before;
  /* Once it is off, the decorrelator still has to ring out. */
  if (upmix_glide_is_used (&state->glide, 0))
    state->ringing = RING_TIME;
  for (int side = 0; side < 2; side++) {
    if (state->ringing > 0)
      decorrelate (rears, stage, side);
    delay (rears, stage, side, before, state->delay);
  }
  state->ringing -= state->ringing > 0 ? upmix->hop_time : 0;
}
