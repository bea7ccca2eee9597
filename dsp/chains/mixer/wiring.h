/* How the input's speakers relate to the layout's: which pairs there are to
 * split, and which speakers the input leaves for the upmix to fill.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/parts.h"

typedef struct {
  /* The speakers of the input's first channels. They are left and right alone,
   * unless surround is processed. */
  UpmixChannelMap in;
  int channels; /* of the input; mono stands for equal left and right */
  int layout; /* a mask, as are all below */
  /* In the fold-down that is to be exact, the surrounds and heights have this
   * many times their gain in the table of speakers. */
  double ambient_fold_down;

  int fed; /* the speakers that the input reaches, but by its rear centre */
  int surrounds; /* the layout's pair for discrete sound: sides before rears */
  int pair[UPMIX_PAIRS]; /* the input's speakers, or 0 */
  int above[UPMIX_PAIRS]; /* where each one's ambience rises to, or 0 */
  bool has_surrounds; /* the input has something behind the listener */
} UpmixWiring;

/* `surround` is the mask of surround input that is processed, or else 0.
 * `may_be_stereo` is whether its left and right may have to be upmixed as if
 * the other channels were not there. */
UpmixWiring upmix_wiring_new (int channels, int surround, int layout,
    double ambient_fold_down, bool may_be_stereo);

/* A speaker with the gain that it has in this fold-down. */
UpmixSpeaker upmix_wiring_speaker (const UpmixWiring *self, int bit);

static inline bool
upmix_wiring_is_surround (const UpmixWiring *self)
{
  return self->in.count > UPMIX_SIDES;
}

static inline bool
upmix_wiring_layout_has (const UpmixWiring *self, int mask)
{
  return (self->layout & mask) == mask;
}

/* Whether the layout has these speakers, and the input nothing for them. */
static inline bool
upmix_wiring_is_free (const UpmixWiring *self, int mask)
{
  return upmix_wiring_layout_has (self, mask) && !(self->fed & mask);
}
