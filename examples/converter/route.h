/* Where the packets of one stream of the input go.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/keep/copy.h"
#include "converter/keep/subtitles.h"
#include "converter/sound/track.h"

/* Any of these may be NULL. */
typedef struct {
  Track *upmixed;
  Summary *summary; /* of that track */
  Copy *copy;
  Track *recoded; /* in place of a copy that the container cannot hold */
  Subtitles *subtitles;
  AVPacket *cover; /* to be written before all else */
} Route;

/* Returns how many of the output's streams get the packets. */
guint route_count (const Route *route);
/* Says which time of the input, in microseconds, becomes 0. */
void route_set_origin (const Route *route, gint64 origin);
gboolean route_push (const Route *route, const AVStream *stream,
    const AVPacket *packet, GError **error);
gboolean route_finish (const Route *route, GError **error);
void route_clear (Route *route);
