/* The inner loops, as a table that is picked once for the processor.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "upmix.h"

/* Hops and rows of bins are multiples of this, so no kernel has a tail. */
#define UPMIX_MAX_LANES 16

typedef struct {
  float *re, *im;
} UpmixSpectrum;

/* One signal's part in a mix. Its gain moves in a line over the block. */
typedef struct {
  const float *signal;
  float from, to;
} UpmixTerm;

typedef struct UpmixSplitter UpmixSplitter;

/* Any number of frames, from `offset` in the buffer. Returns the number of
 * samples that were replaced with silence. */
typedef size_t UpmixImport (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, float *const *planes, size_t frames);
typedef void UpmixExport (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, const float *const *planes,
    size_t frames);

/* Two real signals travel as one complex one, a + jb. */
typedef void UpmixWindow (float *packed, const float *a, const float *b,
    const float *window, size_t frames);
/* `packed` holds `size` complex bins, and has room for one more. */
typedef void UpmixUnpack (
    float *packed, size_t size, UpmixSpectrum a, UpmixSpectrum b);
typedef void UpmixPack (
    float *packed, size_t size, UpmixSpectrum a, UpmixSpectrum b);
/* Each signal is a finished hop, then the tail that awaits the next frame. */
typedef void UpmixOverlap (
    const float *packed, const float *window, size_t hop, float *a, float *b);

typedef void UpmixMix (
    float *out, const UpmixTerm *terms, int count, size_t frames);

typedef struct {
  UpmixImport *import;
  UpmixExport *export;
  UpmixWindow *window;
  UpmixUnpack *unpack;
  UpmixPack *pack;
  UpmixOverlap *overlap;
  UpmixMix *mix;
  const UpmixSplitter *const *splitters; /* by UpmixMethod */
} UpmixKernels;
