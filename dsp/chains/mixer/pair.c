/* One pair of channels on its way through a method.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/pair.h"

#include "base/signal.h"

void
upmix_pair_init (UpmixPair *self, const UpmixMethodClass *method,
    const UpmixMethodSettings *tuning, UpmixStream *stream, UpmixStft *stft,
    bool with_primary)
{
  UpmixArena *arena = &stream->arena;
  UpmixSplit *split = &self->split;
  bool own = method->own_voice;

  self->method = method;
  *split = (UpmixSplit){ tuning, stream, stft };
  split->center = upmix_stft_new_spectrum (stft, arena);
  split->voice_center =
      own ? upmix_stft_new_spectrum (stft, arena) : split->center;
  for (int side = 0; side < 2; side++) {
    split->ambience[side] = upmix_stft_new_spectrum (stft, arena);
    split->voice[side] =
        own ? upmix_stft_new_spectrum (stft, arena) : split->center;
    if (with_primary)
      split->primary[side] = upmix_stft_new_spectrum (stft, arena);
  }
  self->state = method->create (split, arena);
}

void
upmix_pair_run (UpmixPair *self, const UpmixSpectrum input[2])
{
  UpmixSplit *split = &self->split;

  split->input[0] = input[0];
  split->input[1] = input[1];
  self->method->run (self->state, split);
  for (int side = 0;
       side < 2 && split->wants_primary && !self->method->own_primary; side++) {
    const UpmixTerm terms[] = {
      { split->input[side].re, 1, 1 },
      { split->ambience[side].re, -1, -1 },
    };

    upmix_mix (split->stream->cpu, split->primary[side].re, terms, 2,
        2 * split->stft->bins);
  }
}
