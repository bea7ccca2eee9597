/* Sets the layout to the speakers of a sound server's sink.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

/* Sets the layout whenever playbin plays through pulsesink, and again when the
 * stream moves to another sink. It does nothing unless the layout is "auto".
 * The default main context has to run. */
void speakers_follow_sink (GstElement *playbin, GstElement *upmix);
