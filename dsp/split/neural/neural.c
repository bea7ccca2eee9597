/* Our own method: two small networks steer the geometry. The first finds the
 * voice. The second knows where that is, and finds the ambience and the centre.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "simd/vector.h"
#include "split/neural/ambience/ambience.h"
#include "split/neural/voice/voice.h"

typedef struct {
  UpmixObserver observer;
  UpmixVoice voice;
  UpmixAmbience ambience;
} Neural;

static void *
create (const UpmixSplit *split, UpmixArena *arena)
{
  Neural *self = upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY, sizeof *self);

  if (self) {
    CALL_OWN_KERNEL (
        observer_init, &self->observer, split->stream, split->stft, arena);
    upmix_voice_init (&self->voice, split->stream->hop_time, arena);
    CALL_OWN_KERNEL (ambience_init, &self->ambience, split, arena);
  }
  return self;
}

static void
run (void *state, UpmixSplit *split)
{
  Neural *self = state;

  CALL_OWN_KERNEL (observe, &self->observer, split->input);
  CALL_OWN_KERNEL (find_voice, &self->voice, &self->observer);
  if (split->wants_voice)
    CALL_OWN_KERNEL (extract_voice, &self->voice, &self->observer, split);
  if (!split->only_voice)
    CALL_OWN_KERNEL (extract_ambience, &self->ambience, &self->observer,
        self->voice.gains, split);
}

const UpmixMethodClass KERNEL (neural) = { create, run, .own_voice = true };
