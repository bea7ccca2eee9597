/* The elements of the plugin.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixbase.h"

#include <glib/gi18n-lib.h>

G_BEGIN_DECLS

#define GST_UPMIX_AUTHORS "The gst-upmix authors"

/* The plugin calls this, and so does a program that links the elements in. */
static inline void
gst_upmix_bind_translations (void)
{
  bindtextdomain (GETTEXT_PACKAGE, LOCALEDIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
}

#define GST_TYPE_AUDIO_UPMIX (gst_audio_upmix_get_type ())
G_DECLARE_FINAL_TYPE (
    GstAudioUpmix, gst_audio_upmix, GST, AUDIO_UPMIX, GstUpmixBase)
GST_ELEMENT_REGISTER_DECLARE (audioupmix);

#define GST_TYPE_AUDIO_CENTER (gst_audio_center_get_type ())
G_DECLARE_FINAL_TYPE (
    GstAudioCenter, gst_audio_center, GST, AUDIO_CENTER, GstUpmixBase)
GST_ELEMENT_REGISTER_DECLARE (audiocenter);

#define GST_TYPE_AUDIO_UNMIX (gst_audio_unmix_get_type ())
G_DECLARE_FINAL_TYPE (
    GstAudioUnmix, gst_audio_unmix, GST, AUDIO_UNMIX, GstUpmixBase)
GST_ELEMENT_REGISTER_DECLARE (audiounmix);

#define GST_TYPE_AUDIO_INTELLIGIBILITY (gst_audio_intelligibility_get_type ())
G_DECLARE_FINAL_TYPE (GstAudioIntelligibility, gst_audio_intelligibility, GST,
    AUDIO_INTELLIGIBILITY, GstAudioFilter)
GST_ELEMENT_REGISTER_DECLARE (audiointelligibility);

#ifdef HAVE_BINAURAL
#define GST_TYPE_AUDIO_BINAURAL (gst_audio_binaural_get_type ())
G_DECLARE_FINAL_TYPE (
    GstAudioBinaural, gst_audio_binaural, GST, AUDIO_BINAURAL, GstUpmixBase)
GST_ELEMENT_REGISTER_DECLARE (audiobinaural);
#endif

G_END_DECLS
