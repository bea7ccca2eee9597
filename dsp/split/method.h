/* A method splits a stereo spectrum into primary sound, ambience and centre.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"
#include "base/stream.h"

#define UPMIX_METHOD_BEST UPMIX_METHOD_NEURAL

enum {
  UPMIX_METHOD_ROW_AUTO,
#define METHOD(id, name, nick, summary) UPMIX_METHOD_ROW_##id,
#include "split/list.h"
#undef METHOD
  UPMIX_METHOD_COUNT
};

/* Each method reads those that concern it. Times are in seconds. */
typedef struct {
  double time_constant; /* of the covariance, or 0 for the method's own */
  double threshold; /* of adaptive-pca */
  double max_delay; /* that the shifted methods look for */
  double trade_off; /* of als */
  bool geometric_center; /* in place of a better one that a method may have */
} UpmixMethodSettings;

/* One frame: its input, and the parts that a method fills in. */
typedef struct {
  const UpmixMethodSettings *settings;
  const UpmixStream *stream;
  UpmixStft *stft;

  UpmixSpectrum input[2];
  bool wants_primary, wants_voice;
  bool only_voice; /* a method that has its own may leave out the other parts */

  UpmixSpectrum primary[2];
  UpmixSpectrum ambience[2];
  UpmixSpectrum voice[2];
  /* The signal c of left = c + ... and right = c + ..., in the whole sound and
   * in the voice. */
  UpmixSpectrum center, voice_center;
} UpmixSplit;

typedef struct {
  /* Returns the method's state. Failure shows in the arena. */
  void *(*create) (const UpmixSplit *split, UpmixArena *arena);
  void (*run) (void *state, UpmixSplit *split);
  /* Frames up to this long, in seconds, are zero-padded to twice the size. */
  double padded_frame_time;
  /* Its primary sound is not simply the input less its ambience. */
  bool own_primary;
  /* It can tell a voice from the rest of the centre. */
  bool own_voice;
} UpmixMethodClass;

#define METHOD(id, name, nick, summary) \
  DECLARE_KERNEL (const UpmixMethodClass, name);
#include "split/list.h"
#undef METHOD

const UpmixMethodClass *upmix_method_find (UpmixMethod method, UpmixCpu cpu);
