/* The stage that makes a room for input that has none.
 *
 * It reverberates the fold-down of the fronts and the centre, and gives only as
 * much as the input's own ambience falls short of a typical recording's.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/room.h"

#include "blocks/reverberator.h"

/* A pair of the room's signals against the input, for input that is all dry. */
#define ROOM_LEVEL (-8) /* dB */
/* The ambience's share of the power from which nothing is added. */
#define ENOUGH_AMBIENCE 0.08
#define MEAN_TIME 3.0

#define OUTPUTS UPMIX_REVERBERATOR_OUTPUTS

typedef struct {
  double input, ambience; /* mean energies */
  float gain; /* at the end of the last hop */
} State;

typedef struct {
  UpmixStage stage;
  State *state;
  UpmixReverberator reverberator;
  float *send[UPMIX_SIDES];
  float *out[OUTPUTS]; /* each with a second hop of silence, for the forecast */
  bool wanted, was_wanted;
} Room;

static const UpmixRoomSettings *
settings_of (const Room *self)
{
  return self->stage.settings;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Room *self = (Room *) stage;
  UpmixStream *stream = stage->stream;

  self->state = upmix_stage_new_state (stage, sizeof (State));
  upmix_reverberator_init (&self->reverberator, &stream->arena, stream->rate);
  for (int side = 0; side < UPMIX_SIDES; side++)
    self->send[side] = upmix_stage_new_scratch (stage, stream->hop);
  for (int o = 0; o < OUTPUTS; o++)
    self->out[o] = upmix_stage_new_scratch (stage, 2 * stream->hop);
  out->count = UPMIX_PARTS;
}

/* What the split finds in left and right, which mono need not be asked for. */
static UpmixSignals
ambient_parts (const UpmixWiring *wiring)
{
  if (wiring->channels == 1)
    return 0;
  return upmix_signals (UPMIX_PART_AMBIENCE, UPMIX_SIDES)
      | upmix_signals (
          UPMIX_PART_HEIGHT, wiring->above[UPMIX_PAIR_FRONT] ? UPMIX_SIDES : 0);
}

/* The voice within one side of what is reverberated. */
static UpmixSignals
voice_parts (const UpmixWiring *wiring, int side)
{
  return upmix_signals (UPMIX_PART_VOICE + side, 1)
      | upmix_signals (UPMIX_PART_CENTER_CHANNEL_VOICE,
          wiring->in.mask & UPMIX_SPEAKER_CENTER ? 1 : 0);
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Room *self = (Room *) stage;
  const UpmixRoomSettings *settings = stage->settings;

  self->wanted = request->wanted & upmix_signals (UPMIX_PART_ROOM, OUTPUTS);
  if (self->wanted)
    request->wanted |= ambient_parts (&settings->wiring);
  for (int side = 0;
       side < UPMIX_SIDES && self->wanted && settings->removed_voice > 0;
       side++)
    request->wanted |= voice_parts (&settings->wiring, side);
}

static void
mix_send (Room *self, const UpmixBus *bus, int side)
{
  const UpmixWiring *wiring = &settings_of (self)->wiring;
  const UpmixStream *stream = self->stage.stream;
  float removed = settings_of (self)->removed_voice;
  UpmixTerm terms[UPMIX_MAX_TERMS];
  int count = 0;

  if (wiring->channels == 1)
    terms[count++] = (UpmixTerm){ stream->current[0], M_SQRT1_2, M_SQRT1_2 };
  for (int c = 0; c < wiring->in.count && wiring->channels > 1; c++) {
    const UpmixSpeaker *speaker = &wiring->in.speaker[c];
    float gain = upmix_speaker_fold_down (speaker, side);

    if (!(speaker->role & UPMIX_ROLES_AMBIENT) && gain != 0)
      terms[count++] = (UpmixTerm){ stream->current[c], gain, gain };
  }
  for (int part = 0; part < UPMIX_SURROUND_SPECTRA && removed > 0; part++) {
    bool centred =
        wiring->channels == 1 || part == UPMIX_PART_CENTER_CHANNEL_VOICE;
    float gain = -removed * (centred ? (float) M_SQRT1_2 : 1);

    if (voice_parts (wiring, side) & upmix_signals (part, 1))
      terms[count++] = (UpmixTerm){ bus->signal[part], gain, gain };
  }
  upmix_mix (stream->cpu, self->send[side], terms, count, stream->hop);
}

/* The energy of the ambience that the input has in this hop. */
static double
measure_ambience (Room *self, const UpmixBus *bus)
{
  const UpmixWiring *wiring = &settings_of (self)->wiring;
  const UpmixStream *stream = self->stage.stream;
  double energy = 0;

  for (int part = 0; part < UPMIX_STEREO_SPECTRA; part++)
    if (ambient_parts (wiring) & upmix_signals (part, 1))
      energy += upmix_energy (stream->cpu, bus->signal[part], stream->hop);
  for (int c = 0; c < wiring->in.count; c++)
    if (wiring->in.speaker[c].role & UPMIX_ROLES_AMBIENT)
      energy += upmix_energy (stream->cpu, stream->current[c], stream->hop);
  return energy;
}

/* Takes in this hop, and returns the gain of the room. In silence both means
 * fall alike, so it holds. */
static float
find_gain (Room *self, const UpmixBus *bus)
{
  const UpmixStream *stream = self->stage.stream;
  State *state = self->state;
  float step = upmix_smoothing (stream->hop_time, MEAN_TIME);
  double input = 0;

  for (int side = 0; side < UPMIX_SIDES; side++)
    input += upmix_energy (stream->cpu, self->send[side], stream->hop);
  state->input += step * (input - state->input);
  state->ambience += step * (measure_ambience (self, bus) - state->ambience);
  return upmix_from_db (ROOM_LEVEL)
      * (float) sqrt (fmax (
          0, 1 - state->ambience / (ENOUGH_AMBIENCE * state->input + 1e-30)));
}

static void
reverberate (Room *self, const UpmixBus *bus)
{
  const UpmixStream *stream = self->stage.stream;
  UpmixTerm term = { .from = self->state->gain };

  for (int side = 0; side < UPMIX_SIDES; side++)
    mix_send (self, bus, side);
  if (upmix_stream_hop_is_whole (stream))
    self->state->gain = find_gain (self, bus);
  term.to = self->state->gain;
  for (int side = 0; side < UPMIX_SIDES; side++) {
    term.signal = self->send[side];
    upmix_mix (stream->cpu, self->send[side], &term, 1, stream->hop);
  }
  upmix_reverberator_run (
      &self->reverberator, self->send, self->out, stream->valid);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Room *self = (Room *) stage;

  if (self->wanted)
    reverberate (self, bus);
  else if (self->was_wanted)
    upmix_reverberator_clear (&self->reverberator);
  self->was_wanted = self->wanted;
  for (int o = 0; o < OUTPUTS; o++)
    bus->signal[UPMIX_PART_ROOM + o] = self->out[o];
}

const UpmixStageClass upmix_room_stage = {
  .size = sizeof (Room),
  .init = init,
  .request = request,
  .run = run,
};
