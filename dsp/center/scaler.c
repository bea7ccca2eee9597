/* Raises, lowers, extracts or removes the centre, with one weight for all
 * channels. Only the change is synthesized, so unity gain is exact.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "center/weights.h"
#include "bank.h"

typedef struct {
  Upmix base;
  UpmixBank bank;
  UpmixCenterWeights weights;

} Scaler;

static UpmixStatus
describe (const UpmixConfig *config, UpmixShape *shape)
{
  shape->channels = config->channels;
  shape->speakers = config->speakers;
  return UPMIX_OK;
}

static void
init (Upmix *upmix)
{
  Scaler *self = (Scaler *) upmix;
  const UpmixConfig *config = &upmix->config;
  int lfe = upmix_channel_of (config->speakers, UPMIX_SPEAKER_LFE);
  int channel[UPMIX_MAX_INPUTS], count = 0;

  for (int c = 0; c < config->channels; c++)
    if (c != lfe)
      channel[count++] = c;
  upmix_bank_init (&self->bank, upmix, channel, count, count);
  self->weights = upmix_center_weights_new (
      &upmix->stft, &upmix->arena, count, config->rate);
}

static void
run (Upmix *upmix)
{
  Scaler *self = (Scaler *) upmix;
  UpmixBank *bank = &self->bank;

  for (int c = 0; c < upmix->config.channels; c++)
    upmix->output[c] = upmix->frame[c][0];
  if (bank->inputs < 2)
    return;

  upmix_bank_analyze (bank, upmix);
  upmix->kernels->weigh_center (&self->weights, &upmix->config, bank->input);
  for (int i = 0; i < bank->inputs; i++) {
    upmix->kernels->weigh (
        bank->output, bank->input[i], self->weights.change, upmix->stft.bins);
    upmix_bank_add_to_input (bank, upmix, i, 1);
  }
}

const UpmixProcessor upmix_scaler = { sizeof (Scaler), describe, init, NULL,
  run };
