/* GstPreset for the base class.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

void gst_upmix_presets_init (GstPresetInterface *iface);

G_END_DECLS
