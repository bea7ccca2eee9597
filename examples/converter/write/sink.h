/* Takes a muxer's bytes to the target, and lets its header be changed on the
 * way.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"
#include "converter/write/target.h"

typedef struct {
  Target *target;
  AVIOContext *io;
  gint cause; /* the errno of a write that has failed */
  gint64 position;
  GByteArray *header; /* NULL unless it is being held back */
  gboolean in_header;
} Sink;

/* The target must be open. With `hold`, what the muxer writes from now until
 * sink_end_header() stays in `header`, as do its later changes to that. */
void sink_open (Sink *sink, Target *target, gboolean hold);
void sink_end_header (Sink *sink);
/* Writes the header. Into a pipe, that must be before anything else. */
void sink_release_header (Sink *sink);
/* Fails if any write has. Muxers do not look at the result of each. */
gboolean sink_check (const Sink *sink, GError **error);
void sink_close (Sink *sink);
