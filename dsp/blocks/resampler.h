/* Brings impulse responses to another sample rate, with the same frequency
 * response up to half the lower rate.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"

/* Responses of one length. */
typedef struct {
  double rate;
  size_t count, length;
  float *samples; /* one response after the other */
} UpmixResponses;

/* Failure shows in the arena. */
UpmixResponses upmix_responses_new (
    UpmixArena *arena, double rate, size_t count, size_t length);

static inline float *
upmix_responses_at (const UpmixResponses *responses, size_t index)
{
  return responses->samples + index * responses->length;
}

/* The largest magnitude in any of them. */
float upmix_responses_peak (const UpmixResponses *responses);
/* The first sample at which any of them reaches this share of that peak. */
size_t upmix_responses_onset (const UpmixResponses *responses, float share);

/* A response keeps its time, unless it starts so early that its ringing would
 * be cut off. Then all are delayed alike. Failure shows in the arena. */
UpmixResponses upmix_responses_resample (
    const UpmixResponses *responses, UpmixArena *arena, double rate);
