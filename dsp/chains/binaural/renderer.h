/* A renderer: a head's filters for the speakers and the rate of one stream, and
 * the convolver that runs them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/convolver.h"
#include "chains/binaural/head.h"

/* In seconds, with what resampling and equalizing add. */
#define UPMIX_RENDERER_LONGEST (UPMIX_MAX_RESPONSE_TIME + 0.02)

/* What a renderer is made for. */
typedef struct {
  int rate, hop, speakers;
  UpmixCpu cpu;
} UpmixRendererFormat;

/* One speaker's way to both ears. */
typedef struct {
  UpmixPartitions direct, reflections;
} UpmixPaths;

struct UpmixRenderer {
  UpmixArena arena;
  UpmixRendererFormat format;
  UpmixChannelMap speakers;
  UpmixConvolver convolver;
  UpmixPaths paths[UPMIX_MAX_CHANNELS][2]; /* as measured, and equalized */
};

/* NULL if memory runs out. */
UpmixRenderer *upmix_renderer_new (
    const UpmixHead *head, UpmixRendererFormat format);

/* Writes both ears' signals for the hop that its convolver took last. */
void upmix_renderer_run (UpmixRenderer *self, bool equalize, float room,
    float *const out[UPMIX_SIDES]);
