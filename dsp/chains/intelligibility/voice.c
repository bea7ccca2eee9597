/* The stage that finds the voice in a stereo spectrum.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/voice.h"

#include "chains/pair.h"

typedef struct {
  UpmixStage stage;
  UpmixPair pair;
} Voice;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  static const UpmixMethodSettings tuning = { 0 };
  UpmixPair *pair = &((Voice *) stage)->pair;

  upmix_pair_init (pair,
      upmix_method_find (UPMIX_METHOD_NEURAL, stage->stream->cpu), &tuning,
      stage->stream, stage->in.stft, false);
  pair->split.wants_voice = pair->split.only_voice = true;
  out->count = UPMIX_SPECTRA_VOICE + UPMIX_SIDES;
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  UpmixPair *pair = &((Voice *) stage)->pair;

  upmix_pair_run (pair, bus->spectrum + UPMIX_SPECTRA_MIX);
  for (int side = 0; side < UPMIX_SIDES; side++)
    bus->spectrum[UPMIX_SPECTRA_VOICE + side] = pair->split.voice[side];
}

const UpmixStageClass upmix_voice_stage = {
  .size = sizeof (Voice),
  .init = init,
  .run = run,
};
