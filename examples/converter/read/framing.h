/* Follows a stream of frames or chunks by the length that each gives.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/source.h"

typedef struct _Framing Framing;

/* Watches all that is read from the source, which must be at its start. */
Framing *framing_new (Source *source);
/* Says which demuxer has taken the stream. */
void framing_choose (Framing *framing, const gchar *demuxer);
/* Returns what has stopped the walk and at which byte, or NULL. */
const gchar *framing_get_fault (const Framing *framing, gint64 *position);
/* Once the demuxer has ended, returns whether the last unit is incomplete. */
gboolean framing_finish (Framing *framing);
void framing_free (Framing *framing);
