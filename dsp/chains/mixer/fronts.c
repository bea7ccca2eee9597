/* Keeps left and right below the ceiling without changing the fold-down.
 *
 * A front is x - c - s: the input less what the centre and its own surrounds
 * give to the fold-down. It is louder than x where those have the opposite
 * sign, so on a master that touches full scale it overshoots. The gains g for
 * which |x - g c| is within the ceiling form an interval that includes 0, if
 * |x| is within it. With y = x - g c, the same holds for the gains h in |y - h
 * s|. So the centre's gain is found first, and then that of the surrounds.
 *
 * On a clipped sample these gains are 0, however small the overshoot. So they
 * never fall faster than an attack allows, which takes a forecast beyond the
 * hop, and they recover quickly. What the forecast missed is as small as its
 * error, and is handed back sample by sample.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/fronts.h"

#include "base/signal.h"

/* Longer than the period of a bass, or its peaks would modulate the gain. */
#define HOLD_TIME 0.03f
#define RELEASE_TIME 0.02f /* from 0 to 1 */
/* The attack takes as long as the forecast, within these limits. */
#define LONGEST_ATTACK_TIME 0.005
#define SHORTEST_ATTACK_TIME 0.001f
/* The largest difference between a fold-down that is exact and the input. */
#define FOLD_DOWN_TOLERANCE 1e-4f
/* An overshoot by this share of the ceiling is rounding, and is clipped. */
#define ROUNDING 2e-6f

void
upmix_fronts_init (UpmixFronts *self, UpmixStream *stream,
    const UpmixChannelMap *speakers, size_t frames)
{
  *self = (UpmixFronts){ stream, speakers,
    upmix_arena_floats (&stream->arena, UPMIX_UNTIL_DESTROY, frames),
    upmix_arena_floats (&stream->arena, UPMIX_UNTIL_DESTROY, frames) };
}

/* In frames. Beyond a quarter of the hop, a forecast is poor. */
static size_t
longest_forecast (const UpmixStream *stream)
{
  double frames =
      fmin ((double) stream->hop / 4, LONGEST_ATTACK_TIME * stream->rate);

  return UPMIX_LONGEST_SEGMENT * (size_t) ceil (frames / UPMIX_LONGEST_SEGMENT);
}

/* A front overshoots only where the input is near the ceiling. In the hop
 * before the first after a seam nothing goes out, so a gain that moved there
 * would jump at the seam. */
size_t
upmix_fronts_wanted_forecast (const UpmixStream *stream, float ceiling)
{
  size_t frames = longest_forecast (stream);

  if (stream->channels == 1 || (stream->seams.behind && stream->valid == 0))
    return 0;
  for (int side = 0; side < UPMIX_SIDES; side++)
    if (upmix_peak (stream->cpu, stream->next[side], frames) > ceiling / 2)
      return frames;
  return 0;
}

bool
upmix_fronts_fold_down_to_input (UpmixFronts *self, float *const *signals)
{
  const UpmixStream *stream = self->stream;
  float *difference = self->center;

  if (stream->channels == 1)
    return false;
  for (int side = 0; side < UPMIX_SIDES; side++) {
    UpmixTerm terms[UPMIX_MAX_TERMS] = { { stream->current[side], -1, -1 } };
    int count = 1;

    for (int c = 0; c < self->speakers->count; c++) {
      float gain = upmix_speaker_fold_down (&self->speakers->speaker[c], side);

      if (gain != 0)
        terms[count++] = (UpmixTerm){ signals[c], gain, gain };
    }
    upmix_mix (stream->cpu, difference, terms, count, stream->hop);
    if (upmix_peak (stream->cpu, difference, stream->hop) > FOLD_DOWN_TOLERANCE)
      return false;
  }
  return true;
}

/* Fills in what the speakers with these roles give to one side of the
 * fold-down, from frame `first` on. */
static void
fold_down (const UpmixFronts *self, float *const *signals, UpmixRole roles,
    int side, ptrdiff_t first, size_t frames, float *restrict out)
{
  for (size_t i = 0; i < frames; i++)
    out[i] = 0;
  for (int c = 0; c < self->speakers->count; c++) {
    const UpmixSpeaker *speaker = &self->speakers->speaker[c];
    float gain = upmix_speaker_fold_down (speaker, side);

    if (!(speaker->role & roles) || gain == 0)
      continue;
    for (size_t i = 0; i < frames; i++)
      out[i] += gain * (signals[c] + first)[i];
  }
}

/* The largest gain up to 1 at which |whole - gain * share| is within the
 * ceiling. If `whole` itself is not, no gain is sure to help. */
static float
largest_gain (float whole, float share, float ceiling)
{
  float limit = ceiling * (1 + ROUNDING);

  if (fabsf (whole - share) <= limit || fabsf (whole) > limit)
    return 1;
  return fmaxf (0, (ceiling + whole * copysignf (1, share)) / fabsf (share));
}

/* Leaves at each point the largest gain that both of its segments allow, and
 * returns whether any is below 1. */
static bool
find_bounds (UpmixFronts *self, float *const *signals, bool of_center,
    float ceiling, UpmixGainCurve curve, size_t segments)
{
  size_t segment = curve.segment, frames = segments * segment;
  ptrdiff_t first = -(ptrdiff_t) segment;
  const float *c = self->center, *s = self->ambient;
  bool any = false;

  for (size_t j = 0; j <= segments; j++)
    curve.point[j] = 1;
  if (ceiling == INFINITY)
    return false;
  if (of_center)
    fold_down (self, signals, UPMIX_ROLE_CENTER, UPMIX_LEFT, first, frames,
        self->center);
  for (int side = 0; side < UPMIX_SIDES; side++) {
    const float *front = signals[side] + first;

    fold_down (
        self, signals, UPMIX_ROLES_AMBIENT, side, first, frames, self->ambient);
    for (size_t j = 0; j < segments; j++) {
      float bound = 1;

      for (size_t i = j * segment; i < (j + 1) * segment; i++) {
        float y = front[i] + s[i];
        float gain = of_center ? largest_gain (y + c[i], c[i], ceiling)
                               : largest_gain (y, s[i], ceiling);

        bound = gain < bound ? gain : bound;
      }
      if (bound < 1) {
        curve.point[j] = fminf (curve.point[j], bound);
        curve.point[j + 1] = fminf (curve.point[j + 1], bound);
        any = true;
      }
    }
  }
  return any;
}

bool
upmix_fronts_find_gains (UpmixFronts *self, float *const *signals,
    UpmixRole roles, float ceiling, UpmixGainState *state, UpmixGainCurve curve,
    size_t segments, float *deepest_cut)
{
  const UpmixStream *stream = self->stream;
  size_t last = stream->hop / curve.segment;
  float rate = (float) stream->rate, time = (float) curve.segment / rate;
  /* The most that the gain may fall in a segment. */
  float attack = time
      / fmaxf (SHORTEST_ATTACK_TIME, (float) longest_forecast (stream) / rate);
  /* The padding of a drain is not sound, so the gain must not rise in it. */
  bool recovers = upmix_stream_hop_is_whole (stream);
  float *gain = curve.point, hold = state->hold;

  if (!find_bounds (
          self, signals, roles == UPMIX_ROLE_CENTER, ceiling, curve, segments)
      && state->cut == 0)
    return false;
  for (size_t j = segments - 1; j > 0; j--)
    gain[j] = fminf (gain[j], gain[j + 1] + attack);
  gain[0] = 1 - state->cut;
  for (size_t j = 1; j <= segments; j++) {
    float now = gain[j - 1];

    hold -= hold > 0 && recovers ? time : 0;
    if (gain[j] < 1 && gain[j] < now + 0.01f)
      hold = HOLD_TIME;
    else if (hold <= 0 && recovers)
      now += time / RELEASE_TIME;
    gain[j] = fmaxf (fminf (gain[j], now), gain[j - 1] - attack);
    if (j <= last) {
      *state = (UpmixGainState){ 1 - gain[j], hold };
      *deepest_cut = fmaxf (*deepest_cut, state->cut);
    }
  }
  return true;
}

/* Lowers a sample of the speakers with these roles, by as much as helps one
 * front towards its goal. The fronts get what the fold-down has lost. */
static void
give_way (const UpmixFronts *self, float *const *signals, UpmixRole roles,
    int side, ptrdiff_t i, float goal)
{
  for (int c = 0; c < self->speakers->count; c++) {
    const UpmixSpeaker *speaker = &self->speakers->speaker[c];
    float gain = upmix_speaker_fold_down (speaker, side);
    float share = gain * signals[c][i], excess = signals[side][i] - goal;
    float moved = fabsf (share) < fabsf (excess) ? share : -excess;

    if (!(speaker->role & roles) || share * excess >= 0)
      continue;
    signals[c][i] -= moved / gain;
    for (int front = 0; front < UPMIX_SIDES; front++)
      if (upmix_speaker_fold_down (speaker, front) != 0)
        signals[front][i] += moved;
  }
}

static void
trim_sample (const UpmixFronts *self, float *const *signals, int side,
    ptrdiff_t i, float ceiling)
{
  float *front = &signals[side][i], goal = copysignf (ceiling, *front);
  float limit = ceiling * (1 + ROUNDING), c, s;

  if (fabsf (*front) > limit) {
    fold_down (self, signals, UPMIX_ROLE_CENTER, side, i, 1, &c);
    fold_down (self, signals, UPMIX_ROLES_AMBIENT, side, i, 1, &s);
    /* If the fold-down itself is too loud, that is left to the limiter. */
    if (fabsf (*front + c + s) > limit)
      return;
    give_way (self, signals, UPMIX_ROLES_AMBIENT, side, i, goal);
    give_way (self, signals, UPMIX_ROLE_CENTER, side, i, goal);
  }
  *front = goal;
}

void
upmix_fronts_trim (
    const UpmixFronts *self, float *const *signals, float ceiling, size_t lag)
{
  /* What the centre hands back reaches the other front too, so the left one
   * gets a second turn. */
  static const int sides[] = { UPMIX_LEFT, UPMIX_RIGHT, UPMIX_LEFT };
  ptrdiff_t first = -(ptrdiff_t) lag;
  ptrdiff_t end = first + (ptrdiff_t) self->stream->hop;

  for (size_t turn = 0; turn < UPMIX_COUNT (sides); turn++)
    for (ptrdiff_t i = first; i < end; i++)
      if (fabsf (signals[sides[turn]][i]) > ceiling)
        trim_sample (self, signals, sides[turn], i, ceiling);
}
