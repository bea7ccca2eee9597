/* Convolves several inputs with pairs of impulse responses, and sums them into
 * two outputs, with no delay beyond a hop.
 *
 * This is uniformly partitioned overlap-save. A response is cut into partitions
 * of one hop. The spectrum of each input's last two hops is kept for as many
 * hops as there are partitions, and partition p meets that of p hops ago.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"
#include "base/units.h"

/* Two responses in the frequency domain. All zeros is a silent pair. */
typedef struct {
  size_t first, count; /* the partitions between any silence at their ends */
  float *spectra; /* of each partition, the left and then the right */
} UpmixPartitions;

typedef struct {
  UpmixStft stft;
  int inputs;
  size_t depth; /* the most partitions that a response can have */
  size_t newest; /* in the rings, which run towards the past */
  float *rings[UPMIX_MAX_CHANNELS]; /* `depth` spectra for each input */
  float *last[UPMIX_MAX_CHANNELS]; /* the hop that was pushed last */
  float *sums; /* the spectra of the two outputs so far */
} UpmixConvolver;

/* The hop is a multiple of 32, and `length` that of the longest response.
 * Failure shows in the arena. */
void upmix_convolver_init (UpmixConvolver *self, UpmixArena *arena,
    UpmixCpu cpu, size_t hop, int inputs, size_t length);
void upmix_convolver_clear (UpmixConvolver *self);

UpmixPartitions upmix_convolver_partition (UpmixConvolver *self,
    UpmixArena *arena, const float *const responses[2], size_t length);

/* Where the rings start decides how sums are rounded. After this, it does not
 * depend on the past, and what the rings hold is out of order. */
static inline void
upmix_convolver_rewind (UpmixConvolver *self)
{
  self->newest = 0;
}

/* Takes the next hop of each input. After `depth` + 1 of these calls, nothing
 * is left of what came before. */
void upmix_convolver_push (UpmixConvolver *self, const float *const *hops);
/* Adds the last hop of an input, through these responses, to the sums. */
void upmix_convolver_add (UpmixConvolver *self, int input,
    const UpmixPartitions *responses, float gain);
/* Writes a hop of both sums, and empties them. */
void upmix_convolver_read (UpmixConvolver *self, float *const out[2]);

/* To each of the two spectra in `sums`, adds `gain` times the sum of `count`
 * products: of the spectra in `inputs`, with those of the pairs in `responses`.
 * A spectrum has rows of `bins`, of which the first `used` count. */
typedef void UpmixConvolveKernel (float *sums, const float *inputs,
    const float *responses, size_t count, float gain, size_t bins, size_t used);
DECLARE_KERNEL (UpmixConvolveKernel, convolve);
