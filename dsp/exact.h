/* Full precision for 32-bit integers and doubles.
 *
 * The work is done in floats. Where input and output have the same channels,
 * a sample that comes out as it went in gets back the bits that it lost.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "processor.h"

void upmix_exact_init (Upmix *upmix);
/* Both take frames at `offset` in the buffer and at `position` in the stream.
 * Keeping follows the import; a NULL buffer is silence. */
void upmix_exact_keep (Upmix *upmix, const UpmixBuffer *input, size_t offset,
    uint64_t position, size_t frames);
void upmix_exact_restore (const Upmix *upmix, const float *const *planes,
    const UpmixBuffer *output, size_t offset, uint64_t position, size_t frames);
