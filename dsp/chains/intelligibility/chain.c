/* The chain of audiointelligibility: how easily the words can be made out.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/chain.h"

#include "chains/intelligibility/fold.h"
#include "chains/intelligibility/voice.h"

/* That of the training. */
#define FRAME_TIME (2048.0 / 48000)

static const UpmixLink links[] = {
  { &upmix_fold_stage },
  { &upmix_voice_stage },
  { &upmix_rating_stage },
  { NULL },
};

int
upmix_intelligibility_frame_size (int rate)
{
  int wanted = (int) (FRAME_TIME * rate + 0.5);
  int below = upmix_stft_frame_size (wanted, rate);

  /* The largest fast size that is no further off than the next one below. */
  return upmix_stft_frame_size (2 * wanted - below, rate);
}

static UpmixStatus
complete (void *settings, const UpmixChannelMap *input, UpmixShape *shape)
{
  return UPMIX_OK;
}

const UpmixChainClass upmix_intelligibility_chain = { links, complete };
