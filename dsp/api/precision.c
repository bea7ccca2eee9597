/* Full precision for 32-bit integers and doubles.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "api/precision.h"

void
upmix_precision_init (UpmixPrecision *self, UpmixArena *arena,
    UpmixFormat format, int channels, size_t length)
{
  if (format != UPMIX_FORMAT_F64 && format != UPMIX_FORMAT_S32)
    return;
  *self = (UpmixPrecision){ format, channels, length };
  for (int c = 0; c < channels; c++)
    self->kept[c] = upmix_arena_alloc (
        arena, UPMIX_UNTIL_DESTROY, length * sizeof (double));
}

void
upmix_precision_keep (UpmixPrecision *self, const UpmixBuffer *input,
    size_t offset, uint64_t position, size_t frames)
{
  for (int c = 0; c < self->channels; c++) {
    size_t start = position % self->length;

    for (size_t i = 0; i < frames; i++) {
      size_t at = input ? (offset + i) * input->stride : 0;
      double x = 0;

      if (input && self->format == UPMIX_FORMAT_F64)
        x = ((const double *) input->channel[c])[at];
      else if (input)
        x = ((const int32_t *) input->channel[c])[at] * 0x1p-31;
      self->kept[c][start + i] = fabs (x) <= UPMIX_MAX_SAMPLE ? x : 0;
    }
  }
}

void
upmix_precision_restore (const UpmixPrecision *self, const float *const *planes,
    const UpmixBuffer *output, size_t offset, uint64_t position, size_t frames)
{
  for (int c = 0; c < self->channels; c++) {
    size_t slot = position % self->length;

    for (size_t i = 0; i < frames; i++) {
      size_t at = (offset + i) * output->stride;
      double x = self->kept[c][slot];

      slot = slot + 1 < self->length ? slot + 1 : 0;
      if ((float) x != planes[c][i])
        continue;
      if (self->format == UPMIX_FORMAT_F64)
        ((double *) output->channel[c])[at] = x;
      else
        ((int32_t *) output->channel[c])[at] = (int32_t) (x * 0x1p31);
    }
  }
}
