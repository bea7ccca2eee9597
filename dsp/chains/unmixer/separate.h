/* The stage that finds the bed and the objects in the spectra of the ring, and
 * separates them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"
#include "chains/unmixer/scene.h"

typedef struct {
  const UpmixScene *scene;
  /* Only those of the sources that are present are valid. A source is in each
   * channel of the ring at the gain that the scene gives. */
  UpmixSpectrum spectrum[UPMIX_SOURCES];
} UpmixSources;

/* Its settings are UpmixSceneSettings. It leaves the spectra as they are, and
 * hands on UpmixSources. */
extern const UpmixStageClass upmix_separate_stage;
