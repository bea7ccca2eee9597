/* Which layout audioupmix gives to which downstream.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixcaps.h"

G_BEGIN_DECLS

/* UPMIX_LAYOUT_AUTO if these are the speakers of none. */
UpmixLayout gst_upmix_layout_from_speakers (gint speakers);

/* The best for a sound server's sink with these speakers, or else stereo. */
UpmixLayout gst_upmix_layout_for (guint64 speakers);

/* In these two, `downstream` is the answer to an unfiltered caps query. */

/* Resolves UPMIX_LAYOUT_AUTO. `warning` becomes NULL, or a translated text
 * about a sink that would lose or misplace channels. */
UpmixLayout gst_upmix_layout_choose (GstPad *srcpad, GstCaps *downstream,
    UpmixLayout wanted, const gchar **warning);
gboolean gst_upmix_layout_is_hopeless (GstCaps *downstream);

G_END_DECLS
