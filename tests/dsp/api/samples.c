/* Each build of the sample conversions against their definition.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/samples.h"
#include "base/units.h"
#include "harness.h"

static double
sample_at (const void *samples, UpmixFormat format, size_t i)
{
  return format == UPMIX_FORMAT_F32 ? ((const float *) samples)[i]
      : format == UPMIX_FORMAT_F64  ? ((const double *) samples)[i]
      : format == UPMIX_FORMAT_S16  ? ((const int16_t *) samples)[i] * 0x1p-15
                                    : ((const int32_t *) samples)[i] * 0x1p-31;
}

static void
check_round_trip (UpmixCpu cpu, UpmixFormat format, int channels, bool planar)
{
  enum {
    FRAMES = 301,
    OFFSET = 3,
    ROOM = FRAMES + OFFSET
  };
  bool integer = format == UPMIX_FORMAT_S16 || format == UPMIX_FORMAT_S32;
  double step = format == UPMIX_FORMAT_S16 ? 0x1p-15 : integer ? 0x1p-23 : 0;
  void *memory = sound_new (2 * ROOM, channels).samples;
  UpmixBuffer buffer = upmix_buffer_interleaved (memory, format, channels);
  float *from[UPMIX_MAX_CHANNELS], *back[UPMIX_MAX_CHANNELS];

  for (int c = 0; c < channels; c++) {
    from[c] = sound_noise (FRAMES, 1, 0.7, c).samples;
    back[c] = sound_new (FRAMES, 1).samples;
    if (planar) {
      buffer.channel[c] =
          (char *) memory + c * ROOM * upmix_sample_size (format);
      buffer.stride = 1;
    }
  }
  CALL_KERNEL (cpu, export_samples, &buffer, OFFSET, format, channels,
      (const float **) from, FRAMES);
  EXPECT (CALL_KERNEL (cpu, import_samples, &buffer, OFFSET, format, channels,
              back, FRAMES)
      == 0);
  for (int c = 0; c < channels; c++) {
    for (size_t i = 0; i < FRAMES; i++) {
      double x =
          integer ? fmax (-1, fmin (from[c][i], 1 - step / 2)) : from[c][i];
      double stored =
          sample_at (buffer.channel[c], format, (OFFSET + i) * buffer.stride);

      EXPECT_NEAR (stored, x, step / 2);
      EXPECT (back[c][i] == (float) stored);
    }
  }
}

TEST (samples_are_rounded_and_saturate_in_every_format)
{
  FOR_BUILDS (cpu)
    for (int format = 0; format <= UPMIX_FORMAT_S32; format++)
      for (int i = 0; i < 2 * UPMIX_MAX_CHANNELS; i++)
        check_round_trip (cpu, format, i / 2 + 1, i % 2);
}

TEST (each_bad_sample_counts_once_however_many_channels_there_are)
{
  FOR_BUILDS (cpu) {
    for (int channels = 1; channels <= UPMIX_MAX_CHANNELS; channels++) {
      Sound in = sound_new (100, channels), planes = sound_new (100, channels);
      UpmixBuffer buffer =
          upmix_buffer_interleaved (in.samples, UPMIX_FORMAT_F32, channels);
      float *to[UPMIX_MAX_CHANNELS];

      for (int c = 0; c < channels; c++)
        to[c] = planes.samples + c * in.frames;
      for (size_t i = 0; i < in.frames; i++)
        AT (in, i, i % channels) = NAN;
      EXPECT (CALL_KERNEL (cpu, import_samples, &buffer, 0, UPMIX_FORMAT_F32,
                  channels, to, in.frames)
          == in.frames);
      EXPECT (sound_peak (planes) == 0 && sound_is_finite (planes));
    }
  }
}
