/* Whether a peak of the correlation is a fault, or a part of the recording.
 *
 * A fault moves every sound alike, so the correlation has one peak, and nothing
 * at lag 0. An effect on one instrument leaves the rest of the mix at lag 0,
 * and spaced microphones give each source a lag of its own. Only a lone source
 * between such microphones looks like a fault. It is told by being louder in
 * one of them, or by its room. In doubt, the recording is taken to be sound.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/panorama.h"

/* In seconds. Shorter lags are those of a tape's azimuth or of a converter, and
 * few spaced microphones give a difference in path of more than a metre. */
#define UPMIX_SHORTEST_SPACED 0.00013
#define UPMIX_LONGEST_SPACED 0.003

/* Heights of a peak. */
#define UPMIX_CLEAR_PEAK 0.35
#define UPMIX_PERFECT_PEAK 0.97

/* A peak, and all else that is known of it. */
typedef struct {
  int rate;
  UpmixPeak peak;
  double latest; /* its height in the last STFT frame alone */
  UpmixSurroundings around;
  UpmixPlaces sources;
} UpmixEvidence;

/* How strongly it speaks for a fault, up to 1. It is 0 if the peak has another
 * explanation. */
double upmix_fault_support (const UpmixEvidence *evidence);
/* Whether sounds have come in which show that a correction suits one source
 * only. That takes far more than withholding support, so that a correction
 * does not come and go. */
bool upmix_fault_is_refuted (const UpmixEvidence *evidence);
