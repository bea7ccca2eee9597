/* What libavformat writes wrongly into an MP4 file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

/* The muxer turns on the first subtitles if none are the default. This turns
 * them off again in the finished file. Sets errno on failure. */
gboolean mp4_correct_flags (gint fd, const AVFormatContext *muxer);
