/* Decodes an audio stream into continuous sound.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/input.h"
#include "converter/sound/steady.h"

typedef struct {
  Input *input;
  gint index;
  const AVStream *stream; /* the one that `context` was opened for */
  AVCodecContext *context;
  gint64 samples; /* how many have been decoded */
  gboolean timed; /* its timestamps say more than a count of its samples */
  Steady steady; /* the caller sets its first fields */
} Decoder;

gboolean decoder_open (
    Decoder *decoder, Input *input, const AVStream *stream, GError **error);
/* A packet that cannot be decoded is no error, but is reported to the input. */
gboolean decoder_push (Decoder *decoder, const AVStream *stream,
    const AVPacket *packet, GError **error);
gboolean decoder_finish (Decoder *decoder, GError **error);
void decoder_clear (Decoder *decoder);
