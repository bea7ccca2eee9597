/* What the voice's network sees of a frame. The training calls this same code.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/voice/features.h"

#include "split/neural/rows.h"

#define MEAN_TIME 0.7 /* seconds */

INLINE void
describe_bands (UpmixVoiceFeatures *self, const UpmixObserver *observer, int b,
    float step, UpmixRow *rows)
{
  const UpmixRow *sums = observer->sums;
  float quiet = observer->quiet;
  float per_level = observer->per_level;
  Vec mid = row_load (&sums[SUM_MID], b) + quiet;
  Vec side = row_load (&sums[SUM_SIDE], b);
  Vec per_mid = 1 / mid, per_power = 1 / (mid + side);
  Vec mean_mid = row_smooth (&self->mid, b, vec_sqrt (mid), step);
  Vec mean_side = row_smooth (&self->side, b, vec_sqrt (side), step);
  const Vec features[VOICE_FEATURES] = {
    1.5f * log_ratio_from (mid * per_level, 1e-8f) + 3,
    2 * log_ratio_from (row_load (&self->last_mid, b) * per_mid, 1e-3f),
    2 * log_ratio_from (mean_mid * mean_mid * per_mid, 1e-3f),
    log_ratio (side * per_mid) + 0.5f,
    log_ratio (mean_side * mean_side * per_mid) + 0.5f,
    4 * vec_abs (row_load (&sums[SUM_CROSS_RE], b)) * per_power - 0.5f,
    2
        * log_ratio_from (
            (row_load (&sums[SUM_UNPREDICTED], b) + quiet) * per_mid, 0.01f),
    2 * vec_sqrt (row_load (&sums[SUM_UNSTEADY], b) * per_mid + 1e-3f) - 1,
  };

  FOR_UNROLLED (int i = 0; i < VOICE_FEATURES; i++)
    row_store (&rows[i], b, features[i]);
  row_store (&self->last_mid, b, mid);
}

void
KERNEL (describe_voice) (UpmixVoiceFeatures *self,
    const UpmixObserver *observer, UpmixRow features[VOICE_FEATURES])
{
  float step = upmix_observer_step (observer, MEAN_TIME);

  for (int b = 0; b < UPMIX_BANDS; b += LANES)
    describe_bands (self, observer, b, step, features);
}
