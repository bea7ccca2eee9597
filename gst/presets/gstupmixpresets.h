/* The GstPreset interface of the elements.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "presets/gstupmixpresetload.h"

G_BEGIN_DECLS

void gst_upmix_presets_init (GstPresetInterface *iface);

/* An element that has presets of its own calls this from its class_init(). The
 * struct must be static. */
void gst_upmix_presets_set_shipped (
    GstElementClass *klass, const GstUpmixShippedPresets *shipped);

G_END_DECLS
