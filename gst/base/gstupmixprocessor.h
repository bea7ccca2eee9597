/* Runs the core on an element's stream of buffers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixsettings.h"

#include <gst/audio/audio.h>
#include <gst/base/base.h>

G_BEGIN_DECLS

/* The processor and the base class both log to this category. */
GST_DEBUG_CATEGORY_EXTERN (gst_upmix_debug);

/* Only the streaming thread may use it. */
typedef struct _GstUpmixProcessor GstUpmixProcessor;

/* What the processor asks of the element that owns it. */
typedef struct {
  /* Completes the configuration, or returns FALSE if the input is to pass
   * through. */
  gboolean (*configure) (GstBaseTransform *element, const GstAudioInfo *in,
      const GstAudioInfo *out, UpmixConfig *config);
  /* Readies a new core, or posts an error and returns FALSE. */
  gboolean (*created) (
      GstBaseTransform *element, Upmix *core, const UpmixConfig *config);
  /* Posts the error about a configuration that the core has refused. */
  void (*refused) (
      GstBaseTransform *element, const UpmixConfig *config, UpmixStatus status);
  /* Follows each hop and each drain, whose output ends at `end`. */
  void (*report) (GstBaseTransform *element, Upmix *core,
      const UpmixConfig *config, GstClockTime end);
} GstUpmixProcessorCallbacks;

/* All three arguments must outlive the processor. It pushes on the element's
 * source pad, reads its segment, and switches its passthrough mode. */
GstUpmixProcessor *gst_upmix_processor_new (GstBaseTransform *element,
    GstUpmixSettings *settings, const GstUpmixProcessorCallbacks *callbacks);
void gst_upmix_processor_free (GstUpmixProcessor *self);

/* Returns FALSE while the input passes through, and before any format. */
gboolean gst_upmix_processor_has_core (const GstUpmixProcessor *self);
const GstAudioInfo *gst_upmix_processor_get_output_info (
    const GstUpmixProcessor *self);

/* Finishes the frames that are held in the old formats, so it has to be called
 * before the new caps go downstream. */
GstFlowReturn gst_upmix_processor_set_formats (
    GstUpmixProcessor *self, const GstAudioInfo *in, const GstAudioInfo *out);
/* Updates, replaces or removes the core, to match the settings and formats. */
GstFlowReturn gst_upmix_processor_reconfigure (GstUpmixProcessor *self);

/* Queues the buffer's output, after pushing any that belongs before it. */
GstFlowReturn gst_upmix_processor_process (
    GstUpmixProcessor *self, GstBuffer *input);
/* Pushes the events that are due, and returns the next buffer or NULL. */
GstBuffer *gst_upmix_processor_next_output (GstUpmixProcessor *self);
/* Drops the queued buffers, and pushes the events between them. */
void gst_upmix_processor_drop_buffers (GstUpmixProcessor *self);
/* Takes the event and returns TRUE if held frames have to leave before it. */
gboolean gst_upmix_processor_hold_event (
    GstUpmixProcessor *self, GstEvent *event);

/* Pushes all held frames. After UPMIX_EDGE_END, the timestamps start afresh
 * from that of the next buffer. */
GstFlowReturn gst_upmix_processor_drain (
    GstUpmixProcessor *self, UpmixEdge edge);
/* Starts the timestamps afresh. The processor has to be drained first. */
void gst_upmix_processor_start_segment (
    GstUpmixProcessor *self, const GstSegment *segment);
/* Discards the held frames and all that the core has learnt from the stream. */
void gst_upmix_processor_flush (GstUpmixProcessor *self);
/* Flushes, and also forgets the core and the formats. */
void gst_upmix_processor_stop (GstUpmixProcessor *self);

G_END_DECLS
