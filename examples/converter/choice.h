/* Which audio tracks are upmixed, and what streams are called.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

/* Returns a flag for each stream. `wanted` has numbers from 1 and languages, or
 * is NULL for all tracks that can be decoded. With `one`, a single track is
 * chosen. */
gboolean *choice_make (
    const AVFormatContext *input, gchar **wanted, gboolean one, GError **error);
/* Returns a text such as "audio track 2 (ac3, eng)". */
gchar *choice_describe (const AVFormatContext *input, const AVStream *stream);
