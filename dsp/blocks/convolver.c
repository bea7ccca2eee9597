/* Uniformly partitioned convolution.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/convolver.h"

#include <string.h>

/* The floats in a spectrum. */
static size_t
stride_of (const UpmixConvolver *self)
{
  return 2 * self->stft.bins;
}

static UpmixSpectrum
spectrum_at (const UpmixConvolver *self, float *spectra, size_t index)
{
  float *rows = spectra + index * stride_of (self);

  return (UpmixSpectrum){ rows, rows + self->stft.bins };
}

static float *
new_spectra (const UpmixConvolver *self, UpmixArena *arena, size_t count)
{
  return upmix_arena_floats (
      arena, UPMIX_UNTIL_DESTROY, count * stride_of (self));
}

void
upmix_convolver_init (UpmixConvolver *self, UpmixArena *arena, UpmixCpu cpu,
    size_t hop, int inputs, size_t length)
{
  *self = (UpmixConvolver){ .inputs = inputs };
  self->depth = (length + hop - 1) / hop;
  upmix_stft_init (&self->stft, arena, cpu, 2 * hop, 2 * hop);
  for (int c = 0; c < inputs; c++) {
    self->rings[c] = new_spectra (self, arena, self->depth);
    self->last[c] = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, hop);
  }
  self->sums = new_spectra (self, arena, 2);
}

void
upmix_convolver_clear (UpmixConvolver *self)
{
  upmix_stft_clear (&self->stft);
}

UpmixPartitions
upmix_convolver_partition (UpmixConvolver *self, UpmixArena *arena,
    const float *const responses[2], size_t length)
{
  UpmixStft *stft = &self->stft;
  size_t hop = stft->hop, start = 0;
  /* The two forward transforms each double a spectrum. */
  float scale = 0.25f / (float) stft->size;
  UpmixPartitions result;

  while (length && !responses[0][length - 1] && !responses[1][length - 1])
    length--;
  while (start < length && !responses[0][start] && !responses[1][start])
    start++;
  result.first = start / hop;
  result.count = (length + hop - 1) / hop - result.first;
  result.spectra = new_spectra (self, arena, 2 * result.count);

  for (size_t i = 0; i < 2 * result.count && !arena->failed; i++) {
    size_t offset = (result.first + i / 2) * hop;

    memset (stft->time, 0, stft->size * sizeof (float));
    for (size_t n = 0; n < upmix_min_size (hop, length - offset); n++)
      stft->time[n] = scale * responses[i % 2][offset + n];
    upmix_stft_transform (stft, spectrum_at (self, result.spectra, i));
  }
  return result;
}

void
upmix_convolver_push (UpmixConvolver *self, const float *const *hops)
{
  UpmixStft *stft = &self->stft;
  size_t bytes = stft->hop * sizeof (float);

  self->newest = (self->newest ? self->newest : self->depth) - 1;
  for (int c = 0; c < self->inputs; c++) {
    memcpy (stft->time, self->last[c], bytes);
    memcpy (stft->time + stft->hop, hops[c], bytes);
    memcpy (self->last[c], hops[c], bytes);
    upmix_stft_transform (
        stft, spectrum_at (self, self->rings[c], self->newest));
  }
}

void
upmix_convolver_add (UpmixConvolver *self, int input,
    const UpmixPartitions *responses, float gain)
{
  const UpmixStft *stft = &self->stft;
  size_t slot = (self->newest + responses->first) % self->depth;

  /* The second round is for the part that wraps round the ring. */
  for (size_t done = 0, count; done < responses->count && gain != 0;
       done += count, slot = 0) {
    count = upmix_min_size (responses->count - done, self->depth - slot);
    CALL_KERNEL (stft->cpu, convolve, self->sums,
        self->rings[input] + slot * stride_of (self),
        responses->spectra + 2 * done * stride_of (self), count, gain,
        stft->bins, stft->hop + 1);
  }
}

void
upmix_convolver_read (UpmixConvolver *self, float *const out[2])
{
  UpmixStft *stft = &self->stft;

  /* The first hop of a frame has wrapped round, and the second is right. */
  for (int side = 0; side < 2; side++)
    memcpy (out[side],
        upmix_stft_invert (stft, spectrum_at (self, self->sums, side))
            + stft->hop,
        stft->hop * sizeof (float));
  memset (self->sums, 0, 2 * stride_of (self) * sizeof (float));
}
