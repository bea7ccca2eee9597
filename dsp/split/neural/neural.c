/* Our own method: two small networks steer the geometry. The first finds the
 * voice. The second knows where that is, and finds the ambience and the centre.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "simd/vector.h"
#include "split/neural/ambience/ambience.h"
#include "split/neural/voice/guide.h"

typedef struct {
  UpmixObserver observer;
  UpmixVoice voice;
  UpmixGuide guide;
  UpmixAmbience ambience;
  bool voice_is_behind;
} Neural;

static void *
create (const UpmixSplit *split, UpmixArena *arena)
{
  Neural *self = upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY, sizeof *self);

  if (self) {
    CALL_OWN_KERNEL (
        observer_init, &self->observer, split->stream, split->stft, arena);
    upmix_voice_init (&self->voice, split->stream->hop_time, arena);
    upmix_guide_init (&self->guide, split->stream->hop_time, arena);
    CALL_OWN_KERNEL (ambience_init, &self->ambience, split, arena);
  }
  return self;
}

static void
run (void *state, UpmixSplit *split)
{
  Neural *self = state;
  UpmixVoice *voice = &self->voice;
  UpmixRow *features = upmix_network_input (&voice->network);

  CALL_OWN_KERNEL (observe, &self->observer, split->input);
  if (split->wants_voice) {
    /* The guide has been listening while the voice was not wanted. */
    if (self->voice_is_behind)
      upmix_network_copy_states (&voice->network, &self->guide.network);
    CALL_OWN_KERNEL (find_voice, voice, &self->observer);
    CALL_OWN_KERNEL (extract_voice, voice, &self->observer, split);
  } else {
    CALL_OWN_KERNEL (
        describe_voice, voice->features, &self->observer, features);
  }
  self->voice_is_behind = !split->wants_voice;
  if (split->only_voice)
    return;
  upmix_guide_run (&self->guide, split->stream->cpu, &self->observer, features);
  CALL_OWN_KERNEL (extract_ambience, &self->ambience, &self->observer,
      self->guide.gains, split);
}

const UpmixMethodClass KERNEL (neural) = { create, run, .own_voice = true };
