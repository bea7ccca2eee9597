/* The stage that takes matrix-encoded surrounds out of left and right.
 *
 * Nothing in a stream says that it is encoded, and ordinary stereo has sound in
 * opposite phase too. But it has no reason to gather at the two directions of
 * Pro Logic II's surrounds, so the automatic mode waits for that. Dolby
 * Surround's single surround is just an inverted channel, and is no evidence.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/decoder.h"

#include "chains/mixer/parts.h"

/* In seconds. */
#define COVARIANCE_TIME 0.05
#define EVIDENCE_TIME 0.7
#define SURE_TIME 0.25 /* for which the evidence has to last */
#define HOLD_TIME 30.0f /* of sound without any: surrounds often pause */
#define FADE_TIME 0.1

/* The least weight in the exact directions: against that of all bins, and
 * against that near them, which covers some 70 times as many directions. */
#define LEAST_OF_ALL 0.01f
#define LEAST_OF_NEAR 0.4f
/* A partial or two may lie there by chance. */
#define LEAST_BINS 10

typedef struct {
  UpmixDirectionWeights mean;
  float lasted; /* seconds for which the evidence has been enough */
  float share; /* of the surrounds that is steered */
} State;

typedef struct {
  UpmixStage stage;
  UpmixDecoding decoding;
  State *state;
  float *hold; /* seconds; it outlasts the stream, for the last report */
  bool wanted;
} Decoder;

static bool
is_needed (const void *settings, const UpmixBusFormat *in)
{
  return in->input->count > 1;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Decoder *self = (Decoder *) stage;
  UpmixDecoding *decoding = &self->decoding;
  UpmixArena *arena = &stage->stream->arena;

  self->state = upmix_stage_new_state (stage, sizeof (State));
  self->hold = upmix_arena_floats (arena, UPMIX_UNTIL_RESET, 1);
  decoding->bins = stage->in.stft->bins;
  decoding->step = upmix_smoothing (stage->stream->hop_time, COVARIANCE_TIME);
  decoding->means =
      upmix_arena_floats (arena, UPMIX_UNTIL_END, 4 * decoding->bins);
  for (int side = 0; side < UPMIX_SIDES; side++) {
    decoding->encoded[side] = upmix_stft_new_spectrum (stage->in.stft, arena);
    decoding->decoded[side] = upmix_stft_new_spectrum (stage->in.stft, arena);
  }
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Decoder *self = (Decoder *) stage;

  self->wanted =
      request->wanted & upmix_signals (UPMIX_PART_ENCODED, 2 * UPMIX_SIDES);
  if (self->wanted)
    request->unread &= ~upmix_signals (0, UPMIX_SIDES);
}

static void
weigh_evidence (Decoder *self, UpmixDirectionWeights now)
{
  float time = (float) self->stage.stream->hop_time;
  float step = upmix_smoothing (time, EVIDENCE_TIME);
  State *state = self->state;
  UpmixDirectionWeights *mean = &state->mean;

  if (now.all == 0)
    return;
  mean->all += step * (now.all - mean->all);
  mean->exact += step * (now.exact - mean->exact);
  mean->near += step * (now.near - mean->near);
  mean->exact_bins += step * (now.exact_bins - mean->exact_bins);
  if (mean->exact_bins > LEAST_BINS && mean->exact > LEAST_OF_ALL * mean->all
      && mean->exact > LEAST_OF_NEAR * mean->near)
    state->lasted += time;
  else
    state->lasted = 0;
  *self->hold =
      state->lasted >= SURE_TIME ? HOLD_TIME : fmaxf (*self->hold - time, 0);
}

bool
upmix_decoder_is_decoding (const UpmixStage *stage)
{
  const Decoder *self = (const Decoder *) stage;
  const UpmixMatrixDecode *mode = stage->settings;

  return self->wanted
      && (*mode == UPMIX_MATRIX_DECODE_ON
          || (*mode == UPMIX_MATRIX_DECODE_AUTO && *self->hold > 0));
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Decoder *self = (Decoder *) stage;
  const UpmixMatrixDecode *mode = stage->settings;
  const UpmixStream *stream = stage->stream;
  float *share = &self->state->share;
  float step = (float) (stream->hop_time / FADE_TIME);

  for (int side = 0; side < UPMIX_SIDES; side++) {
    bus->spectrum[UPMIX_PART_ENCODED + side] = self->decoding.encoded[side];
    bus->spectrum[UPMIX_PART_DECODED + side] = self->decoding.decoded[side];
  }
  if (!self->wanted) {
    *share = 0;
    return;
  }
  weigh_evidence (self,
      CALL_KERNEL (
          stream->cpu, observe_encoding, &self->decoding, bus->spectrum));
  if (*mode == UPMIX_MATRIX_DECODE_ON)
    *share = 1;
  else
    *share = upmix_clamp (
        *share + (upmix_decoder_is_decoding (stage) ? step : -step), 0, 1);
  CALL_KERNEL (stream->cpu, decode, &self->decoding, bus->spectrum, *share);
}

const UpmixStageClass upmix_decoder_stage = {
  .size = sizeof (Decoder),
  .is_needed = is_needed,
  .init = init,
  .request = request,
  .run = run,
};
