/* The chain of audiointelligibility: how easily the words can be made out.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/chain.h"
#include "chains/intelligibility/rating.h"

/* It has no settings, and no output. */
extern const UpmixChainClass upmix_intelligibility_chain;

/* The only frame size for this rate, since the features depend on its time. */
int upmix_intelligibility_frame_size (int rate);
