/* From a preset's lines to an element's properties.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixbase.h"
#include "presets/gstupmixpresetfile.h"

G_BEGIN_DECLS

/* The presets that are compiled in. */
GstUpmixPresetFile *gst_upmix_preset_get_shipped (GstUpmixBase *self);

/* Sets all that the preset says, or else nothing. */
gboolean gst_upmix_preset_load (GstUpmixBase *self,
    const GstUpmixPresetFile *file, const gchar *name, GError **error);

G_END_DECLS
