/* The two controls that set other controls: the dial, and the target for the
 * rear-to-front ratio. Both come from Paulus and Torcoli's listening test.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/steering.h"

#include "units.h"

#define MEAN_TIME 2.0
#define STEER_TIME 2.0
/* What the listeners chose, in dB. */
#define RATIO_WITH_SPEECH (-14.5)
#define RATIO_WITHOUT_VOICE (-5.8)
/* The voice's share of the power, from where it starts to count as speech to
 * where it fully does. */
#define LEAST_VOICE 0.1
#define FULL_VOICE 0.5
/* Ambience this far below the fronts is the method's error, not a room. */
#define DRY 0.003

/* Table I */
void
upmix_envelopment_apply (UpmixConfig *config)
{
  static const double narrowing[] = { 0.5, 0.57, 0.66, 0.76, 0.87 };
  static const double relocation[] = { 0, -1.5, -3, -5, -7.5, -10.5, -14, -18,
    -23, -28, -34, -41, -49, -59, -76, -96 };
  static const double boost[] = { 1, 3, 5, 7, 9, 11, 13, 15, 17, 20 };
  const int first_relocation = UPMIX_COUNT (narrowing);
  const int first_boost = first_relocation + UPMIX_COUNT (relocation);
  int step = config->envelopment;

  if (step < 0)
    return;
  config->width = step < first_relocation ? 2 * narrowing[step] - 1 : 1;
  config->surround = step < first_relocation ? 0
      : step < first_boost
      ? 1 - upmix_from_db (relocation[step - first_relocation])
      : 1;
  config->ambience_gain = step < first_boost ? 0 : boost[step - first_boost];
  config->match_loudness = true;
  config->steering = UPMIX_STEERING_OFF;
}

static void
follow (
    double *mean, const Upmix *upmix, const float *const *signals, int count)
{
  double energy = 0;

  for (int i = 0; i < count; i++)
    energy += upmix->kernels->energy (signals[i], upmix->hop);
  *mean += upmix_smoothing (upmix->hop_time, MEAN_TIME) * (energy - *mean);
}

static double
target_of (const UpmixSteering *steering, const UpmixConfig *config)
{
  double share = 2 * steering->voice / steering->input;

  if (config->steering == UPMIX_STEERING_FIXED)
    return config->rear_ratio;
  return RATIO_WITHOUT_VOICE
      + (RATIO_WITH_SPEECH - RATIO_WITHOUT_VOICE)
      * upmix_clamp (
          (float) ((share - LEAST_VOICE) / (FULL_VOICE - LEAST_VOICE)), 0, 1);
}

/* Only the share of the ambience moves, so a target may stay out of reach. */
void
upmix_steering_run (
    UpmixSteering *steering, const UpmixStage *stage, const UpmixParts *parts)
{
  const Upmix *upmix = stage->upmix;
  const UpmixConfig *config = &stage->config;
  double configured = upmix->config.surround, goal;

  follow (&steering->front, upmix, (const float *const *) stage->feed, 3);
  follow (&steering->input, upmix, parts->signal + UPMIX_PART_LEFT, 2);
  follow (
      &steering->ambience, upmix, parts->signal + UPMIX_PART_AMBIENCE_LEFT, 2);
  follow (&steering->voice, upmix, parts->signal + UPMIX_PART_VOICE, 1);
  if (steering->input > 1e-12) {
    goal = upmix_from_db (target_of (steering, config) - config->rear_gain
               - config->ambience_gain)
        * upmix_fold_down_gain (config)
        * sqrt (steering->front / (steering->ambience + 1e-30));
    goal = fmin (
        goal, steering->ambience < DRY * steering->input ? configured : 1);
    steering->offset += upmix_smoothing (upmix->hop_time, STEER_TIME)
        * (goal - configured - steering->offset);
  }
}

double
upmix_steering_share (const UpmixSteering *steering, const Upmix *upmix)
{
  return upmix_clamp (
      (float) (upmix->config.surround + steering->offset), 0, 1);
}
