/* What is to go downstream, in its order: audio, its metas, and events.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* All zeros is an empty one. */
typedef struct {
  guint64 frames_in, frames_out;
  GQueue waiting; /* metas and events whose frames are still held back */
  GQueue ready; /* buffers and events */
} GstUpmixOutbox;

/* Notes that so many frames went in, and the metas that they are to keep. */
void gst_upmix_outbox_expect (
    GstUpmixOutbox *outbox, GstBuffer *input, gsize frames);
/* Takes the event and returns TRUE if anything has to go out before it. */
gboolean gst_upmix_outbox_hold_event (GstUpmixOutbox *outbox, GstEvent *event);

/* How many of the next frames may share a buffer. */
guint64 gst_upmix_outbox_room (const GstUpmixOutbox *outbox);
/* Takes a writable buffer with at most that many. */
void gst_upmix_outbox_put (
    GstUpmixOutbox *outbox, GstBuffer *buffer, gsize frames, gint rate);
/* Takes a buffer that was never held back. */
void gst_upmix_outbox_pass (GstUpmixOutbox *outbox, GstBuffer *buffer);

/* Pushes the events that are due, and returns the next buffer or NULL. */
GstBuffer *gst_upmix_outbox_next (GstUpmixOutbox *outbox, GstPad *pad);
/* Pushes all that is ready. Unless `flow` is and stays OK, it drops the buffers
 * instead. Returns the flow. */
GstFlowReturn gst_upmix_outbox_push (
    GstUpmixOutbox *outbox, GstPad *pad, GstFlowReturn flow);

/* Drops everything. Sticky events outlast a flush, so they are stored on the
 * pad, if that is still active. */
void gst_upmix_outbox_clear (GstUpmixOutbox *outbox, GstPad *pad);

G_END_DECLS
