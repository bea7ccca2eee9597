/* Keeps output buffers, their metas and events in the order of the input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* A struct of zeros is an empty queue. */
typedef struct {
  guint64 frames_in, frames_out;
  GQueue waiting; /* metas and events whose frames the core still holds */
  GQueue ready; /* buffers and events that can go downstream */
} GstUpmixQueue;

/* Counts the frames that go into the core, and saves their metas. */
void gst_upmix_queue_add_input (
    GstUpmixQueue *queue, GstBuffer *input, gsize frames);
/* Takes the event and returns TRUE if held frames have to leave before it. */
gboolean gst_upmix_queue_hold_event (GstUpmixQueue *queue, GstEvent *event);

/* Returns how many output frames may share the next buffer, before an event is
 * due or the metas change. */
guint64 gst_upmix_queue_frames_to_cut (const GstUpmixQueue *queue);
/* Takes a writable buffer with at most that many, and gives it its metas. */
void gst_upmix_queue_add_output (
    GstUpmixQueue *queue, GstBuffer *buffer, gsize frames, gint rate);
/* Takes an input buffer that goes downstream as it is. */
void gst_upmix_queue_add_passthrough (GstUpmixQueue *queue, GstBuffer *buffer);

/* Pushes the events that are due, and returns the next buffer or NULL. */
GstBuffer *gst_upmix_queue_next (GstUpmixQueue *queue, GstPad *pad);
/* Pushes all that is ready, and returns the first flow that is not OK, starting
 * with `flow`. From that one on, buffers are dropped and only events leave. */
GstFlowReturn gst_upmix_queue_push (
    GstUpmixQueue *queue, GstPad *pad, GstFlowReturn flow);

/* Drops everything. Sticky events outlast a flush, so they are stored on the
 * pad, if that is still active. */
void gst_upmix_queue_clear (GstUpmixQueue *queue, GstPad *pad);

G_END_DECLS
