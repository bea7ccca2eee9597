/* Between the caller's samples and planar floats.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/cpu.h"

/* Both take any number of frames, from `offset` in the buffer. Importing
 * returns the number of bad samples that it replaced with silence. */
typedef size_t UpmixImportKernel (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, float *const *planes, size_t frames);
typedef void UpmixExportKernel (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, const float *const *planes,
    size_t frames);

DECLARE_KERNEL (UpmixImportKernel, import_samples);
DECLARE_KERNEL (UpmixExportKernel, export_samples);

static inline size_t
upmix_sample_size (UpmixFormat format)
{
  return format == UPMIX_FORMAT_F64 ? 8 : format == UPMIX_FORMAT_S16 ? 2 : 4;
}
