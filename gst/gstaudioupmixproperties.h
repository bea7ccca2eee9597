/* The properties of audioupmix.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixproperties.h"

G_BEGIN_DECLS

void gst_audio_upmix_install_properties (GObjectClass *klass);
const gchar *gst_audio_upmix_layout_nick (UpmixLayout layout);

G_END_DECLS
