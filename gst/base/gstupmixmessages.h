/* Element messages about what the core has found.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixbase.h"

G_BEGIN_DECLS

/* Each takes the timestamp at which the audio in question ends. */
void gst_upmix_post_detection (GstUpmixBase *self, GstClockTime end);
void gst_upmix_post_meter (
    GstUpmixBase *self, GstClockTime end, const UpmixMeter *meter);
void gst_upmix_post_objects (
    GstUpmixBase *self, GstClockTime end, const UpmixObjects *objects);

G_END_DECLS
