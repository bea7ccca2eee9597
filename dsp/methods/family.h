/* What the published methods share: a mean covariance for each bin, a rule
 * that turns it into a split, and Paulus's centre.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "kernels/functions.h"
#include "methods/statistics.h"
#include "units.h"

/* For when the configuration has none. A method may define its own first. */
#ifndef TIME_CONSTANT
#define TIME_CONSTANT 0.1
#endif

typedef struct {
  Stereo primary, ambience;
} Estimate;

typedef struct {
  const UpmixConfig *config;
  const void *context;
  size_t index;
  Stereo x;
  Covariance covariance;
} Bin;

typedef Estimate Rule (const Bin *bin);

INLINE Estimate
estimate_from_primary (Stereo x, Stereo primary)
{
  return (Estimate){ primary, stereo_sub (x, primary) };
}

static inline void *
family_create (const UpmixSplit *split, UpmixArena *arena)
{
  return upmix_arena_alloc (arena, UPMIX_SPAN_STREAM,
      split->stft->bins / LANES * sizeof (Covariance));
}

INLINE void
family_observe (Covariance *means, const UpmixSplit *split)
{
  double chosen = split->config->time_constant;
  float step =
      upmix_smoothing (split->hop_time, chosen > 0 ? chosen : TIME_CONSTANT);

  for (size_t k = 0; k < split->stft->bins; k += LANES)
    covariance_follow (
        &means[k / LANES], covariance_of (stereo_load (split->input, k)), step);
}

/* The rule is inlined, so each method gets a loop of its own. */
INLINE void
family_apply (
    const Covariance *means, UpmixSplit *split, Rule *rule, const void *context)
{
  for (size_t k = 0; k < split->stft->bins; k += LANES) {
    Bin bin = { split->config, context, k, stereo_load (split->input, k),
      means[k / LANES] };
    Weights center = center_weights (geometry_of (bin.covariance).unit);
    Estimate estimate = rule (&bin);

    stereo_store (split->ambience, k, estimate.ambience);
    complex_store (split->center, k, stereo_weigh (bin.x, center));
    if (split->wants_primary)
      stereo_store (split->primary, k, estimate.primary);
  }
}

/* Defines the splitter of a method that is only a rule. */
#define FAMILY_SPLITTER(name, rule, ...) \
  static void run (void *means, UpmixSplit *split) \
  { \
    family_observe (means, split); \
    family_apply (means, split, rule, NULL); \
  } \
  const UpmixSplitter KERNEL ( \
      name) = { .create = family_create, .run = run, __VA_ARGS__ }
