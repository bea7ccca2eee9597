/* One pair of channels on its way through a method.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/method.h"

typedef struct {
  const UpmixMethodClass *method;
  void *state; /* the method's */
  UpmixSplit split;
} UpmixPair;

/* Failure shows in the arena. */
void upmix_pair_init (UpmixPair *self, const UpmixMethodClass *method,
    const UpmixMethodSettings *tuning, UpmixStream *stream, UpmixStft *stft,
    bool with_primary);

/* Fills in the split, by its `wants_` members. */
void upmix_pair_run (UpmixPair *self, const UpmixSpectrum input[2]);
