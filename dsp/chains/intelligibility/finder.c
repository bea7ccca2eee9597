/* Finds the voice in a stereo spectrum, and tells whether there is one.
 *
 * The network gives a voice that lies far below the music hardly any gain,
 * since most of each bin is music. But its recurrent layers still follow that
 * voice, so the odds are a weighted sum of their states.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/finder.h"

#include "chains/intelligibility/finder_weights.h"

#include <assert.h>
#include <string.h>

_Static_assert(UPMIX_COUNT (weights) == UPMIX_FINDER_STATES, "fit it again");

void
upmix_finder_init (UpmixFinder *self, UpmixStream *stream, UpmixStft *stft)
{
  UpmixArena *arena = &stream->arena;

  *self = (UpmixFinder){ stream->cpu };
  CALL_KERNEL (self->cpu, observer_init, &self->observer, stream, stft, arena);
  upmix_voice_init (&self->network, stream->hop_time, arena);
  for (int side = 0; side < 2; side++)
    self->split.voice[side] = upmix_stft_new_spectrum (stft, arena);
  self->split.voice_center = upmix_stft_new_spectrum (stft, arena);
}

static void
gather_states (const UpmixNetwork *network, float *states)
{
  int count = 0;

  for (int row = 0; row < network->count; row++) {
    const UpmixNode *node = &network->nodes[row];

    if (node->layer->type != UPMIX_LAYER_MIN_GRU || node->out.positions > 1)
      continue;
    assert (count + node->out.channels <= UPMIX_FINDER_STATES);
    memcpy (
        states + count, node->out.data, node->out.channels * sizeof *states);
    count += node->out.channels;
  }
}

void
upmix_finder_run (UpmixFinder *self, const UpmixSpectrum mix[2])
{
  float odds = bias;

  CALL_KERNEL (self->cpu, observe, &self->observer, mix);
  CALL_KERNEL (self->cpu, find_voice, &self->network, &self->observer);
  CALL_KERNEL (
      self->cpu, extract_voice, &self->network, &self->observer, &self->split);

  gather_states (&self->network.network, self->states);
  for (int i = 0; i < UPMIX_FINDER_STATES; i++)
    odds += weights[i] * self->states[i];
  self->odds = odds;
}
