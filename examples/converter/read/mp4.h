/* What libavformat does not read in an MP4 or QuickTime file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/source.h"

gboolean mp4_is (Source *source);
/* Returns where the last box that has a header ends. */
gint64 mp4_promised (Source *source);
/* Returns where a second file begins, or 0. */
gint64 mp4_find_second (Source *source);
/* Gives each stream the tag "title", if its track has a name. */
void mp4_read_titles (Source *source, AVFormatContext *demuxer);
