/* Chooses the speaker layout that suits what lies downstream.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>
#include <upmix.h>

G_BEGIN_DECLS

/* Returns the layout with just these speakers, or else UPMIX_LAYOUT_AUTO. */
UpmixLayout gst_upmix_layout_from_speakers (gint speakers);

/* Returns the best layout for a sound server's sink that has these speakers. It
 * is stereo if no other fits. */
UpmixLayout gst_upmix_layout_for_sink (guint64 speakers);

/* Below, `downstream` is the answer to a caps query without a filter. */

/* Returns `wanted`, or chooses a layout if that is UPMIX_LAYOUT_AUTO. `input`
 * is the input's layout, or UPMIX_LAYOUT_AUTO if it has none, and `processes`
 * is whether surround input is processed. `warning` becomes a translated text
 * if the sink would lose or misplace channels, and NULL otherwise. */
UpmixLayout gst_upmix_layout_choose (GstPad *srcpad, GstCaps *downstream,
    UpmixLayout wanted, UpmixLayout input, gboolean processes,
    const gchar **warning);
/* Returns whether downstream natively takes only channels that have no
 * positions, so that these cannot be mapped to them. */
gboolean gst_upmix_layout_is_unmappable (
    GstCaps *downstream, gint count, gint speakers);
/* Returns whether so many channels would have to be mixed on their way. */
gboolean gst_upmix_layout_needs_other_count (GstCaps *downstream, gint count);

G_END_DECLS
