/* The output file, and a thread that encodes and writes for it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/write/grafts.h"
#include "converter/write/muxer.h"
#include "converter/write/target.h"

typedef struct _Output Output;

/* Nothing is written to the target before output_start(). */
Output *output_new (const Format *format, Target *target);
void output_free (Output *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Output, output_free)

const Format *output_get_format (Output *output);
/* Streams, tags and chapters may be added to this until the start. */
AVFormatContext *output_get_context (Output *output);
/* So may elements to these, which only Matroska has. Others return NULL. */
Grafts *output_get_grafts (Output *output);

/* Writes the header, after which the streams have their final time bases. */
gboolean output_start (Output *output, GError **error);
/* Takes a packet, whose timestamps are in the time base of its stream. */
gboolean output_write (Output *output, AVPacket *packet, GError **error);
/* Takes a frame, or NULL after the last one. From now on the encoder belongs to
 * the thread, until output_stop(). */
gboolean output_encode (Output *output, AVStream *stream,
    AVCodecContext *encoder, AVFrame *frame, GError **error);
/* Waits until all is written, and ends the file. */
gboolean output_finish (Output *output, GError **error);
/* Ends the thread, if it still runs. */
void output_stop (Output *output);
