/* GstBuffers as the core sees them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/audio/audio.h>
#include <upmix.h>

G_BEGIN_DECLS

typedef struct {
  GstBuffer *buffer; /* owned */
  gsize frames;
  GstAudioBuffer map;
} GstUpmixSamples;

void gst_upmix_samples_describe (const GstAudioInfo *info, UpmixConfig *config);
gint gst_upmix_samples_speakers (const GstAudioInfo *info);

gboolean gst_upmix_samples_read (
    GstUpmixSamples *samples, const GstAudioInfo *info, GstBuffer *buffer);
void gst_upmix_samples_new (
    GstUpmixSamples *samples, const GstAudioInfo *info, gsize frames);
void gst_upmix_samples_copy (GstUpmixSamples *part,
    const GstUpmixSamples *whole, gsize first, gsize frames);
UpmixBuffer gst_upmix_samples_at (const GstUpmixSamples *samples, gsize frame);
gboolean gst_upmix_samples_are_silent (const GstUpmixSamples *samples);
GstBuffer *gst_upmix_samples_finish (GstUpmixSamples *samples);

G_END_DECLS
