/* The stage that keeps every speaker below the ceiling.
 *
 * First the centre and the surrounds are lowered, and the fronts get what they
 * lose, so that the fold-down stays as it was. This "handing back" serves their
 * own peaks, and then those of the fronts (fronts.c). The LFE has no part in
 * the fold-down, and is simply lowered. So are the centre and the surrounds of
 * surround input, whose sound is to stay where it was mixed. Last, a limiter
 * lowers all speakers alike, if any is still too loud.
 *
 * Handing back looks one segment ahead, so it works on the hop shifted back by
 * a segment. The limiter works another segment and a few frames earlier. To let
 * the limiter see what is to come, handing back also goes on beyond its end,
 * and that part is undone afterwards.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/guard.h"

#include "chains/meter.h"
#include "chains/mixer/fronts.h"

/* Frames that interpolation sees beyond the two segments. */
#define SPARE_FRAMES 8

_Static_assert(2 * UPMIX_LONGEST_SEGMENT + SPARE_FRAMES + UPMIX_TRUE_PEAK_REACH
        <= UPMIX_BUS_MARGIN,
    "the interpolator reads before the hop");

typedef struct {
  /* Against their own peaks. */
  UpmixGainState center, ambient, lfe;
  /* Against the peaks of the fronts. */
  UpmixGainState center_for_fronts, ambient_for_fronts;
  /* Against whatever is left. */
  UpmixGainState limiter;
} State;

typedef struct {
  UpmixStage stage;
  State *state;
  /* By channel, the end of the last hop, some of which is yet to go out. */
  float (*history)[UPMIX_BUS_MARGIN];
  UpmixGainCurve curve;
  UpmixInterpolator interpolator;
  UpmixFronts fronts;
  size_t forecast;
  UpmixRole discrete; /* in this hop */
  UpmixGuardCuts cuts;
} Guard;

/* It divides the hop, and makes the delay 16 frames for a hop of 256. */
static size_t
segment_of (size_t hop)
{
  size_t segment = 4;

  while (segment < UPMIX_LONGEST_SEGMENT && 128 * segment <= hop)
    segment *= 2;
  return segment;
}

size_t
upmix_guard_delay (size_t hop)
{
  return 2 * segment_of (hop) + SPARE_FRAMES;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Guard *self = (Guard *) stage;
  UpmixStream *stream = stage->stream;
  size_t segment = segment_of (stream->hop);
  size_t frames = stream->hop + upmix_bus_longest_forecast (stream) + segment;

  self->state = upmix_stage_new_state (stage, sizeof (State));
  self->history = upmix_arena_alloc (&stream->arena, UPMIX_UNTIL_SEAM,
      stage->in.count * sizeof *self->history);
  self->curve = (UpmixGainCurve){
    .segment = segment,
    .point = upmix_stage_new_scratch (stage, frames / segment + 1),
    .scratch = upmix_stage_new_scratch (stage, frames + UPMIX_BUS_MARGIN),
  };
  upmix_interpolator_init (&self->interpolator);
  upmix_fronts_init (&self->fronts, stream, stage->in.speakers, frames);
  out->delay += upmix_guard_delay (stream->hop);
}

static float
ceiling_of (const Guard *self)
{
  return ((const UpmixGuardSettings *) self->stage.settings)->ceiling;
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Guard *self = (Guard *) stage;
  const UpmixGuardSettings *settings = stage->settings;
  const float *upmix = request->meta;

  self->discrete = upmix && *upmix > 0 ? 0 : settings->discrete;
  request->forecast = self->forecast =
      upmix_fronts_wanted_forecast (stage->stream, ceiling_of (self));
}

/* The signals of the speakers with these roles, from `lag` frames before the
 * hop. */
static UpmixLimiterInput
select_signals (
    const Guard *self, const UpmixBus *bus, UpmixRole roles, size_t lag)
{
  UpmixLimiterInput selected = { 0 };

  for (int c = 0; c < self->stage.in.count; c++)
    if (self->stage.in.speakers->speaker[c].role & roles)
      selected.signal[selected.count++] = bus->signal[c] - lag;
  return selected;
}

/* Lowers the speakers with these roles by the curve, and adds what they lose in
 * the fold-down to the fronts. */
static void
hand_back (Guard *self, UpmixBus *bus, UpmixRole roles, size_t segments)
{
  const float *gain = upmix_gain_curve_render (self->curve, segments);
  size_t lag = self->curve.segment, frames = segments * lag;
  UpmixLimiterInput lowered = select_signals (self, bus, roles, lag);

  for (int c = 0; c < self->stage.in.count; c++) {
    const UpmixSpeaker *speaker = &self->stage.in.speakers->speaker[c];

    for (int side = 0; side < UPMIX_SIDES && speaker->role & roles
         && !(self->discrete & roles);
         side++) {
      float fold_down = upmix_speaker_fold_down (speaker, side);
      const float *from = bus->signal[c] - lag;
      float *front = bus->signal[side] - lag;

      for (size_t i = 0; i < frames && fold_down != 0; i++)
        front[i] += fold_down * from[i] * (1 - gain[i]);
    }
  }
  upmix_limiter_apply (&lowered, gain, frames);
}

/* The four functions that follow return their deepest cut. */

static float
lower_own_peaks (Guard *self, UpmixBus *bus, UpmixGainState *state,
    UpmixRole roles, size_t segments)
{
  const UpmixStream *stream = self->stage.stream;
  UpmixGainCurve curve = self->curve;
  UpmixLimiterInput input = select_signals (self, bus, roles, curve.segment);
  size_t last = stream->hop / curve.segment;
  float cut = upmix_limiter_find_gains (
      state, stream, &input, ceiling_of (self), curve);

  if (cut > 0) {
    for (size_t j = last + 1; j <= segments; j++)
      curve.point[j] = curve.point[last];
    hand_back (self, bus, roles, segments);
  }
  return cut;
}

static float
lower_front_peaks (Guard *self, UpmixBus *bus, size_t segments)
{
  State *state = self->state;
  UpmixFronts *fronts = &self->fronts;
  size_t lag = self->curve.segment;
  float ceiling = ceiling_of (self), cut = 0;
  bool over = false;

  for (int side = 0; side < UPMIX_SIDES; side++)
    over |= upmix_peak (self->stage.stream->cpu, bus->signal[side] - lag,
                segments * lag)
        > ceiling;
  if (!over && state->center_for_fronts.cut == 0
      && state->ambient_for_fronts.cut == 0)
    return 0;
  /* With no exact fold-down to keep, the limiter's small cut is gentler. */
  if (self->discrete & (UPMIX_ROLE_CENTER | UPMIX_ROLES_AMBIENT)
      || !upmix_fronts_fold_down_to_input (fronts, bus->signal))
    ceiling = INFINITY;

  /* The centre makes room for all that the surrounds may hand back. While they
   * hand back nothing, it only has to recover. */
  if (upmix_fronts_find_gains (fronts, bus->signal, UPMIX_ROLE_CENTER,
          over || state->ambient_for_fronts.cut > 0 ? ceiling : INFINITY,
          &state->center_for_fronts, self->curve, segments, &cut))
    hand_back (self, bus, UPMIX_ROLE_CENTER, segments);
  if (upmix_fronts_find_gains (fronts, bus->signal, UPMIX_ROLES_AMBIENT,
          ceiling, &state->ambient_for_fronts, self->curve, segments, &cut))
    hand_back (self, bus, UPMIX_ROLES_AMBIENT, segments);
  upmix_fronts_trim (fronts, bus->signal, ceiling, lag);
  return cut;
}

static float
hand_back_peaks (Guard *self, UpmixBus *bus)
{
  State *state = self->state;
  size_t segments =
      1 + (self->stage.stream->hop + self->forecast) / self->curve.segment;
  float center, ambient;

  lower_own_peaks (self, bus, &state->lfe, UPMIX_ROLE_LFE, segments);
  center =
      lower_own_peaks (self, bus, &state->center, UPMIX_ROLE_CENTER, segments);
  ambient = lower_own_peaks (
      self, bus, &state->ambient, UPMIX_ROLES_AMBIENT, segments);
  return fmaxf (
      fmaxf (center, ambient), lower_front_peaks (self, bus, segments));
}

static float
limit (Guard *self, UpmixBus *bus)
{
  const UpmixGuardSettings *settings = self->stage.settings;
  const UpmixStream *stream = self->stage.stream;
  UpmixGainState *state = &self->state->limiter;
  size_t hop = stream->hop, delay = upmix_guard_delay (hop);
  UpmixLimiterInput input = select_signals (self, bus, UPMIX_ROLES_ALL, delay);
  float cut;

  if (settings->true_peak)
    input.interpolator = &self->interpolator;
  if (stream->start == 0)
    input.start = delay;
  /* Interpolation reaches back into frames that have been limited already, so
   * their gain is undone. It also reaches beyond the hop, which counts as
   * silence. */
  for (int c = 0; c < input.count && input.interpolator; c++) {
    for (int i = 1; i <= UPMIX_TRUE_PEAK_REACH; i++)
      input.signal[c][-i] /= 1 - state->cut;
    memset (input.signal[c] + delay + hop, 0,
        UPMIX_TRUE_PEAK_REACH * sizeof (float));
  }
  cut = upmix_limiter_find_gains (
      state, stream, &input, settings->ceiling, self->curve);
  if (cut > 0)
    upmix_limiter_apply (&input,
        upmix_gain_curve_render (self->curve, hop / self->curve.segment), hop);
  return cut;
}

/* True in most hops: all gains are 1, and no sample is above the ceiling. */
static bool
is_idle (const Guard *self, const UpmixBus *bus)
{
  const UpmixGuardSettings *settings = self->stage.settings;
  const UpmixStream *stream = self->stage.stream;
  const State *state = self->state;
  size_t delay = upmix_guard_delay (stream->hop);
  size_t frames = delay + stream->hop + self->forecast;

  if (state->center.cut != 0 || state->ambient.cut != 0 || state->lfe.cut != 0
      || state->center_for_fronts.cut != 0 || state->ambient_for_fronts.cut != 0
      || state->limiter.cut != 0)
    return false;
  for (int c = 0; c < self->stage.in.count && settings->ceiling < INFINITY; c++)
    if (upmix_peak (stream->cpu, bus->signal[c] - delay, frames)
        > settings->ceiling)
      return false;
  return true;
}

static UpmixGuardCuts
lower_peaks (Guard *self, UpmixBus *bus)
{
  size_t segment = self->curve.segment,
         last = self->stage.stream->hop - segment;
  float untouched[UPMIX_MAX_CHANNELS][UPMIX_LONGEST_SEGMENT];
  UpmixGuardCuts cuts;

  for (int c = 0; c < self->stage.in.count; c++)
    memcpy (untouched[c], bus->signal[c] + last, segment * sizeof (float));
  cuts.handed_back = hand_back_peaks (self, bus);
  cuts.limited = limit (self, bus);
  for (int c = 0; c < self->stage.in.count; c++)
    memcpy (bus->signal[c] + last, untouched[c], segment * sizeof (float));
  return cuts;
}

/* GCC would make a string instruction of memcpy(), which is slow to start. */
static void
keep (float *to, const float *from, size_t frames)
{
  memmove (to, from, frames * sizeof *to);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Guard *self = (Guard *) stage;
  const UpmixGuardSettings *settings = stage->settings;
  size_t hop = stage->stream->hop, valid = stage->stream->valid;
  size_t delay = upmix_guard_delay (hop), kept = delay + UPMIX_TRUE_PEAK_REACH;

  for (int c = 0; c < stage->in.count; c++) {
    float *signal = bus->signal[c];

    keep (signal - kept, self->history[c], kept);
    if (valid < hop)
      memset (signal + valid, 0, (hop - valid) * sizeof *signal);
  }
  if (!is_idle (self, bus))
    self->cuts = lower_peaks (self, bus);
  else
    self->cuts =
        (UpmixGuardCuts){ 0, settings->true_peak ? limit (self, bus) : 0 };
  for (int c = 0; c < stage->in.count; c++) {
    keep (self->history[c], bus->signal[c] + hop - kept, kept);
    bus->signal[c] -= delay;
  }
  bus->meta = &self->cuts;
}

const UpmixStageClass upmix_guard_stage = {
  .size = sizeof (Guard),
  .init = init,
  .request = request,
  .run = run,
};
