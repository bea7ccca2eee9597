/* The stage that gives the change which centre scaling makes to each channel.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/center/scale.h"

#include "split/center.h"

typedef struct {
  UpmixStage stage;
  UpmixCenterGains gains;
} Scale;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  ((Scale *) stage)->gains =
      upmix_center_gains_new (stage->stream, stage->in.stft, stage->in.count);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Scale *self = (Scale *) stage;

  CALL_KERNEL (stage->stream->cpu, center_gains, &self->gains, stage->settings,
      bus->spectrum);
  for (int i = 0; i < stage->in.count; i++)
    upmix_stft_weigh (
        stage->in.stft, bus->spectrum[i], bus->spectrum[i], self->gains.change);
}

const UpmixStageClass upmix_scale_center_stage = {
  .size = sizeof (Scale),
  .init = init,
  .run = run,
};
