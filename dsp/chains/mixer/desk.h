/* Fills in a matrix in terms of speakers, whether the layout has them or not.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/wiring.h"
#include "layout/matrix.h"

/* As factors. They apply to the speaker that a sound is meant for, so that the
 * centre's gain acts in a downmix to stereo too. */
typedef struct {
  float front, center, rear, lfe;
  float width; /* scales the difference between the fronts */
} UpmixSpeakerGains;

typedef struct {
  const UpmixWiring *wiring;
  UpmixSpeakerGains gains;
  UpmixMatrix *matrix;
  int first_row; /* that of the layout's first speaker */
} UpmixDesk;

/* Adds a channel of the input to its own speaker, or to the stand-ins. */
void upmix_desk_send_input (const UpmixDesk *self, int channel);
/* The same for a part, and the speaker with this bit. */
void upmix_desk_send (const UpmixDesk *self, int part, int to, float gain);

/* In the rest, `part` is a left one that its right one follows. */

void upmix_desk_send_pair (
    const UpmixDesk *self, int part, int pair, float gain);

/* Takes so much of a part out of one pair, and gives another pair what keeps
 * the fold-down. Returns the gain in that one. */
float upmix_desk_move (
    const UpmixDesk *self, int part, int from, int to, float gain);

/* Takes so much of a single part out of both speakers of a pair, and gives a
 * speaker in the middle what keeps the fold-down. */
void upmix_desk_move_to_middle (
    const UpmixDesk *self, int part, int from, int to, float gain);

/* Shares a part s between two pairs. With d its decorrelated copy, one keeps
 * (s + d) / 2 and the other gets (s - d) / 2. These add up to s in amplitude,
 * which keeps the fold-down, and in power at every frequency, which keeps the
 * timbre. And they are uncorrelated. */
void upmix_desk_share (
    const UpmixDesk *self, int part, int copy, int from, int to, float gain);
/* The same for the mean of left and right, and a speaker in the middle. */
void upmix_desk_share_with_middle (
    const UpmixDesk *self, int part, int copy, int from, int to, float gain);
