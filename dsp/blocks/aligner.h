/* Undoes a steady delay or an inversion between left and right.
 *
 * The late channel is advanced, so the early one keeps its timestamps. A whole
 * number of frames is an exact shift, and a fraction takes a windowed sinc. An
 * inversion is undone in the right channel. With nothing to undo, the samples
 * are copied.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stream.h"
#include "blocks/skew.h"

/* The most frames that the sinc takes on either side. */
#define UPMIX_ALIGNER_REACH 32

/* out [i] is the sum of taps [k] signal [i + k], over a hop. */
typedef void UpmixFirKernel (float *out, const float *signal, const float *taps,
    int count, size_t frames);

DECLARE_KERNEL (UpmixFirKernel, fir);

/* A correction, and its sinc if the lag has a fraction. */
typedef struct {
  UpmixSkew skew;
  float taps[2 * UPMIX_ALIGNER_REACH];
} UpmixShift;

/* All zeros is the input as it is, so a correction fades in after a seam. */
typedef struct {
  UpmixShift from, to;
  size_t fading; /* the frames that are left of the crossfade */
  uint64_t seen; /* the position up to which the finder has had the input */
} UpmixAlignerState;

/* All zeros is one that is off, and can only be cleared. */
typedef struct {
  size_t lookahead, reach, fade; /* in frames */
  UpmixSkewFinder finder;
  UpmixAlignerState *state;
  UpmixSkew *undone; /* in the last hop; it can be read after the end */
  float *aligned[2]; /* rings of three hops */
  float *raw, *faded; /* scratch space */
} UpmixAligner;

typedef struct {
  bool keeps_polarity; /* an inversion is not to be undone */
  bool seam_ahead; /* the input so far ends at a seam */
} UpmixAlignerOptions;

/* The look-ahead must exceed UPMIX_LONGEST_SKEW by some milliseconds. Failure
 * shows in the arena. */
void upmix_aligner_init (
    UpmixAligner *self, UpmixStream *stream, size_t lookahead);
void upmix_aligner_clear (UpmixAligner *self);

/* Aligns the stream's next hop, and points the stream at aligned copies of its
 * three hops. `rings` hold the input at its position modulo `length`, from the
 * current hop to the end of the look-ahead. */
void upmix_aligner_run (UpmixAligner *self, UpmixStream *stream,
    float *const *rings, size_t length, UpmixAlignerOptions options);
