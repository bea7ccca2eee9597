/* Audio buffers, mapped so that the core can read or write them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/audio/audio.h>
#include <upmix.h>

G_BEGIN_DECLS

typedef struct {
  GstBuffer *buffer; /* a reference, or NULL if there are no frames */
  gsize frames;
  GstAudioBuffer map;
} GstUpmixSamples;

/* Sets the rate, the channels, the speakers and the sample format. */
void gst_upmix_samples_describe (const GstAudioInfo *info, UpmixConfig *config);
/* Returns the channel mask. It is 0 for mono, for channels without positions,
 * and for more channels or higher positions than the core can describe. */
gint gst_upmix_samples_speakers (const GstAudioInfo *info);

/* Maps a buffer for reading. Fails if it does not hold whole frames of that
 * format. */
gboolean gst_upmix_samples_map (
    GstUpmixSamples *samples, const GstAudioInfo *info, GstBuffer *buffer);
/* Maps a new buffer for writing. */
void gst_upmix_samples_allocate (
    GstUpmixSamples *samples, const GstAudioInfo *info, gsize frames);
/* Allocates `part`, and copies at least one frame into it. */
void gst_upmix_samples_copy (GstUpmixSamples *part,
    const GstUpmixSamples *whole, gsize first, gsize frames);
/* Hands the reference to the buffer over to the caller. */
GstBuffer *gst_upmix_samples_unmap (GstUpmixSamples *samples);

/* Returns the core's view of the samples from that frame on. */
UpmixBuffer gst_upmix_samples_at (const GstUpmixSamples *samples, gsize frame);
gboolean gst_upmix_samples_are_silent (const GstUpmixSamples *samples);

G_END_DECLS
