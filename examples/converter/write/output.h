/* The muxer, and a thread that encodes and writes for it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/write/format.h"
#include "converter/write/target.h"

typedef struct _Output Output;

/* Nothing is written to the target before output_start(). */
Output *output_new (const Format *format, Target *target);
void output_free (Output *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Output, output_free)

const Format *output_get_format (Output *output);
/* Streams, tags and chapters may be added to this until the start. */
AVFormatContext *output_get_context (Output *output);
/* Returns whether the stream can be copied into this format as it is. */
gboolean output_can_hold (Output *output, const AVStream *stream);
/* Adds a stream with the codec, the flags and the side data of that one. */
AVStream *output_add_copy (Output *output, const AVStream *stream);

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
