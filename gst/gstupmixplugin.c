/* Registers the plugin.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "gstupmixelements.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (audioupmix, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, upmix,
    "Stereo to surround upmixing and spatial separation", plugin_init, VERSION,
    "GPL", PACKAGE, "Unknown package origin")
