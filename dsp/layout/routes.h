/* Where a speaker's sound goes in a layout that may lack that speaker.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "layout/speakers.h"

/* The speakers of a layout that stand in for this one: itself if it is there,
 * or else the nearest pair or the centre. It is 0 only for an LFE. */
int upmix_route_find (const UpmixSpeaker *speaker, int layout);

/* The gain in `to` of sound that is meant for `from`, where `to` is one of its
 * stand-ins. The fold-down stays the same, and that makes these the gains of
 * ITU-R BS.775 for each of its downmixes. */
float upmix_route_gain (const UpmixSpeaker *from, const UpmixSpeaker *to);
