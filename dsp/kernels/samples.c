/* Between the caller's samples and planar floats.
 *
 * These are plain loops, because the number of frames is arbitrary. Each is
 * inlined with a constant format and, for the usual cases, a constant stride,
 * which is what the compiler needs to vectorize it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kernels/build.h"
#include "units.h"

#include <stdbool.h>

#define CHUNK 256

INLINE float
read_sample (const void *samples, size_t i, UpmixFormat format)
{
  switch (format) {
    case UPMIX_FORMAT_F64:
      return (float) ((const double *) samples)[i];
    case UPMIX_FORMAT_S16:
      return (float) ((const int16_t *) samples)[i] * 0x1p-15f;
    case UPMIX_FORMAT_S32:
      return (float) ((const int32_t *) samples)[i] * 0x1p-31f;
    default:
      return ((const float *) samples)[i];
  }
}

INLINE int32_t
to_integer (float x, float scale, float largest)
{
  x = upmix_clamp (x * scale, -scale, largest);
  /* The largest float below a half, so that the sum never rounds up. */
  return (int32_t) (x + copysignf (0x1.fffffep-2f, x));
}

INLINE void
write_sample (void *samples, size_t i, UpmixFormat format, float x)
{
  switch (format) {
    case UPMIX_FORMAT_F64:
      ((double *) samples)[i] = x;
      break;
    case UPMIX_FORMAT_S16:
      ((int16_t *) samples)[i] = (int16_t) to_integer (x, 0x1p15f, 32767);
      break;
    case UPMIX_FORMAT_S32:
      ((int32_t *) samples)[i] = to_integer (x, 0x1p31f, 0x1.fffffep30f);
      break;
    default:
      ((float *) samples)[i] = x;
  }
}

INLINE char *
locate (
    const UpmixBuffer *buffer, int channel, size_t frame, UpmixFormat format)
{
  return (char *) buffer->channel[channel]
      + frame * buffer->stride * upmix_sample_size (format);
}

INLINE bool
is_interleaved (const UpmixBuffer *buffer, int channels, UpmixFormat format)
{
  bool yes = buffer->stride == (size_t) channels;

  for (int c = 1; c < channels; c++)
    yes &= (char *) buffer->channel[c]
        == (char *) buffer->channel[0] + c * upmix_sample_size (format);
  return yes;
}

/* The comparison is false for NaN too. */
INLINE float
read_sane (const void *samples, size_t i, UpmixFormat format, uint32_t *bad)
{
  float x = read_sample (samples, i, format);
  bool sane = format == UPMIX_FORMAT_S16 || format == UPMIX_FORMAT_S32
      || fabsf (x) <= UPMIX_MAX_SAMPLE;

  *bad += !sane;
  return sane ? x : 0;
}

INLINE size_t
import_as (const UpmixBuffer *buffer, size_t offset, UpmixFormat format,
    int channels, float *const *planes, size_t frames)
{
  size_t stride = buffer->stride;
  uint32_t bad = 0;

  if (channels == 2 && is_interleaved (buffer, 2, format)) {
    const void *restrict from = locate (buffer, 0, offset, format);
    float *restrict left = planes[0], *restrict right = planes[1];

    for (size_t i = 0; i < frames; i++) {
      left[i] = read_sane (from, 2 * i, format, &bad);
      right[i] = read_sane (from, 2 * i + 1, format, &bad);
    }
    return bad;
  }
  for (int c = 0; c < channels; c++) {
    const void *restrict from = locate (buffer, c, offset, format);
    float *restrict to = planes[c];

    if (stride == 1) {
      for (size_t i = 0; i < frames; i++)
        to[i] = read_sane (from, i, format, &bad);
    } else {
      for (size_t i = 0; i < frames; i++)
        to[i] = read_sane (from, i * stride, format, &bad);
    }
  }
  return bad;
}

/* Compilers vectorize stores in groups of 2, 3 or 4, but not of 6. So the
 * channels are interleaved in pairs first, and the pairs after that. */
INLINE void
export_pairs (char *restrict to, UpmixFormat format, int pairs,
    const float *const *planes, size_t frames)
{
  const size_t pair_size = 2 * upmix_sample_size (format);
  union {
    float f32[UPMIX_MAX_INPUTS / 2][2 * CHUNK];
    int16_t s16[UPMIX_MAX_INPUTS / 2][4 * CHUNK];
    int32_t s32[UPMIX_MAX_INPUTS / 2][2 * CHUNK];
    char bytes[UPMIX_MAX_INPUTS / 2][8 * CHUNK];
  } zipped __attribute__ ((aligned (64)));

  for (size_t done = 0; done < frames; done += CHUNK) {
    size_t count = upmix_min_size (CHUNK, frames - done);

    for (int p = 0; p < pairs; p++) {
      const float *a = planes[2 * p] + done, *b = planes[2 * p + 1] + done;

      for (size_t i = 0; i < count; i++) {
        write_sample (zipped.bytes[p], 2 * i, format, a[i]);
        write_sample (zipped.bytes[p], 2 * i + 1, format, b[i]);
      }
    }
    for (size_t i = 0; i < count; i++)
      for (int p = 0; p < pairs; p++)
        memcpy (to + ((done + i) * pairs + p) * pair_size,
            zipped.bytes[p] + i * pair_size, pair_size);
  }
}

INLINE void
export_as (const UpmixBuffer *buffer, size_t offset, UpmixFormat format,
    int channels, const float *const *planes, size_t frames)
{
  size_t stride = buffer->stride;

  if (format != UPMIX_FORMAT_F64 && is_interleaved (buffer, channels, format)) {
    UNROLL for (int pairs = 1; pairs <= UPMIX_MAX_INPUTS / 2; pairs++)
    {
      if (channels == 2 * pairs) {
        export_pairs (
            locate (buffer, 0, offset, format), format, pairs, planes, frames);
        return;
      }
    }
  }
  for (int c = 0; c < channels; c++) {
    void *restrict to = locate (buffer, c, offset, format);
    const float *restrict from = planes[c];

    if (stride == 1) {
      for (size_t i = 0; i < frames; i++)
        write_sample (to, i, format, from[i]);
    } else {
      for (size_t i = 0; i < frames; i++)
        write_sample (to, i * stride, format, from[i]);
    }
  }
}

size_t
KERNEL (import) (const UpmixBuffer *buffer, size_t offset, UpmixFormat format,
    int channels, float *const *planes, size_t frames)
{
  UNROLL for (UpmixFormat each = 0; each <= UPMIX_FORMAT_S32; each++)
  {
    if (format == each)
      return import_as (buffer, offset, each, channels, planes, frames);
  }
  return 0;
}

void KERNEL (export) (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, const float *const *planes, size_t frames)
{
  UNROLL for (UpmixFormat each = 0; each <= UPMIX_FORMAT_S32; each++)
  {
    if (format == each)
      export_as (buffer, offset, each, channels, planes, frames);
  }
}
