/* Between the caller's samples and planar floats.
 *
 * Each loop is inlined with a constant format, and for the usual layouts a
 * constant number of channels. Other counts are transposed a square at a time.
 * Other strides, and the frames that fill no whole vector, go through the same
 * conversions by way of a copy.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/samples.h"
#include "base/units.h"
#include "simd/shuffles.h"

/* The most channels that have an interleaving loop of their own. */
#define MAX_INTERLEAVED 8

#define SAMPLES_OF(type) \
  type __attribute__ ((vector_size (sizeof (type) * LANES), \
      aligned (sizeof (type)), may_alias))

typedef SAMPLES_OF (double) Doubles;
typedef SAMPLES_OF (int16_t) Shorts;
typedef SAMPLES_OF (int32_t) Ints;

/* Bad samples become silence, and are counted. */
INLINE Vec
read_samples (const void *from, UpmixFormat format, VecInt *bad)
{
  VecInt sane;
  Vec x;

  if (format == UPMIX_FORMAT_S16)
    return __builtin_convertvector(
               __builtin_convertvector(*(const Shorts *) from, VecInt), Vec)
        * 0x1p-15f;
  if (format == UPMIX_FORMAT_S32)
    return __builtin_convertvector(*(const Ints *) from, Vec) * 0x1p-31f;
  x = format == UPMIX_FORMAT_F64
      ? __builtin_convertvector(*(const Doubles *) from, Vec)
      : vec_load (from);
  sane = vec_abs (x) <= UPMIX_MAX_SAMPLE; /* false for NaN too */
  *bad -= ~sane;
  return (Vec) ((VecInt) x & sane);
}

INLINE VecInt
to_integers (Vec x, float scale, float largest)
{
  /* The largest float below a half, so that the sum never rounds up. */
  VecInt half = (VecInt) vec_splat (0x1.fffffep-2f) | ((VecInt) x & INT32_MIN);

  return __builtin_convertvector(
      vec_clamp (x * scale, -scale, largest) + (Vec) half, VecInt);
}

INLINE void
write_samples (void *to, UpmixFormat format, Vec x)
{
  if (format == UPMIX_FORMAT_S16)
    *(Shorts *) to =
        __builtin_convertvector(to_integers (x, 0x1p15f, 32767), Shorts);
  else if (format == UPMIX_FORMAT_S32)
    *(Ints *) to = to_integers (x, 0x1p31f, 0x1.fffffep30f);
  else if (format == UPMIX_FORMAT_F64)
    *(Doubles *) to = __builtin_convertvector(x, Doubles);
  else
    vec_store (to, x);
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

/* Whether there are LANES frames from `first` on, and room after them for a
 * vector that starts at the last sample. */
INLINE bool
has_square (size_t first, size_t frames, int channels)
{
  return (first + LANES) * channels + LANES <= frames * channels;
}

/* Reads a vector at each frame, and so beyond its channels. Returns the number
 * of frames that it has done. */
INLINE size_t
import_squares (const char *from, UpmixFormat format, int channels,
    float *const *planes, size_t frames, VecInt *bad)
{
  size_t size = upmix_sample_size (format), i = 0;

  for (; has_square (i, frames, channels); i += LANES) {
    for (int first = 0; first < channels; first += LANES) {
      VecInt found = { 0 };
      Vec x[LANES];

      FOR_UNROLLED (int j = 0; j < LANES; j++)
        x[j] = read_samples (
            from + ((i + j) * channels + first) * size, format, &found);
      *bad += found & (vec_count ((float) first) < (float) channels);
      vec_transpose (x);
      for (int c = first; c < channels && c < first + LANES; c++)
        vec_store (planes[c] + i, x[c - first]);
    }
  }
  return i;
}

INLINE size_t
import_as (const UpmixBuffer *buffer, size_t offset, UpmixFormat format,
    int channels, float *const *planes, size_t frames)
{
  size_t size = upmix_sample_size (format), step = size * buffer->stride,
         done = 0;
  VecInt bad = { 0 };

  if (channels == 2 && is_interleaved (buffer, 2, format)) {
    const char *from = locate (buffer, 0, offset, format);
    float *left = planes[0], *right = planes[1];

    for (; done + LANES <= frames; done += LANES, from += 2 * LANES * size) {
      Vec low = read_samples (from, format, &bad);
      Vec high = read_samples (from + LANES * size, format, &bad);
      VecTwo x = vec_unzip (low, high);

      vec_store (left + done, x.first);
      vec_store (right + done, x.second);
    }
  } else if (channels > 2 && is_interleaved (buffer, channels, format)) {
    done = import_squares (locate (buffer, 0, offset, format), format, channels,
        planes, frames, &bad);
  }
  for (int c = 0; c < channels; c++) {
    const char *from = locate (buffer, c, offset, format);
    size_t i = done;

    for (; step == size && i + LANES <= frames; i += LANES)
      vec_store (planes[c] + i, read_samples (from + i * size, format, &bad));
    for (; i < frames; i += LANES) {
      size_t count = upmix_min_size (LANES, frames - i);
      double copy[LANES] = { 0 };
      Vec x;

      for (size_t j = 0; j < count; j++)
        memcpy ((char *) copy + j * size, from + (i + j) * step, size);
      x = read_samples (copy, format, &bad);
      memcpy (planes[c] + i, &x, count * sizeof (float));
    }
  }
  return (size_t) vec_sum (__builtin_convertvector(bad, Vec));
}

/* Three vectors of pairs of samples interleave into three others, within each
 * part. The n-th of those takes two shuffles: THIRD_AB picks its lanes from a
 * and b, and THIRD_C then puts in those from c. */
#define THIRD_PAIR(i) ((THIRD * PART + (i) % PART) / 2)
#define THIRD_LANE(i) ((i) / PART * PART + THIRD_PAIR (i) / 3 * 2 + (i) % 2)
#define THIRD_AB(i) (THIRD_LANE (i) + (THIRD_PAIR (i) % 3 == 1) * LANES)
#define THIRD_C(i) (THIRD_PAIR (i) % 3 == 2 ? THIRD_LANE (i) + LANES : (i))
#define INTERLEAVE_THIRD(n, out, a, b, c) \
  do { \
    enum { \
      THIRD = (n) \
    }; \
    (out)[n] = vec_shuffle (vec_shuffle (a, b, THIRD_AB), c, THIRD_C); \
  } while (0)

INLINE void
interleave_six_in_parts (Vec *x)
{
#if LANES > 1
  VecTwo a = vec_zip_parts (x[0], x[1]), b = vec_zip_parts (x[2], x[3]),
         c = vec_zip_parts (x[4], x[5]);

  INTERLEAVE_THIRD (0, x, a.first, b.first, c.first);
  INTERLEAVE_THIRD (1, x, a.first, b.first, c.first);
  INTERLEAVE_THIRD (2, x, a.first, b.first, c.first);
  INTERLEAVE_THIRD (0, x + 3, a.second, b.second, c.second);
  INTERLEAVE_THIRD (1, x + 3, a.second, b.second, c.second);
  INTERLEAVE_THIRD (2, x + 3, a.second, b.second, c.second);
#endif
}

/* For 6 channels or a power of two. Each factor of two is a riffle shuffle. */
INLINE void
interleave (Vec *x, int channels)
{
  int riffles = channels == 6 ? 0 : __builtin_ctz (channels);
  VecTwo y[MAX_INTERLEAVED / 2];

  if (channels == 6)
    interleave_six_in_parts (x);
  FOR_UNROLLED (int riffle = 0; riffle < riffles; riffle++) {
    FOR_UNROLLED (int c = 0; c < channels / 2; c++)
      y[c] = vec_zip_parts (x[c], x[c + channels / 2]);
    FOR_UNROLLED (int c = 0; c < channels / 2 * 2; c++)
      x[c] = c % 2 ? y[c / 2].second : y[c / 2].first;
  }
  /* All first parts come before the second ones. */
  if (PART < LANES && channels > 1) {
    FOR_UNROLLED (int c = 0; c < channels / 2; c++)
      y[c] = vec_exchange (x[2 * c], x[2 * c + 1]);
    FOR_UNROLLED (int c = 0; c < channels / 2; c++) {
      x[c] = y[c].first;
      x[c + channels / 2] = y[c].second;
    }
  }
}

/* Returns the number of frames that it wrote. */
INLINE size_t
export_vectors (char *to, UpmixFormat format, int channels,
    const float *const *planes, size_t frames)
{
  const float *from[MAX_INTERLEAVED];
  size_t i = 0;

  FOR_UNROLLED (int c = 0; c < channels; c++)
    from[c] = planes[c];
  for (; i + LANES <= frames; i += LANES) {
    Vec x[MAX_INTERLEAVED];

    FOR_UNROLLED (int c = 0; c < channels; c++)
      x[c] = vec_load (from[c] + i);
    interleave (x, channels);
    FOR_UNROLLED (int c = 0; c < channels; c++) {
      write_samples (to, format, x[c]);
      to += LANES * upmix_sample_size (format);
    }
  }
  return i;
}

/* Writes whole vectors at each frame. What they have beyond its channels, the
 * next frame overwrites. Returns the number of frames that it has done. */
INLINE size_t
export_squares (char *to, UpmixFormat format, int channels,
    const float *const *planes, size_t frames)
{
  size_t size = upmix_sample_size (format), i = 0;
  int squares = (channels + LANES - 1) / LANES;

  for (; has_square (i, frames, channels); i += LANES) {
    Vec x[(UPMIX_MAX_CHANNELS + LANES - 1) / LANES][LANES];

    for (int s = 0; s < squares; s++) {
      FOR_UNROLLED (int j = 0; j < LANES; j++)
        x[s][j] =
            vec_load (planes[upmix_min_size (s * LANES + j, channels - 1)] + i);
      vec_transpose (x[s]);
    }
    for (int j = 0; j < LANES; j++)
      for (int s = 0; s < squares; s++)
        write_samples (
            to + ((i + j) * channels + s * LANES) * size, format, x[s][j]);
  }
  return i;
}

INLINE void
export_as (const UpmixBuffer *buffer, size_t offset, UpmixFormat format,
    int channels, const float *const *planes, size_t frames)
{
  size_t size = upmix_sample_size (format), step = size * buffer->stride,
         done = 0;
  char *first = locate (buffer, 0, offset, format);

  if (is_interleaved (buffer, channels, format))
    done = channels == 2 ? export_vectors (first, format, 2, planes, frames)
        : channels == 4  ? export_vectors (first, format, 4, planes, frames)
        : channels == 6  ? export_vectors (first, format, 6, planes, frames)
        : channels == 8  ? export_vectors (first, format, 8, planes, frames)
        : channels > 1
        ? export_squares (first, format, channels, planes, frames)
        : 0;
  for (int c = 0; c < channels; c++) {
    char *to = locate (buffer, c, offset, format);
    size_t i = step == size ? export_vectors (to, format, 1, planes + c, frames)
                            : done;

    for (; i < frames; i += LANES) {
      size_t count = upmix_min_size (LANES, frames - i);
      double copy[LANES];
      Vec x = { 0 };

      memcpy (&x, planes[c] + i, count * sizeof (float));
      write_samples (copy, format, x);
      for (size_t j = 0; j < count; j++)
        memcpy (to + (i + j) * step, (char *) copy + j * size, size);
    }
  }
}

size_t
KERNEL (import_samples) (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, float *const *planes, size_t frames)
{
  switch (format) {
    case UPMIX_FORMAT_F32:
      return import_as (
          buffer, offset, UPMIX_FORMAT_F32, channels, planes, frames);
    case UPMIX_FORMAT_F64:
      return import_as (
          buffer, offset, UPMIX_FORMAT_F64, channels, planes, frames);
    case UPMIX_FORMAT_S16:
      return import_as (
          buffer, offset, UPMIX_FORMAT_S16, channels, planes, frames);
    default:
      return import_as (
          buffer, offset, UPMIX_FORMAT_S32, channels, planes, frames);
  }
}

void
KERNEL (export_samples) (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, const float *const *planes, size_t frames)
{
  switch (format) {
    case UPMIX_FORMAT_F32:
      export_as (buffer, offset, UPMIX_FORMAT_F32, channels, planes, frames);
      break;
    case UPMIX_FORMAT_F64:
      export_as (buffer, offset, UPMIX_FORMAT_F64, channels, planes, frames);
      break;
    case UPMIX_FORMAT_S16:
      export_as (buffer, offset, UPMIX_FORMAT_S16, channels, planes, frames);
      break;
    default:
      export_as (buffer, offset, UPMIX_FORMAT_S32, channels, planes, frames);
      break;
  }
}
