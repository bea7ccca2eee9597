/* The spectra and signals that the mixer makes for its matrix.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/units.h"
#include "layout/speakers.h"

/* Where a name stands for two, they are left and then right. */
enum {
  /* Of left and right, from the split. */
  UPMIX_PART_AMBIENCE = 0, /* less what goes up */
  UPMIX_PART_CENTER = UPMIX_PART_AMBIENCE + UPMIX_SIDES,
  /* If the method knows no voice, these three are the centre again. */
  UPMIX_PART_VOICE,
  UPMIX_PART_VOICE_CENTER = UPMIX_PART_VOICE + UPMIX_SIDES,
  UPMIX_PART_PRIMARY,
  UPMIX_PART_HEIGHT = UPMIX_PART_PRIMARY + UPMIX_SIDES,
  /* Matrix-encoded surrounds, as they lie in left and right, and decoded. */
  UPMIX_PART_ENCODED = UPMIX_PART_HEIGHT + UPMIX_SIDES,
  UPMIX_PART_DECODED = UPMIX_PART_ENCODED + UPMIX_SIDES,
  /* Primary sound at the edges of the stage, and the voice within that. */
  UPMIX_PART_EDGE = UPMIX_PART_DECODED + UPMIX_SIDES,
  UPMIX_PART_EDGE_VOICE = UPMIX_PART_EDGE + UPMIX_SIDES,
  UPMIX_STEREO_SPECTRA = UPMIX_PART_EDGE_VOICE + UPMIX_SIDES,

  /* Of surround input. */
  UPMIX_PART_CENTER_CHANNEL_VOICE = UPMIX_STEREO_SPECTRA,
  UPMIX_PART_BACK_AMBIENCE,
  UPMIX_PART_BACK_CENTER = UPMIX_PART_BACK_AMBIENCE + UPMIX_SIDES,
  UPMIX_PART_BACK_HEIGHT,
  UPMIX_PART_SIDE_AMBIENCE = UPMIX_PART_BACK_HEIGHT + UPMIX_SIDES,
  UPMIX_PART_SIDE_CENTER = UPMIX_PART_SIDE_AMBIENCE + UPMIX_SIDES,
  UPMIX_PART_SIDE_HEIGHT,
  UPMIX_SURROUND_SPECTRA = UPMIX_PART_SIDE_HEIGHT + UPMIX_SIDES,

  /* Made after the inverse STFT: decorrelated copies, and the room. */
  UPMIX_PART_DIFFUSED_AMBIENCE = UPMIX_SURROUND_SPECTRA,
  UPMIX_PART_DIFFUSED_HEIGHT = UPMIX_PART_DIFFUSED_AMBIENCE + UPMIX_SIDES,
  UPMIX_PART_DIFFUSED_BACK_AMBIENCE = UPMIX_PART_DIFFUSED_HEIGHT + UPMIX_SIDES,
  UPMIX_PART_ROOM =
      UPMIX_PART_DIFFUSED_BACK_AMBIENCE + UPMIX_SIDES, /* two pairs */
  UPMIX_PARTS = UPMIX_PART_ROOM + 2 * UPMIX_SIDES
};

_Static_assert(UPMIX_PARTS <= UPMIX_MAX_SIGNALS, "the bus holds them all");

/* The pairs of the input that can be split. */
enum {
  UPMIX_PAIR_FRONT,
  UPMIX_PAIR_BACK, /* the rears, or the sides if there are no rears */
  UPMIX_PAIR_SIDE, /* if there are both */
  UPMIX_PAIRS
};

/* The parts that each of them has. */
typedef struct {
  int ambience, center, height;
} UpmixPairParts;

static inline UpmixPairParts
upmix_pair_parts (int pair)
{
  static const UpmixPairParts parts[UPMIX_PAIRS] = {
    { UPMIX_PART_AMBIENCE, UPMIX_PART_CENTER, UPMIX_PART_HEIGHT },
    { UPMIX_PART_BACK_AMBIENCE, UPMIX_PART_BACK_CENTER,
        UPMIX_PART_BACK_HEIGHT },
    { UPMIX_PART_SIDE_AMBIENCE, UPMIX_PART_SIDE_CENTER,
        UPMIX_PART_SIDE_HEIGHT },
  };

  return parts[pair];
}

/* The spectra of the input, before the split: two for each pair, and then that
 * of the centre channel. */
enum {
  UPMIX_INPUT_CENTER = UPMIX_PAIRS * UPMIX_SIDES,
  UPMIX_INPUT_SPECTRA
};
