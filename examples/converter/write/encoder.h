/* Cuts sound into the frames that an encoder takes.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/notes.h"
#include "converter/write/output.h"

typedef struct _Encoder Encoder;

/* Adds a stream to the output. Fails if its format cannot label the speakers or
 * meet the bit rate, which is in kb/s or 0 for a default. */
Encoder *encoder_new (Output *output, Speakers speakers, gint rate,
    gint bitrate, Notes *notes, GError **error);
AVStream *encoder_get_stream (Encoder *encoder);
/* Sets the time of the first sample, in microseconds. Those before 0 are
 * dropped. */
void encoder_set_start (Encoder *encoder, gint64 start);
gboolean encoder_push (
    Encoder *encoder, const gfloat *samples, gsize frames, GError **error);
gboolean encoder_finish (Encoder *encoder, GError **error);
/* The output must have stopped. */
void encoder_free (Encoder *encoder);
