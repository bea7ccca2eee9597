/* Full precision for 32-bit integers and doubles.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "exact.h"

#include <math.h>

void
upmix_exact_init (Upmix *upmix)
{
  int format = upmix->config.format;

  if (upmix->shape.channels != upmix->config.channels
      || (format != UPMIX_FORMAT_F64 && format != UPMIX_FORMAT_S32))
    return;
  for (int c = 0; c < upmix->config.channels; c++)
    upmix->exact[c] = upmix_arena_alloc (&upmix->arena, UPMIX_SPAN_TABLE,
        UPMIX_RING_HOPS * upmix->hop * sizeof (double));
}

void
upmix_exact_keep (Upmix *upmix, const UpmixBuffer *input, size_t offset,
    uint64_t position, size_t frames)
{
  size_t start = position % (UPMIX_RING_HOPS * upmix->hop);

  for (int c = 0; c < upmix->config.channels && upmix->exact[c]; c++) {
    for (size_t i = 0; i < frames; i++) {
      size_t at = input ? (offset + i) * input->stride : 0;
      double x = 0;

      if (input && upmix->config.format == UPMIX_FORMAT_F64)
        x = ((const double *) input->channel[c])[at];
      else if (input)
        x = ((const int32_t *) input->channel[c])[at] * 0x1p-31;
      upmix->exact[c][start + i] = fabs (x) <= UPMIX_MAX_SAMPLE ? x : 0;
    }
  }
}

void
upmix_exact_restore (const Upmix *upmix, const float *const *planes,
    const UpmixBuffer *output, size_t offset, uint64_t position, size_t frames)
{
  size_t length = UPMIX_RING_HOPS * upmix->hop;

  for (int c = 0; c < upmix->config.channels && upmix->exact[c]; c++) {
    size_t slot = position % length;

    for (size_t i = 0; i < frames; i++) {
      size_t at = (offset + i) * output->stride;
      double x = upmix->exact[c][slot];

      slot = slot + 1 < length ? slot + 1 : 0;
      if ((float) x != planes[c][i])
        continue;
      if (upmix->config.format == UPMIX_FORMAT_F64)
        ((double *) output->channel[c])[at] = x;
      else
        ((int32_t *) output->channel[c])[at] = (int32_t) (x * 0x1p31);
    }
  }
}
