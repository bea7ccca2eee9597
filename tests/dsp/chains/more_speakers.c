/* The chains with up to twelve speakers. Where UpmixConfig cannot ask for a
 * case, these tests change the plan that it is translated into.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/instance.h"
#include "harness.h"

#define MASK_7_1_4 0x33c3f

static UpmixPlan
plan_of (UpmixConfig config)
{
  UpmixPlan plan;

  EXPECT (upmix_plan_init (&plan, &config) == UPMIX_OK);
  return plan;
}

static Sound
run_plan (UpmixPlan plan, Sound in)
{
  Sound out = sound_slice (sound_new (in.frames, plan.shape.channels), 0, 0);
  Upmix *upmix;

  EXPECT (upmix_create_from_plan (&plan, &upmix) == UPMIX_OK);
  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  upmix_destroy (upmix);
  EXPECT (out.frames == in.frames);
  return out;
}

static void
complete (UpmixPlan *plan, int speakers)
{
  EXPECT (upmix_plan_complete (plan) == UPMIX_OK);
  EXPECT (plan->shape.speakers == speakers);
  EXPECT (plan->shape.channels == __builtin_popcount (speakers));
}

TEST (a_loud_upmix_to_7_1_4_stays_below_the_ceiling_and_folds_down)
{
  Sound in = sound_clip (music (SECONDS (1)), 10);
  Sound out = run (MIXER ("layout=15 surround=1 lfe=1 report=1"), in);

  EXPECT_BELOW (sound_peak (out), 1);
  EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
}

/* The rear centre counts in both sides, and with another gain than the sides.
 * The geometric centre is not thinned, so there is much to hand back. */
TEST (the_guard_keeps_the_fold_down_of_a_rear_centre)
{
  UpmixPlan plan = plan_of (MIXER ("layout=11 method=1 frame-size=256"));
  UpmixMatrix *matrix = &plan.settings.mixer.matrix.matrix;
  Sound left = sound_pan (sound_sine (SECONDS (1), 440, 1), 1, 0, 0);
  Sound in = sound_clip (sound_mix (left, 1, music (left.frames), 5), 3);
  Sound folded = sound_new (in.frames, 2), out;

  /* It stands in for the centre. */
  upmix_matrix_signal_gains (matrix, FC)[UPMIX_PART_CENTER] = 0;
  upmix_matrix_signal_gains (matrix, 4)[UPMIX_PART_CENTER] = 1 / 0.5f;
  out = run_plan (plan, in);
  for (size_t i = 0; i < in.frames; i++)
    for (int side = 0; side < 2; side++)
      AT (folded, i, side) = AT (out, i, side) + 0.5 * AT (out, i, 4)
          + M_SQRT1_2 * (AT (out, i, FC) + AT (out, i, 5 + side));
  EXPECT_ABOVE (sound_power (out, 4), 1e-5);
  EXPECT_BELOW (sound_peak (out), 1);
  EXPECT_BELOW (sound_error (folded, in), -100);
}

TEST (real_7_1_4_passes_the_detector_unchanged)
{
  UpmixConfig config = MIXER ("layout=15 speakers=0x33c3f detect=1 report=1");
  Sound in = sound_noise (SECONDS (0.5), 12, 0.1, 1);

  EXPECT (sound_equal (run (config, in), in));
}

TEST (sound_that_twelve_channels_share_gets_the_centre_gain)
{
  static const double ones[12] = { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 };
  UpmixPlan plan = plan_of (CENTER ("gain=6"));
  Sound mono = sound_noise (SECONDS (0.5), 1, 0.1, 1), out;

  plan.input = upmix_channel_map_of (MASK_7_1_4);
  complete (&plan, MASK_7_1_4);
  out = run_plan (plan, sound_place (mono, 12, ones));
  for (int c = 0; c < 12; c++)
    EXPECT_NEAR (
        sound_share (out, c, mono), c == LFE ? 1 : pow (10, 6 / 20.0), 1e-3);
}
