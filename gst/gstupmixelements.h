/* The elements of the plugin.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "gstupmixbase.h"

G_BEGIN_DECLS

#define GST_UPMIX_AUTHORS "The gst-upmix authors"

#define GST_TYPE_AUDIO_UPMIX (gst_audio_upmix_get_type ())
G_DECLARE_FINAL_TYPE (
    GstAudioUpmix, gst_audio_upmix, GST, AUDIO_UPMIX, GstUpmixBase)
GST_ELEMENT_REGISTER_DECLARE (audioupmix);

G_END_DECLS
