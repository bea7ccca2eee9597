/* The chain of audiocenter. Only the change is synthesized, and the matrix adds
 * it to the input, so unity gain is exact.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/center/chain.h"

#include "chains/center/scale.h"

#define SETTINGS(member) offsetof (UpmixCenterChainSettings, member)

static const UpmixLink links[] = {
  { &upmix_stft_stage, SETTINGS (stft) },
  { &upmix_scale_center_stage, SETTINGS (scale) },
  { &upmix_inverse_stft_stage },
  { &upmix_matrix_stage, SETTINGS (matrix) },
  { NULL },
};

static UpmixStatus
complete (void *chain_settings, const UpmixChannelMap *input, UpmixShape *shape)
{
  UpmixCenterChainSettings *settings = chain_settings;
  UpmixStftSettings *stft = &settings->stft;
  UpmixMatrix *matrix = &settings->matrix.matrix;

  stft->count =
      upmix_channel_map_select (input, UPMIX_ROLES_FULL_RANGE, stft->channel);
  /* A single channel has no centre, and passes as it is. */
  if (stft->count < 2)
    stft->count = 0;

  settings->matrix.speakers = *input;
  upmix_matrix_init (matrix, input->count, input->count, stft->count);
  for (int c = 0; c < input->count; c++)
    upmix_matrix_row (matrix, c)[c] = 1;
  for (int i = 0; i < stft->count; i++)
    upmix_matrix_signal_gains (matrix, stft->channel[i])[i] = 1;

  shape->channels = input->count;
  shape->speakers = input->mask;
  return UPMIX_OK;
}

const UpmixChainClass upmix_center_chain = { links, complete };
