/* Caps for elements whose output may have other channels than their input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>
#include <upmix.h>

G_BEGIN_DECLS

typedef struct {
  gint count;
  gint speakers; /* the channel mask, or 0 for no positions */
} GstUpmixChannels;

void gst_upmix_caps_add_templates (GstElementClass *klass);
/* The same for an element that always gives two channels. */
void gst_upmix_caps_add_templates_to_stereo (GstElementClass *klass);
/* Returns the channels that a core with these settings gives out. */
GstUpmixChannels gst_upmix_caps_output_of (const UpmixConfig *settings);

/* Both return new caps with the sample formats and rates of `caps`, interleaved
 * or not. The first allows any channels, and the second only the given ones. */
GstCaps *gst_upmix_caps_any_channels (GstCaps *caps);
GstCaps *gst_upmix_caps_with_channels (
    GstCaps *caps, GstUpmixChannels channels);
/* Takes `caps`, and intersects them with the filter, which may be NULL. */
GstCaps *gst_upmix_caps_filter (GstCaps *caps, GstCaps *filter);
/* Takes `offer`, and returns what both the pad and its peer allow of it. */
GstCaps *gst_upmix_caps_allowed (GstPad *srcpad, GstCaps *offer);

/* Returns fixed output caps within `allowed` that have these channels and are
 * otherwise as like the input as possible, or NULL if there are none. */
GstCaps *gst_upmix_caps_fixate (
    GstCaps *input, GstCaps *allowed, GstUpmixChannels channels);

/* Posts the error that downstream does not take what the "output" property asks
 * for, and returns empty caps. */
GstCaps *gst_upmix_caps_refuse_output (
    GstElement *element, GstUpmixChannels channels, GstCaps *downstream);

G_END_DECLS
