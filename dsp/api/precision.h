/* Full precision for 32-bit integers and doubles.
 *
 * The work is done in floats. Where input and output have the same channels, a
 * sample that comes out as it went in gets back the bits that it lost.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"
#include "base/units.h"

/* All zeros is one that does nothing. */
typedef struct {
  UpmixFormat format;
  int channels;
  size_t length;
  double *kept[UPMIX_MAX_CHANNELS]; /* the input, in ring buffers */
} UpmixPrecision;

/* It keeps `length` frames, if the format has more bits than a float. Failure
 * shows in the arena. */
void upmix_precision_init (UpmixPrecision *self, UpmixArena *arena,
    UpmixFormat format, int channels, size_t length);

/* `offset` is in the buffer, and `position` in the stream. */

/* The frames must not wrap round the ring. A NULL buffer is silence. */
void upmix_precision_keep (UpmixPrecision *self, const UpmixBuffer *input,
    size_t offset, uint64_t position, size_t frames);
/* Overwrites the samples that were exported from `planes` unchanged. */
void upmix_precision_restore (const UpmixPrecision *self,
    const float *const *planes, const UpmixBuffer *output, size_t offset,
    uint64_t position, size_t frames);
