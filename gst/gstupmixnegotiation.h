/* The caps of audioupmix: which channels it takes, and which it gives for them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixbase.h"

G_BEGIN_DECLS

typedef struct {
  const gchar *last_warning; /* about the sink, so as not to repeat it */
  gint invited_surround; /* atomic: whether it offered to process any */
} GstUpmixNegotiation;

/* Forgets what was offered before this stream. */
void gst_upmix_negotiation_start (GstUpmixNegotiation *self);

/* Whether the core can tell where each of these channels belongs. */
gboolean gst_upmix_negotiation_can_place (const GstAudioInfo *info);

/* The transform_caps method of GstBaseTransform. */
GstCaps *gst_upmix_negotiation_transform (GstUpmixNegotiation *self,
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps,
    GstCaps *filter);

/* Returns the fixed output caps for this input. If downstream takes none, it
 * posts an error that says what to change, and returns empty caps. */
GstCaps *gst_upmix_negotiation_fixate (
    GstUpmixNegotiation *self, GstBaseTransform *trans, GstCaps *input);

G_END_DECLS
