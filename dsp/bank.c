/* Some of a stream's channels through the STFT, and some signals back.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bank.h"

void
upmix_bank_init (
    UpmixBank *bank, Upmix *upmix, const int *channel, int inputs, int signals)
{
  UpmixStft *stft = &upmix->stft;
  size_t size = upmix->shape.frame_size;

  upmix_stft_init (stft, &upmix->arena, upmix->kernels, size, size);
  bank->inputs = inputs;
  for (int i = 0; i < inputs; i++) {
    bank->channel[i] = channel[i];
    bank->input[i] = upmix_stft_new_spectrum (stft, &upmix->arena);
  }
  bank->output = upmix_stft_new_spectrum (stft, &upmix->arena);
  for (int i = 0; i < signals; i++)
    bank->signal[i] = upmix_stft_new_signal (stft, &upmix->arena);
}

void
upmix_bank_analyze (UpmixBank *bank, Upmix *upmix)
{
  for (int i = 0; i < bank->inputs; i++)
    upmix_stft_analyze (
        &upmix->stft, upmix->frame[bank->channel[i]], bank->input[i]);
}

float *
upmix_bank_synthesize (
    UpmixBank *bank, Upmix *upmix, int index, const float *reference)
{
  upmix_stft_synthesize (&upmix->stft, bank->output, bank->signal[index]);
  upmix_seam_join (upmix, index, bank->signal[index], reference);
  return bank->signal[index];
}

void
upmix_bank_add_to_input (UpmixBank *bank, Upmix *upmix, int index, float gain)
{
  const float *input = upmix->frame[bank->channel[index]][0];
  float *signal = upmix_bank_synthesize (bank, upmix, index, input);
  const UpmixTerm terms[] = { { input, gain, gain }, { signal, 1, 1 } };

  upmix->kernels->mix (signal, terms, 2, upmix->hop);
  upmix->output[bank->channel[index]] = signal;
}
