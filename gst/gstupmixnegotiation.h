/* The caps of audioupmix: which channels it takes, and which it gives for them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixbase.h"

G_BEGIN_DECLS

/* Whether the core can tell where each of these channels belongs. */
gboolean gst_upmix_negotiation_can_place (const GstAudioInfo *info);

/* The transform_caps method of GstBaseTransform. */
GstCaps *gst_upmix_negotiation_transform (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter);

/* Returns the fixed output caps for this input. If downstream takes none, it
 * posts an error that says what to change, and returns empty caps.
 * `last_warning` is the last one posted about the sink, so as not to repeat it.
 */
GstCaps *gst_upmix_negotiation_fixate (
    GstBaseTransform *trans, GstCaps *input, const gchar **last_warning);

G_END_DECLS
