/* The chain of audioupmix: any input to a layout of speakers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/chain.h"
#include "chains/level.h"
#include "chains/matrix.h"
#include "chains/meter.h"
#include "chains/mixer/bass.h"
#include "chains/mixer/decoder.h"
#include "chains/mixer/detector.h"
#include "chains/mixer/ducking.h"
#include "chains/mixer/guard.h"
#include "chains/mixer/rears.h"
#include "chains/mixer/room.h"
#include "chains/mixer/split.h"
#include "chains/mixer/steering.h"
#include "chains/stft.h"

typedef struct {
  int speakers; /* the mask of the layout */
  /* In the fold-down that is to be exact, the surrounds and heights have this
   * many times their gain in the table of speakers. */
  double ambient_fold_down;
  bool processes_surround;

  UpmixMatrixDecode decoder;
  UpmixSplitSettings split;
  UpmixPlacement placement;
  UpmixSteeringSettings steering;
  UpmixDuckingSettings ducking;
  UpmixRearsSettings rears;
  UpmixBassSettings bass;
  UpmixLevelSettings level;
  UpmixGuardSettings guard;
  UpmixDetectorSettings detector;
  UpmixMeterSettings meter;

  /* Derived by the chain. */
  UpmixStftSettings stft;
  UpmixRoomSettings room;
  UpmixMatrixSettings matrix;
} UpmixMixerSettings;

extern const UpmixChainClass upmix_mixer_chain;
