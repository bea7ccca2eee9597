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

/* The level has fallen if it stays 13 dB below its mean for so many seconds. */
#define QUIET 0.05f
#define QUIET_TIME 0.6

_Static_assert(UPMIX_COUNT (weights) == UPMIX_FINDER_STATES, "fit it again");

void
upmix_finder_init (UpmixFinder *self, UpmixStream *stream, UpmixStft *stft)
{
  UpmixArena *arena = &stream->arena;

  *self = (UpmixFinder){ stream->cpu };
  self->quiet_time =
      upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof (double));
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

/* The network sees each band against the mean level, which takes many seconds
 * to come down from a loud scene to a quiet one. So the observer's means start
 * afresh then, as they do at the start of a stream. */
static bool
follow_level (UpmixFinder *self)
{
  UpmixObserver *observer = &self->observer;

  if (observer->power < QUIET * observer->state->level)
    *self->quiet_time += observer->hop_time;
  else
    *self->quiet_time = 0;
  if (*self->quiet_time < QUIET_TIME)
    return false;
  *self->quiet_time = 0;
  observer->state->frames = 0;
  return true;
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
  self->findings = (UpmixFindings){ odds, follow_level (self) };
}
