/* Layouts: which speakers there are, and what each receives.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/layout.h"

#include "units.h"

#define FRONTS (UPMIX_SPEAKER_FRONT_LEFT | UPMIX_SPEAKER_FRONT_RIGHT)
#define REARS (UPMIX_SPEAKER_REAR_LEFT | UPMIX_SPEAKER_REAR_RIGHT)
#define SIDES (UPMIX_SPEAKER_SIDE_LEFT | UPMIX_SPEAKER_SIDE_RIGHT)
#define THREE (FRONTS | UPMIX_SPEAKER_CENTER)
#define LFE UPMIX_SPEAKER_LFE

#define FEED_FRONTS UPMIX_FEED_LEFT, UPMIX_FEED_RIGHT
#define FEED_THREE FEED_FRONTS, UPMIX_FEED_CENTER
#define FEED_SURROUNDS UPMIX_FEED_SURROUND_LEFT, UPMIX_FEED_SURROUND_RIGHT
#define FEED_SIX FEED_THREE, UPMIX_FEED_LFE, FEED_SURROUNDS

static const UpmixRouting routings[] = {
  [UPMIX_LAYOUT_STEREO] = { FRONTS, 2, { FEED_FRONTS } },
  [UPMIX_LAYOUT_3_0] = { THREE, 3, { FEED_THREE } },
  [UPMIX_LAYOUT_QUAD] = { FRONTS | REARS, 4, { FEED_FRONTS, FEED_SURROUNDS } },
  [UPMIX_LAYOUT_5_0] = { THREE | REARS, 5, { FEED_THREE, FEED_SURROUNDS } },
  [UPMIX_LAYOUT_5_1] = { THREE | LFE | REARS, 6, { FEED_SIX } },
  [UPMIX_LAYOUT_5_1_SIDE] = { THREE | LFE | SIDES, 6, { FEED_SIX } },
  [UPMIX_LAYOUT_7_1] = { THREE | LFE | REARS | SIDES, 8,
      { FEED_SIX, UPMIX_FEED_SIDE_LEFT, UPMIX_FEED_SIDE_RIGHT } },
};

static const UpmixRouting *
find (UpmixLayout layout)
{
  return &routings[layout == UPMIX_LAYOUT_AUTO ? UPMIX_LAYOUT_5_1 : layout];
}

const UpmixRouting *
upmix_routing_of (const UpmixConfig *config)
{
  static const UpmixRouting parts[] = {
    [UPMIX_OUTPUT_PRIMARY] = { FRONTS, 2, { FEED_FRONTS } },
    [UPMIX_OUTPUT_AMBIENCE] = { FRONTS, 2, { FEED_SURROUNDS } },
    [UPMIX_OUTPUT_SPLIT] = { 0, 4, { FEED_FRONTS, FEED_SURROUNDS } },
  };

  return config->output == UPMIX_OUTPUT_SPEAKERS ? find (config->layout)
                                                 : &parts[config->output];
}

bool
upmix_routing_has (const UpmixRouting *routing, UpmixFeed feed)
{
  for (int c = 0; c < routing->channels; c++)
    if (routing->feed[c] == feed)
      return true;
  return false;
}

int
upmix_layout_speakers (UpmixLayout layout)
{
  return layout < UPMIX_COUNT (routings) ? find (layout)->speakers : 0;
}
