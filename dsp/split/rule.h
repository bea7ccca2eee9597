/* What the published methods share. Each is a rule that splits a bin, given the
 * running mean of its covariance. All take the centre from Paulus and Torcoli.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/functions.h"
#include "split/statistics.h"

/* For when the settings have none. A method may define its own first. */
#ifndef TIME_CONSTANT
#define TIME_CONSTANT 0.1
#endif

/* A vector of neighbouring bins. */
typedef struct {
  const UpmixMethodSettings *settings;
  const void *context; /* what the method gave to rule_apply() */
  size_t index; /* of the first bin */
  Stereo x;
  Covariance covariance;
} Bin;

typedef struct {
  Stereo primary, ambience;
} Estimate;

typedef Estimate Rule (const Bin *bin);

INLINE Estimate
estimate_from_primary (Stereo x, Stereo primary)
{
  return (Estimate){ primary, stereo_sub (x, primary) };
}

/* Returns the mean covariances. */
static inline void *
rule_create (const UpmixSplit *split, UpmixArena *arena)
{
  return upmix_arena_alloc (
      arena, UPMIX_UNTIL_END, split->stft->bins / LANES * sizeof (Covariance));
}

/* Updates them with this frame. */
INLINE void
rule_observe (Covariance *means, const UpmixSplit *split)
{
  double chosen = split->settings->time_constant;
  float step = upmix_smoothing (
      split->stream->hop_time, chosen > 0 ? chosen : TIME_CONSTANT);

  for (size_t k = 0; k < split->stft->bins; k += LANES)
    covariance_smooth (
        &means[k / LANES], covariance_of (stereo_load (split->input, k)), step);
}

/* The rule is inlined, so each method gets a loop of its own. */
INLINE void
rule_apply (
    const Covariance *means, UpmixSplit *split, Rule *rule, const void *context)
{
  for (size_t k = 0; k < split->stft->bins; k += LANES) {
    Bin bin = { split->settings, context, k, stereo_load (split->input, k),
      means[k / LANES] };
    Weights center = center_weights (geometry_of (bin.covariance).unit);
    Estimate parts = rule (&bin);

    stereo_store (split->ambience, k, parts.ambience);
    complex_store (split->center, k, stereo_weigh (bin.x, center));
    if (split->wants_primary)
      stereo_store (split->primary, k, parts.primary);
  }
}

/* Defines a method that is only a rule. Further arguments set more members of
 * its class. */
/* clang-format off */
#define RULE_METHOD(name, rule, ...) \
  static void \
  run (void *means, UpmixSplit *split) \
  { \
    rule_observe (means, split); \
    rule_apply (means, split, rule, NULL); \
  } \
  const UpmixMethodClass KERNEL (name) = { rule_create, run, __VA_ARGS__ }
/* clang-format on */
