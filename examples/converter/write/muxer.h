/* Sets up libavformat's muxers, and asks them what they can hold.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/write/format.h"

AVFormatContext *muxer_new (const Format *format);
/* Returns whether the stream can be copied into this format as it is. */
gboolean muxer_can_hold (const Format *format, const AVStream *stream);
/* Adds a stream with the codec, the flags and the side data of that one. */
AVStream *muxer_add_copy (AVFormatContext *context, const AVStream *from);
/* Returns what avformat_write_header() does. */
gint muxer_write_header (const Format *format, AVFormatContext *context);
