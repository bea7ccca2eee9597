/* The chains with twelve channels, which UpmixConfig cannot ask for. So these
 * tests change the plan that it is translated into.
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
  Sound out = sound_slice (sound_new (in.frames, 12), 0, 0);
  Upmix *upmix;

  EXPECT (upmix_plan_complete (&plan) == UPMIX_OK);
  EXPECT (plan.shape.channels == 12 && plan.shape.speakers == MASK_7_1_4);
  EXPECT (upmix_create_from_plan (&plan, &upmix) == UPMIX_OK);
  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  upmix_destroy (upmix);
  EXPECT (out.frames == in.frames);
  return out;
}

static UpmixPlan
mixer_plan (UpmixConfig config)
{
  UpmixPlan plan = plan_of (config);

  plan.settings.mixer.speakers = MASK_7_1_4;
  return plan;
}

TEST (a_loud_upmix_to_7_1_4_stays_below_the_ceiling_and_folds_down)
{
  Sound in = music (SECONDS (1)), out;

  for (size_t i = 0; i < 2 * in.frames; i++)
    in.samples[i] = fmax (-1, fmin (10 * in.samples[i], 1));
  out = run_plan (mixer_plan (MIXER ("surround=1 lfe=1 report=1")), in);
  EXPECT_BELOW (sound_peak (out), 1);
  EXPECT_BELOW (sound_error (sound_fold_down (out), in), -100);
}

/* Nothing is placed in the heights, so the other speakers are those of 7.1. */
TEST (every_stage_serves_7_1_4_as_it_serves_7_1)
{
  UpmixConfig config = MIXER ("layout=6 lfe=2 match-loudness=1 true-peak=1 "
                              "ceiling=-20 decorrelate=1 steering=2 report=1");
  Sound in = music (SECONDS (1));
  Sound out = run_plan (mixer_plan (config), in), wanted = run (config, in);

  for (int c = 0; c < 12; c++) {
    test_case ("channel %d", c);
    if (c < 8)
      EXPECT_BELOW (
          sound_error (sound_channel (out, c), sound_channel (wanted, c)),
          -100);
    else
      EXPECT (sound_power (out, c) == 0);
  }
}

TEST (real_7_1_4_passes_the_detector_unchanged)
{
  UpmixPlan plan = mixer_plan (MIXER ("detect=1 report=1"));
  Sound in = sound_noise (SECONDS (0.5), 12, 0.1, 1);

  plan.input = upmix_channel_map_of (MASK_7_1_4);
  EXPECT (sound_equal (run_plan (plan, in), in));
}

TEST (sound_that_twelve_channels_share_gets_the_centre_gain)
{
  static const double ones[12] = { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 };
  UpmixPlan plan = plan_of (CENTER ("gain=6"));
  Sound mono = sound_noise (SECONDS (0.5), 1, 0.1, 1), out;

  plan.input = upmix_channel_map_of (MASK_7_1_4);
  out = run_plan (plan, sound_place (mono, 12, ones));
  for (int c = 0; c < 12; c++)
    EXPECT_NEAR (
        sound_share (out, c, mono), c == LFE ? 1 : pow (10, 6 / 20.0), 1e-3);
}
