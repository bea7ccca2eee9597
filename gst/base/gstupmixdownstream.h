/* Finds the sinks downstream, to learn what a caps query does not tell.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef gboolean (*GstUpmixPadTest) (GstPad *sinkpad);

/* Goes from a source pad through elements and bins, along each branch for as
 * long as it can carry surround and the sink pads pass `follow`, which may be
 * NULL. Returns whether any of the pads at which that ends passes `test`. */
gboolean gst_upmix_downstream_ends_in (
    GstPad *srcpad, GstUpmixPadTest follow, GstUpmixPadTest test);

G_END_DECLS
