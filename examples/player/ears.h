/* The player's audio filter for headphones.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

/* Returns a floating reference to a bin of the two elements, in which the ears
 * keep the loudness of the input. */
GstElement *ears_new_filter (GstElement *upmix, GstElement *binaural);
/* Makes the loudness follow a large step in the upmix's settings at once. */
void ears_measure_afresh (GstElement *binaural);
