/* Where a speaker's sound goes in a layout that may lack that speaker.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "layout/routes.h"

#define MOST_CHOICES 4

/* The first row with a speaker's role and at least its angle from the front
 * applies. The speaker goes to the first of the choices that the layout has,
 * and otherwise to the fronts. */
static const struct {
  UpmixRole role;
  float widest;
  int choices[MOST_CHOICES];
} routes[] = {
  { UPMIX_ROLE_CENTER, 180, { UPMIX_SPEAKER_CENTER } },
  { UPMIX_ROLE_SURROUND, 180, { UPMIX_SIDE_PAIR, UPMIX_REAR_PAIR } },
  { UPMIX_ROLE_REAR_CENTER, 180, { UPMIX_REAR_PAIR, UPMIX_SIDE_PAIR } },
  { UPMIX_ROLE_HEIGHT, 60, { UPMIX_TOP_FRONTS } },
  { UPMIX_ROLE_HEIGHT, 100,
      { UPMIX_TOP_FRONTS, UPMIX_SIDE_PAIR, UPMIX_REAR_PAIR } },
  { UPMIX_ROLE_HEIGHT, 180,
      { UPMIX_TOP_REARS, UPMIX_TOP_FRONTS, UPMIX_REAR_PAIR, UPMIX_SIDE_PAIR } },
};

static int
first_choice (const int *choices, int layout)
{
  for (int i = 0; i < MOST_CHOICES && choices[i]; i++)
    if ((layout & choices[i]) == choices[i])
      return choices[i];
  return UPMIX_FRONTS;
}

int
upmix_route_find (const UpmixSpeaker *speaker, int layout)
{
  if (layout & speaker->bit)
    return speaker->bit;
  if (speaker->role == UPMIX_ROLE_LFE)
    return layout & UPMIX_SPEAKER_LFE;
  for (size_t i = 0; i < UPMIX_COUNT (routes); i++)
    if (routes[i].role == speaker->role
        && fabsf (speaker->azimuth) <= routes[i].widest)
      return first_choice (routes[i].choices, layout);
  return UPMIX_FRONTS;
}

float
upmix_route_gain (const UpmixSpeaker *from, const UpmixSpeaker *to)
{
  int side = to->azimuth > 0 ? UPMIX_RIGHT : UPMIX_LEFT;

  if (from->role == UPMIX_ROLE_LFE)
    return 1;
  return upmix_speaker_fold_down (from, side) / (float) to->fold_down;
}
