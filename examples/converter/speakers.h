/* Which speaker each channel is for, in FFmpeg's terms and in GStreamer's.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

#define SPEAKERS_MAX 64

/* The channels stand in the order of their bits, as they do in WAV. */
typedef struct {
  gint count;
  guint64 mask; /* of AV_CH_ values, or 0 if the channels have no labels */
} Speakers;

/* One or two channels are always mono or stereo. Up to eight without labels are
 * taken to be what FLAC would make of them. */
Speakers speakers_from_layout (const AVChannelLayout *layout);
AVChannelLayout speakers_to_layout (Speakers speakers);
/* The mask must be that of one of the element's layouts, or 0. */
Speakers speakers_from_gst (gint count, guint64 mask);
/* Returns 0 if GStreamer lacks a speaker. It may have them in another order. */
guint64 speakers_to_gst (Speakers speakers);
/* Returns a name such as "5.1(side)". */
gchar *speakers_describe (Speakers speakers);

/* Renames a lone pair of rears to sides, or the other way round. */
Speakers speakers_swap_surrounds (Speakers speakers);
/* Sets map[c] to the channel of `from` that channel c of `to` gets, or to -1.
 * Returns FALSE if a channel finds no place. */
gboolean speakers_map (
    const AVChannelLayout *from, Speakers to, gint map[SPEAKERS_MAX]);
/* Puts a map for these speakers into GStreamer's order, if that has them all.
 */
void speakers_sort_for_gst (Speakers speakers, gint map[SPEAKERS_MAX]);
