/* Caps for elements whose output has other channels than their input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixbase.h"

G_BEGIN_DECLS

/* Some channels: a count, and a mask that is 0 for no positions. */
typedef struct {
  gint count;
  gint speakers;
} GstUpmixChannels;

void gst_upmix_caps_add_templates (GstElementClass *klass);
GstUpmixChannels gst_upmix_caps_output_of (const UpmixConfig *settings);

/* Any number of channels, interleaved or not, in the formats and at the rates
 * of `caps`. */
GstCaps *gst_upmix_caps_any_channels (GstCaps *caps);
GstCaps *gst_upmix_caps_with_channels (
    GstCaps *caps, GstUpmixChannels channels);
/* Takes `caps`. */
GstCaps *gst_upmix_caps_filter (GstCaps *caps, GstCaps *filter);

/* Fixed output caps within `allowed` that have these channels and are
 * otherwise as like the input as possible, or NULL. */
GstCaps *gst_upmix_caps_fixate (
    GstCaps *input, GstCaps *allowed, GstUpmixChannels channels);

/* Posts an error about the "output" property, and returns empty caps. */
GstCaps *gst_upmix_caps_refuse_output (
    GstBaseTransform *trans, GstUpmixChannels channels, GstCaps *downstream);

G_END_DECLS
