/* Which layout audioupmix gives to which downstream.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "gstupmixcaps.h"

G_BEGIN_DECLS

/* UPMIX_LAYOUT_AUTO if these are the speakers of none. */
UpmixLayout gst_upmix_layout_from_speakers (gint speakers);

/* Both take the answer to an unfiltered caps query. */
UpmixLayout gst_upmix_layout_choose (GstCaps *downstream);
gboolean gst_upmix_layout_is_hopeless (GstCaps *downstream);

G_END_DECLS
