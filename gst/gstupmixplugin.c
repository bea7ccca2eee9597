/* Registers the plugin.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "gstupmixelements.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean any = FALSE;

  gst_upmix_bind_translations ();

  any |= GST_ELEMENT_REGISTER (audioupmix, plugin);
  any |= GST_ELEMENT_REGISTER (audiocenter, plugin);
  any |= GST_ELEMENT_REGISTER (audiounmix, plugin);
  any |= GST_ELEMENT_REGISTER (audiointelligibility, plugin);
#ifdef HAVE_BINAURAL
  any |= GST_ELEMENT_REGISTER (audiobinaural, plugin);
#endif
  return any;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, upmix,
    "Stereo to surround upmixing and spatial separation", plugin_init, VERSION,
    "GPL", PACKAGE, "Unknown package origin")
