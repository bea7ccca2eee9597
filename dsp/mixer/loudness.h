/* Loudness by ITU-R BS.1770, and the gain that matches output to input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/filter.h"
#include "mixer/stage.h"

typedef struct {
  UpmixFilter in_filter, out_filter;
  double in, out; /* mean energies */
  double age; /* seconds of sound since the start, or since the dial moved */
  float decibels;
  int envelopment;
  int hops; /* of the stream, counted up to 2 */
} UpmixMatch;

/* The weighted sums of squares of this hop's input, and of these speakers. */
double upmix_loudness_of_input (
    UpmixFilter *filter, const UpmixStage *stage, int channels);
double upmix_loudness_of_speakers (UpmixFilter *filter, const UpmixStage *stage,
    const float *const *channels, size_t frames);

void upmix_match_run (UpmixMatch *match, UpmixStage *stage);
