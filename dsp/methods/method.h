/* A method splits a stereo spectrum into its parts.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "stft.h"

#define UPMIX_METHOD_BEST UPMIX_METHOD_NEURAL

enum {
  UPMIX_METHOD_ROW_AUTO,
#define METHOD(id, name, nick, summary) UPMIX_METHOD_ROW_##id,
#include "methods/list.h"
#undef METHOD
  UPMIX_METHOD_COUNT
};

/* One frame's work. */
typedef struct {
  const UpmixConfig *config;
  UpmixStft *stft;
  double hop_time;

  UpmixSpectrum input[2];
  bool wants_primary, wants_voice;

  UpmixSpectrum primary[2];
  UpmixSpectrum ambience[2];
  UpmixSpectrum center; /* as it stands in each of left and right */
  UpmixSpectrum voice; /* likewise */
} UpmixSplit;

struct UpmixSplitter {
  /* Returns the method's state. Failure shows in the arena. */
  void *(*create) (const UpmixSplit *split, UpmixArena *arena);
  void (*run) (void *state, UpmixSplit *split);
  /* Frames up to this long, in seconds, are zero-padded to twice the size. */
  double padded_frame_time;
  /* Its primary sound is not simply the input less its ambience. */
  bool own_primary;
  /* It can tell a voice from the rest of the centre. */
  bool own_voice;
};
