/* Fills in a matrix in terms of speakers, whether the layout has them or not.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/desk.h"

#include "layout/routes.h"

static void
route (
    const UpmixDesk *self, int column, const UpmixSpeaker *speaker, float gain)
{
  int layout = self->wiring->layout;

  for (int rest = upmix_route_find (speaker, layout); rest; rest &= rest - 1) {
    UpmixSpeaker to = upmix_wiring_speaker (self->wiring, rest & -rest);
    int row = self->first_row + __builtin_popcount (layout & (to.bit - 1));

    upmix_matrix_row (self->matrix, row)[column] +=
        gain * upmix_route_gain (speaker, &to);
  }
}

static float
gain_of (const UpmixSpeakerGains *gains, UpmixRole role)
{
  switch (role) {
    case UPMIX_ROLE_FRONT:
      return gains->front;
    case UPMIX_ROLE_CENTER:
      return gains->center;
    case UPMIX_ROLE_LFE:
      return gains->lfe;
    default:
      return gains->rear;
  }
}

static void
send (const UpmixDesk *self, int column, int to, float gain)
{
  UpmixSpeaker speaker = upmix_wiring_speaker (self->wiring, to);

  gain *= gain_of (&self->gains, speaker.role);
  if (to & UPMIX_FRONTS && self->gains.width != 1) {
    UpmixSpeaker other = upmix_wiring_speaker (self->wiring, to ^ UPMIX_FRONTS);
    float crossed = gain * (1 - self->gains.width) / 2;

    route (self, column, &other, crossed);
    gain -= crossed;
  }
  route (self, column, &speaker, gain);
}

void
upmix_desk_send_input (const UpmixDesk *self, int channel)
{
  send (self, channel, self->wiring->in.speaker[channel].bit, 1);
}

void
upmix_desk_send (const UpmixDesk *self, int part, int to, float gain)
{
  if (gain != 0)
    send (self, self->matrix->inputs + part, to, gain);
}

void
upmix_desk_send_pair (const UpmixDesk *self, int part, int pair, float gain)
{
  for (int side = 0; side < UPMIX_SIDES; side++)
    upmix_desk_send (self, part + side, upmix_pair_speaker (pair, side), gain);
}

/* How much louder a sound has to be in `to` than in `from`, to count the same
 * in the fold-down. Either may be a pair. */
static float
make_up (const UpmixDesk *self, int from, int to)
{
  return (float) (upmix_wiring_speaker (self->wiring, from & -from).fold_down
      / upmix_wiring_speaker (self->wiring, to & -to).fold_down);
}

float
upmix_desk_move (const UpmixDesk *self, int part, int from, int to, float gain)
{
  float there = gain * make_up (self, from, to);

  upmix_desk_send_pair (self, part, from, -gain);
  upmix_desk_send_pair (self, part, to, there);
  return there;
}

void
upmix_desk_move_to_middle (
    const UpmixDesk *self, int part, int from, int to, float gain)
{
  for (int side = 0; side < UPMIX_SIDES; side++)
    upmix_desk_send (self, part, upmix_pair_speaker (from, side), -gain);
  upmix_desk_send (self, part, to, gain * make_up (self, from, to));
}

void
upmix_desk_share (
    const UpmixDesk *self, int part, int copy, int from, int to, float gain)
{
  upmix_desk_move (self, part, from, to, gain / 2);
  upmix_desk_move (self, copy, from, to, -gain / 2);
}

void
upmix_desk_share_with_middle (
    const UpmixDesk *self, int part, int copy, int from, int to, float gain)
{
  for (int side = 0; side < UPMIX_SIDES; side++) {
    upmix_desk_move_to_middle (self, part + side, from, to, gain / 4);
    upmix_desk_move_to_middle (self, copy + side, from, to, -gain / 4);
  }
}
