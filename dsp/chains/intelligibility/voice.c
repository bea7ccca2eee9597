/* The stage that finds the voice in a stereo spectrum.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/voice.h"

#include "chains/intelligibility/finder.h"

typedef struct {
  UpmixStage stage;
  UpmixFinder finder;
} Voice;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  upmix_finder_init (&((Voice *) stage)->finder, stage->stream, stage->in.stft);
  out->count = UPMIX_SPECTRA_VOICE + UPMIX_SIDES;
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  UpmixFinder *finder = &((Voice *) stage)->finder;

  upmix_finder_run (finder, bus->spectrum + UPMIX_SPECTRA_MIX);
  for (int side = 0; side < UPMIX_SIDES; side++)
    bus->spectrum[UPMIX_SPECTRA_VOICE + side] = finder->split.voice[side];
  bus->meta = &finder->findings;
}

const UpmixStageClass upmix_voice_stage = {
  .size = sizeof (Voice),
  .init = init,
  .run = run,
};
