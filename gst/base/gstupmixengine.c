/* The base class's dealings with the core, all in the streaming thread.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixengine.h"

#define GST_CAT_DEFAULT gst_upmix_base_debug

/* Returns FALSE if the input is to pass through. */
static gboolean
read_settings (GstUpmixBase *self, UpmixConfig *config)
{
  g_atomic_int_set (&self->changed, FALSE);
  *config = gst_upmix_base_get_settings (self);
  gst_upmix_samples_describe (&self->in, config);
  return GST_UPMIX_BASE_GET_CLASS (self)->configure (self, config);
}

/* Changes that need a new core stay pending. */
static void
apply_live_settings (GstUpmixBase *self)
{
  UpmixConfig config;

  if (read_settings (self, &config)
      && upmix_update (self->core, &config) == UPMIX_OK)
    self->config = config;
  else
    g_atomic_int_set (&self->changed, TRUE);
}

static void
report_refusal (GstUpmixBase *self, UpmixStatus status)
{
  const gchar *accepted = GST_UPMIX_BASE_GET_CLASS (self)->accepted_input;

  if (status == UPMIX_ERROR_CHANNELS || self->in.channels > UPMIX_MAX_INPUTS) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT, ("%s", _ (accepted)),
        ("got %d channels with the mask 0x%x", self->in.channels,
            gst_upmix_samples_speakers (&self->in)));
  } else {
    GST_ELEMENT_ERROR (self, LIBRARY, INIT,
        (_ ("Could not set up the signal processing.")),
        ("%s", upmix_status_string (status)));
  }
}

/* Brings the core in line with the settings and the formats. */
GstFlowReturn
gst_upmix_engine_apply (GstUpmixBase *self)
{
  UpmixConfig config;

  Upmix *core = NULL;
  GstFlowReturn flow;

  if (read_settings (self, &config)) {
    UpmixStatus status;

    if (self->core && upmix_update (self->core, &config) == UPMIX_OK) {
      self->config = config;
      return GST_FLOW_OK;
    }
    status = upmix_create (&config, &core);
    if (status != UPMIX_OK) {
      report_refusal (self, status);
      return GST_FLOW_NOT_NEGOTIATED;
    }
    GST_DEBUG_OBJECT (self, "new core for %d Hz", config.rate);
  }

  flow = self->core && upmix_held_frames (self->core)
      ? gst_upmix_engine_drain (self, UPMIX_EDGE_SEAM)
      : GST_FLOW_OK;
  if (core && self->core)
    upmix_continue_from (core, self->core);
  else
    self->timeline.anchored = FALSE;
  upmix_destroy (self->core);
  self->core = core;
  self->config = config;
  gst_base_transform_set_passthrough (GST_BASE_TRANSFORM (self), !core);
  return flow;
}

static void
send_piece (GstUpmixBase *self, GstUpmixSamples *piece)
{
  if (self->in_gap && gst_upmix_samples_are_silent (piece))
    GST_BUFFER_FLAG_SET (piece->buffer, GST_BUFFER_FLAG_GAP);
  gst_upmix_timeline_stamp (&self->timeline, piece->buffer, piece->frames);
  gst_upmix_outbox_put (&self->outbox, gst_upmix_samples_finish (piece),
      piece->frames, self->out.rate);
}

/* Finishes the samples, and puts them into the outbox. */
static void
send_output (GstUpmixBase *self, GstUpmixSamples *out)
{
  GstUpmixSamples piece;

  if (out->frames == 0)
    return;
  if (out->frames <= gst_upmix_outbox_room (&self->outbox)) {
    send_piece (self, out);
    return;
  }
  for (gsize done = 0; done < out->frames; done += piece.frames) {
    gst_upmix_samples_copy (&piece, out, done,
        MIN (out->frames - done, gst_upmix_outbox_room (&self->outbox)));
    send_piece (self, &piece);
  }
  gst_buffer_unref (gst_upmix_samples_finish (out));
}

static GstFlowReturn
push_outbox (GstUpmixBase *self, GstFlowReturn flow)
{
  return gst_upmix_outbox_push (
      &self->outbox, GST_BASE_TRANSFORM_SRC_PAD (self), flow);
}

/* When a push fails, the parent class stops asking for the pieces after it.
 * Those are lost with it, but the events between them are not. */
void
gst_upmix_engine_drop_unsent (GstUpmixBase *self)
{
  push_outbox (self, GST_FLOW_FLUSHING);
}

/* Gains reach their values at the end of a hop, so that is the time to ask. */
static void
follow_controllers (GstUpmixBase *self, GstClockTime time)
{
  GstSegment *segment = &GST_BASE_TRANSFORM (self)->segment;

  if (segment->format != GST_FORMAT_TIME)
    return;
  time = gst_segment_to_stream_time (segment, GST_FORMAT_TIME, time);
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (self), time);
  if (g_atomic_int_get (&self->changed))
    apply_live_settings (self);
}

/* Goes hop by hop, so that automation and messages do not depend on how the
 * input was cut into buffers. */
static void
run_core (GstUpmixBase *self, const GstUpmixSamples *in, GstUpmixSamples *out)
{
  GstUpmixBaseClass *klass = GST_UPMIX_BASE_GET_CLASS (self);
  gboolean controlled =
      out->frames && gst_object_has_active_control_bindings (GST_OBJECT (self));
  gsize written = 0;

  for (gsize done = 0, step; done < in->frames; done += step) {
    UpmixBuffer from = gst_upmix_samples_at (in, done);
    UpmixBuffer to = gst_upmix_samples_at (out, written);
    GstClockTime time = GST_CLOCK_TIME_NONE;
    gsize fresh;

    step = MIN (in->frames - done, upmix_frames_to_hop (self->core));
    fresh = upmix_output_frames (self->core, step);
    if (fresh) {
      time = gst_upmix_timeline_time (
          &self->timeline, self->timeline.frames_out + written + fresh);
      if (controlled)
        follow_controllers (self, time);
    }
    written +=
        upmix_process (self->core, self->in_gap ? NULL : &from, step, &to);
    if (fresh && klass->report)
      klass->report (self, time);
  }

  if (!self->warned && upmix_bad_samples (self->core)) {
    self->warned = TRUE;
    GST_ELEMENT_WARNING (self, STREAM, DECODE,
        (_ ("The input has samples that are not numbers, infinite or far "
            "beyond full scale. They count as silence.")),
        (NULL));
  }
}

/* Finishes the input. */
static void
convert (GstUpmixBase *self, GstUpmixSamples *in)
{
  gboolean reverse = GST_BASE_TRANSFORM (self)->segment.rate < 0;
  gsize frames = upmix_output_frames (self->core, in->frames);
  GstUpmixSamples out;

  self->in_gap = GST_BUFFER_FLAG_IS_SET (in->buffer, GST_BUFFER_FLAG_GAP);
  gst_upmix_samples_new (&out, &self->out,
      reverse ? upmix_held_frames (self->core) + in->frames : frames);
  run_core (self, in, &out);
  if (reverse) {
    /* No buffer continues the one before, and sinks turn them round one by
     * one. So each goes out whole. */
    UpmixBuffer tail = gst_upmix_samples_at (&out, frames);

    upmix_drain (self->core, UPMIX_EDGE_SEAM, &tail);
    self->timeline.anchored = FALSE;
  }
  gst_buffer_unref (gst_upmix_samples_finish (in));
  send_output (self, &out);
}

static GstFlowReturn
take_input (GstUpmixBase *self, GstBuffer *input)
{
  GstUpmixSamples in;

  if (gst_buffer_get_size (input) == 0)
    return GST_FLOW_OK;
  if (!gst_upmix_samples_read (&in, &self->in, input)) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
        (_ ("A buffer does not hold whole frames of the negotiated format.")),
        ("%" G_GSIZE_FORMAT " bytes, for frames of %d; planar audio also needs "
         "a GstAudioMeta",
            gst_buffer_get_size (input), self->in.bpf));
    return GST_FLOW_ERROR;
  }
  gst_upmix_timeline_take (&self->timeline, input, in.frames);
  gst_upmix_outbox_expect (&self->outbox, input, in.frames);
  convert (self, &in);
  return GST_FLOW_OK;
}

/* The outbox already expects these frames. */
static GstFlowReturn
redo_returned (GstUpmixBase *self)
{
  GstUpmixSamples in;

  if (!self->returned)
    return GST_FLOW_OK;
  gst_upmix_samples_read (&in, &self->in, self->returned);
  gst_upmix_timeline_take (&self->timeline, self->returned, in.frames);
  gst_clear_buffer (&self->returned);
  if (self->core)
    convert (self, &in);
  else
    send_output (self, &in);
  return push_outbox (self, GST_FLOW_OK);
}

GstFlowReturn
gst_upmix_engine_drain (GstUpmixBase *self, UpmixEdge edge)
{
  GstUpmixBaseClass *klass = GST_UPMIX_BASE_GET_CLASS (self);
  GstFlowReturn flow = redo_returned (self);
  GstUpmixSamples out;
  UpmixBuffer to;

  if (!self->core)
    return flow;
  gst_upmix_samples_new (&out, &self->out, upmix_held_frames (self->core));
  to = gst_upmix_samples_at (&out, 0);
  upmix_drain (self->core, edge, &to);
  send_output (self, &out);
  flow = push_outbox (self, flow);
  if (out.frames && klass->report)
    klass->report (self,
        gst_upmix_timeline_time (&self->timeline, self->timeline.frames_out));
  return flow;
}

static GstFlowReturn
handle_discontinuity (GstUpmixBase *self, GstBuffer *input)
{
  gboolean continues = gst_upmix_timeline_continues (&self->timeline, input);
  gboolean flagged = GST_BUFFER_IS_DISCONT (input);
  GstFlowReturn flow = GST_FLOW_OK;

  if (flagged || (!continues && self->timeline.anchored)) {
    GST_DEBUG_OBJECT (self, "discontinuity at %" GST_TIME_FORMAT,
        GST_TIME_ARGS (GST_BUFFER_PTS (input)));
    if (upmix_held_frames (self->core))
      flow = gst_upmix_engine_drain (
          self, continues ? UPMIX_EDGE_SEAM : UPMIX_EDGE_END);
    self->timeline.anchored = FALSE;
    self->timeline.discont = TRUE;
  }
  return flow;
}

/* Leaves the buffer's output in the outbox, and pushes any that belongs before
 * it. */
GstFlowReturn
gst_upmix_engine_process (GstUpmixBase *self, GstBuffer *input)
{
  GstFlowReturn flow = redo_returned (self);

  if (flow == GST_FLOW_OK && g_atomic_int_get (&self->changed))
    flow = gst_upmix_engine_apply (self);
  if (flow == GST_FLOW_OK && self->core)
    flow = handle_discontinuity (self, input);
  if (flow != GST_FLOW_OK)
    return flow;
  if (self->core)
    return take_input (self, input);
  gst_upmix_outbox_pass (&self->outbox, gst_buffer_ref (input));
  return GST_FLOW_OK;
}

/* For when downstream no longer takes the old format: the held input waits
 * in `returned` for the next core. */
void
gst_upmix_engine_take_back (GstUpmixBase *self)
{
  GstUpmixTimeline scratch = self->timeline;
  GstUpmixSamples in;
  UpmixBuffer to;

  if (!self->core || !upmix_held_frames (self->core))
    return;
  gst_upmix_samples_new (&in, &self->in, upmix_held_frames (self->core));
  to = gst_upmix_samples_at (&in, 0);
  upmix_take_back (self->core, &to);
  self->returned = gst_upmix_samples_finish (&in);
  gst_upmix_timeline_stamp (&scratch, self->returned, in.frames);
  self->timeline.frames_in = self->timeline.frames_out;
}

void
gst_upmix_engine_discard (GstUpmixBase *self)
{
  gst_clear_buffer (&self->returned);
  gst_upmix_outbox_clear (&self->outbox, GST_BASE_TRANSFORM_SRC_PAD (self));
  if (self->core)
    upmix_reset (self->core);
  self->timeline.discont = FALSE;
  gst_upmix_timeline_reset (&self->timeline, GST_CLOCK_TIME_NONE);
}
