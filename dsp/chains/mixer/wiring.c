/* How the input's speakers relate to the layout's: which pairs there are to
 * split, and which speakers the input leaves for the upmix to fill.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/wiring.h"

#include "layout/routes.h"

static int
pair_within (int mask, int pair)
{
  return (mask & pair) == pair ? pair : 0;
}

static void
find_pairs (UpmixWiring *self)
{
  int rears = pair_within (self->in.mask, UPMIX_REAR_PAIR);
  int sides = pair_within (self->in.mask, UPMIX_SIDE_PAIR);

  self->pair[UPMIX_PAIR_FRONT] = pair_within (self->in.mask, UPMIX_FRONTS);
  self->pair[UPMIX_PAIR_BACK] = rears ? rears : sides;
  self->pair[UPMIX_PAIR_SIDE] = rears ? sides : 0;
}

/* Heights that the input has are left as they were mixed. */
static void
find_heights (UpmixWiring *self, bool may_be_stereo)
{
  int in_front =
      upmix_wiring_is_free (self, UPMIX_TOP_FRONTS) ? UPMIX_TOP_FRONTS : 0;
  int behind =
      upmix_wiring_is_free (self, UPMIX_TOP_REARS) ? UPMIX_TOP_REARS : in_front;

  if (may_be_stereo)
    in_front = pair_within (self->layout, UPMIX_TOP_FRONTS);
  for (int p = 0; p < UPMIX_PAIRS; p++)
    if (self->pair[p])
      self->above[p] = p == UPMIX_PAIR_FRONT ? in_front : behind;
}

UpmixWiring
upmix_wiring_new (int channels, int surround, int layout,
    double ambient_fold_down, bool may_be_stereo)
{
  UpmixWiring self = {
    .in = upmix_channel_map_of (surround ? surround : UPMIX_FRONTS),
    .channels = channels,
    .layout = layout,
    .ambient_fold_down = ambient_fold_down,
    .surrounds =
        layout & UPMIX_SIDE_PAIR ? UPMIX_SIDE_PAIR : layout & UPMIX_REAR_PAIR,
  };

  for (int c = 0; c < self.in.count; c++) {
    const UpmixSpeaker *speaker = &self.in.speaker[c];

    if (speaker->role != UPMIX_ROLE_REAR_CENTER)
      self.fed |= upmix_route_find (speaker, layout);
    self.has_surrounds |=
        (speaker->role & (UPMIX_ROLE_SURROUND | UPMIX_ROLE_REAR_CENTER)) != 0;
  }
  find_pairs (&self);
  find_heights (&self, may_be_stereo);
  return self;
}

UpmixSpeaker
upmix_wiring_speaker (const UpmixWiring *self, int bit)
{
  UpmixSpeaker speaker = upmix_speaker_of (bit);

  if (speaker.role & UPMIX_ROLES_AMBIENT)
    speaker.fold_down *= self->ambient_fold_down;
  return speaker;
}
