/* The option --headphones, which puts an audiobinaural after the upmix.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

/* Returns a floating reference to an audiobinaural with its settings, and with
 * the guard and the loudness matching that `upmix` has. */
GstElement *headphones_new (
    const CommonOptions *common, GstElement *upmix, GError **error);
/* Reads the element's SOFA file, to show at once whether that can be used. */
gboolean headphones_check (GstElement *binaural, GError **error);
