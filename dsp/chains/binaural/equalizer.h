/* Takes a head's own colour out of its responses.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/binaural/designer.h"
#include "chains/binaural/head.h"

/* The seconds by which an equalized response is longer. */
#define UPMIX_EQUALIZER_TAIL 0.006

typedef struct {
  UpmixDesigner *designer;
  const UpmixHead *head;

  /* What it has found out about the head. */
  float level; /* the gain at which the front keeps pink noise as loud */
  double onset; /* of the front's responses, in seconds */
  float polarity; /* 1, or -1 if the responses are inverted */
  double top; /* in Hz, of the band that was measured */
  float *diffuse; /* a curve: an ear's mean power over all directions */
  float complex *diffuse_inverse; /* the filter that makes that level */

  /* One ear's spectra: of a speaker on its side, and of that one's twin. */
  float complex *near, *far;
  float complex *filter;
  float *target, *power, *cross, *far_power; /* curves */
} UpmixEqualizer;

/* The head has the designer's rate. Failure shows in the designer's arena. */
void upmix_equalizer_init (
    UpmixEqualizer *self, UpmixDesigner *designer, const UpmixHead *head);

/* Writes four responses: from the speaker to the left and the right ear, and
 * then from its twin, which is its mirror image. */
void upmix_equalizer_run (UpmixEqualizer *self, const UpmixSpeaker *speaker,
    const UpmixResponses *out);
