/* Cleans the packets of a bare stream of MPEG audio, AAC, AC-3 or DTS.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

typedef struct {
  gint64 skip; /* how much of a tag is still to come */
  AVCodecParserContext *parser;
  AVCodecContext *context;
} Bare;

/* Takes tags and padding off the packet. Returns FALSE if that was all. */
gboolean bare_strip (Bare *bare, const AVStream *stream, AVPacket *packet);
/* Returns FALSE if a packet of MPEG audio or AC-3 ends in mid-frame. */
gboolean bare_is_whole (
    Bare *bare, const AVStream *stream, const AVPacket *packet);
void bare_clear (Bare *bare);
