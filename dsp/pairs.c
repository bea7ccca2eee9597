/* Any number of signals through the STFT, which takes two at a time.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "pairs.h"

void
upmix_pairs_init (UpmixPairs *pairs, Upmix *upmix, const int *channel,
    int inputs, int outputs)
{
  UpmixStft *stft = &upmix->stft;
  size_t size = upmix->shape.frame_size;

  upmix_stft_init (stft, &upmix->arena, upmix->kernels, size, size);
  pairs->inputs = inputs;
  for (int i = 0; i < inputs + inputs % 2; i++) {
    pairs->channel[i] = channel[i < inputs ? i : i - 1];
    pairs->input[i] = upmix_stft_new_spectrum (stft, &upmix->arena);
  }
  for (int i = 0; i < outputs + outputs % 2; i++) {
    pairs->output[i] = upmix_stft_new_spectrum (stft, &upmix->arena);
    pairs->signal[i] = upmix_stft_new_signal (stft, &upmix->arena);
  }
}

void
upmix_pairs_analyze (UpmixPairs *pairs, Upmix *upmix)
{
  for (int i = 0; i < pairs->inputs; i += 2)
    upmix_stft_analyze (&upmix->stft, upmix->frame[pairs->channel[i]],
        upmix->frame[pairs->channel[i + 1]], pairs->input[i],
        pairs->input[i + 1]);
}

void
upmix_pairs_synthesize (UpmixPairs *pairs, Upmix *upmix, int outputs)
{
  for (int i = 0; i < outputs; i += 2)
    upmix_stft_synthesize (&upmix->stft, pairs->output[i], pairs->output[i + 1],
        pairs->signal[i], pairs->signal[i + 1]);
}

void
upmix_pairs_add_input (UpmixPairs *pairs, Upmix *upmix, int index, float gain)
{
  const float *input = upmix->frame[pairs->channel[index]][0];
  float *signal = pairs->signal[index];
  const UpmixTerm terms[] = { { input, gain, gain }, { signal, 1, 1 } };

  upmix_seam_join (upmix, index, signal, input);
  upmix->kernels->mix (signal, terms, 2, upmix->hop);
  upmix->output[pairs->channel[index]] = signal;
}
