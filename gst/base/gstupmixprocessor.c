/* Runs the core on an element's stream of buffers.
 *
 * The core works in hops, so it holds frames back and gives them out later, in
 * other portions. The timeline restores their timestamps, and the queue their
 * metas and the events between them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixprocessor.h"

#include "base/gstupmixcomplaints.h"
#include "base/gstupmixqueue.h"
#include "base/gstupmixsamples.h"
#include "base/gstupmixtimeline.h"

GST_DEBUG_CATEGORY (gst_upmix_debug);
#define GST_CAT_DEFAULT gst_upmix_debug

struct _GstUpmixProcessor {
  GstBaseTransform *element;
  GstUpmixSettings *settings;
  const GstUpmixProcessorCallbacks *callbacks;

  GstAudioInfo in, out;
  Upmix *core; /* NULL while the input passes through */
  UpmixConfig config; /* the one that the core runs with */
  GstUpmixTimeline timeline;
  GstUpmixQueue queue;
  GstBuffer *taken_back; /* input from the last core, waiting for the next */
  gboolean in_gap; /* the latest input had the GAP flag */
  gboolean warned_of_bad_samples;
};

/* Returns FALSE if the input is to pass through. */
static gboolean
read_settings (GstUpmixProcessor *self, UpmixConfig *config)
{
  gst_upmix_settings_set_pending (self->settings, FALSE);
  *config = gst_upmix_settings_get (self->settings);
  gst_upmix_samples_describe (&self->in, config);
  return self->callbacks->configure (
      self->element, &self->in, &self->out, config);
}

/* Returns FALSE if only a new core can take this configuration. */
static gboolean
update_core (GstUpmixProcessor *self, const UpmixConfig *config)
{
  if (!self->core || upmix_update (self->core, config) != UPMIX_OK)
    return FALSE;
  self->config = *config;
  return TRUE;
}

static void
queue_piece (GstUpmixProcessor *self, GstUpmixSamples *piece)
{
  /* The sound before a gap rings on into it, so the samples have to tell. */
  if (self->in_gap && gst_upmix_samples_are_silent (piece))
    GST_BUFFER_FLAG_SET (piece->buffer, GST_BUFFER_FLAG_GAP);
  gst_upmix_timeline_stamp (&self->timeline, piece->buffer, piece->frames);
  gst_upmix_queue_add_output (&self->queue, gst_upmix_samples_unmap (piece),
      piece->frames, self->out.rate);
}

/* Takes the samples, and cuts them where an event or other metas belong. */
static void
queue_output (GstUpmixProcessor *self, GstUpmixSamples *out)
{
  GstUpmixSamples piece;

  if (out->frames == 0)
    return;
  if (out->frames <= gst_upmix_queue_frames_to_cut (&self->queue)) {
    queue_piece (self, out);
    return;
  }
  for (gsize done = 0; done < out->frames; done += piece.frames) {
    gst_upmix_samples_copy (&piece, out, done,
        MIN (out->frames - done, gst_upmix_queue_frames_to_cut (&self->queue)));
    queue_piece (self, &piece);
  }
  gst_buffer_unref (gst_upmix_samples_unmap (out));
}

/* Gains reach their new values at the end of a hop, so `time` is that end. */
static void
follow_controllers (GstUpmixProcessor *self, GstClockTime time)
{
  GstSegment *segment = &self->element->segment;
  UpmixConfig config;

  if (segment->format != GST_FORMAT_TIME)
    return;
  time = gst_segment_to_stream_time (segment, GST_FORMAT_TIME, time);
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (self->element), time);
  /* A change that needs a new core has to wait for the next buffer. */
  if (gst_upmix_settings_are_pending (self->settings)
      && !(read_settings (self, &config) && update_core (self, &config)))
    gst_upmix_settings_set_pending (self->settings, TRUE);
}

/* This goes hop by hop, so that automation and messages do not depend on how
 * the input was cut into buffers. */
static void
run_core (
    GstUpmixProcessor *self, const GstUpmixSamples *in, GstUpmixSamples *out)
{
  gboolean controlled = out->frames
      && gst_object_has_active_control_bindings (GST_OBJECT (self->element));
  gsize written = 0;

  for (gsize done = 0, step; done < in->frames; done += step) {
    UpmixBuffer from = gst_upmix_samples_at (in, done);
    UpmixBuffer to = gst_upmix_samples_at (out, written);
    GstClockTime end = GST_CLOCK_TIME_NONE;
    gsize due;

    step = MIN (in->frames - done, upmix_frames_to_hop (self->core));
    due = upmix_output_frames (self->core, step);
    if (due) {
      end = gst_upmix_timeline_time (
          &self->timeline, self->timeline.frames_out + written + due);
      if (controlled)
        follow_controllers (self, end);
    }
    written +=
        upmix_process (self->core, self->in_gap ? NULL : &from, step, &to);
    if (due)
      self->callbacks->report (self->element, self->core, &self->config, end);
  }

  if (!self->warned_of_bad_samples && upmix_bad_samples (self->core)) {
    self->warned_of_bad_samples = TRUE;
    gst_upmix_complain_of_bad_samples (GST_ELEMENT (self->element));
  }
}

/* Takes the samples, and queues whatever output they complete. */
static void
process_samples (GstUpmixProcessor *self, GstUpmixSamples *in)
{
  gboolean reverse = self->element->segment.rate < 0;
  gsize frames = upmix_output_frames (self->core, in->frames);
  GstUpmixSamples out;

  self->in_gap = GST_BUFFER_FLAG_IS_SET (in->buffer, GST_BUFFER_FLAG_GAP);
  gst_upmix_samples_allocate (&out, &self->out,
      reverse ? upmix_held_frames (self->core) + in->frames : frames);
  run_core (self, in, &out);
  if (reverse) {
    /* In reverse playback no buffer continues the one before, and sinks turn
     * the buffers round one by one. So each has to leave whole. */
    UpmixBuffer tail = gst_upmix_samples_at (&out, frames);

    upmix_drain (self->core, UPMIX_EDGE_SEAM, &tail);
    self->timeline.anchored = FALSE;
  }
  gst_buffer_unref (gst_upmix_samples_unmap (in));
  queue_output (self, &out);
}

static GstFlowReturn
process_buffer (GstUpmixProcessor *self, GstBuffer *input)
{
  GstUpmixSamples in;

  if (gst_buffer_get_size (input) == 0)
    return GST_FLOW_OK;
  if (!gst_upmix_samples_map (&in, &self->in, input)) {
    gst_upmix_complain_of_buffer (
        GST_ELEMENT (self->element), &self->in, input);
    return GST_FLOW_ERROR;
  }
  gst_upmix_timeline_add_input (&self->timeline, input, in.frames);
  gst_upmix_queue_add_input (&self->queue, input, in.frames);
  process_samples (self, &in);
  return GST_FLOW_OK;
}

/* Once downstream refuses the old output format, the core cannot be drained.
 * It gives its held frames back as input, for the next core to process. */
static void
take_back (GstUpmixProcessor *self)
{
  GstUpmixTimeline scratch = self->timeline;
  GstUpmixSamples in;
  UpmixBuffer to;

  if (!self->core || !upmix_held_frames (self->core))
    return;
  gst_upmix_samples_allocate (&in, &self->in, upmix_held_frames (self->core));
  to = gst_upmix_samples_at (&in, 0);
  upmix_take_back (self->core, &to);
  self->taken_back = gst_upmix_samples_unmap (&in);
  gst_upmix_timeline_stamp (&scratch, self->taken_back, in.frames);
  self->timeline.frames_in = self->timeline.frames_out;
}

/* The queue is not told of these frames, as it counted them when they came. */
static GstFlowReturn
process_taken_back (GstUpmixProcessor *self)
{
  GstUpmixSamples in;

  if (!self->taken_back)
    return GST_FLOW_OK;
  gst_upmix_samples_map (&in, &self->in, self->taken_back);
  gst_upmix_timeline_add_input (&self->timeline, self->taken_back, in.frames);
  gst_clear_buffer (&self->taken_back);
  if (self->core)
    process_samples (self, &in);
  else
    queue_output (self, &in);
  return gst_upmix_queue_push (
      &self->queue, self->element->srcpad, GST_FLOW_OK);
}

GstFlowReturn
gst_upmix_processor_drain (GstUpmixProcessor *self, UpmixEdge edge)
{
  GstFlowReturn flow = process_taken_back (self);
  GstUpmixSamples out;
  UpmixBuffer to;

  if (edge == UPMIX_EDGE_END)
    self->timeline.anchored = FALSE;
  if (!self->core)
    return flow;
  gst_upmix_samples_allocate (&out, &self->out, upmix_held_frames (self->core));
  to = gst_upmix_samples_at (&out, 0);
  upmix_drain (self->core, edge, &to);
  queue_output (self, &out);
  flow = gst_upmix_queue_push (&self->queue, self->element->srcpad, flow);
  if (out.frames)
    self->callbacks->report (self->element, self->core, &self->config,
        gst_upmix_timeline_time (&self->timeline, self->timeline.frames_out));
  return flow;
}

static gboolean
downstream_takes_old_format (GstUpmixProcessor *self)
{
  GstPad *pad = self->element->srcpad;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  return caps && gst_pad_peer_query_accept_caps (pad, caps);
}

GstFlowReturn
gst_upmix_processor_set_formats (
    GstUpmixProcessor *self, const GstAudioInfo *in, const GstAudioInfo *out)
{
  GstFlowReturn flow = GST_FLOW_OK;

  if (!self->in.rate || !gst_audio_info_is_equal (in, &self->in)) {
    flow = gst_upmix_processor_drain (self, UPMIX_EDGE_SEAM);
    gst_upmix_timeline_set_rate (&self->timeline, in->rate);
  } else if (!gst_audio_info_is_equal (out, &self->out)) {
    if (downstream_takes_old_format (self))
      flow = gst_upmix_processor_drain (self, UPMIX_EDGE_SEAM);
    else
      take_back (self);
  }
  self->in = *in;
  self->out = *out;
  return flow;
}

/* An element's mistake here would make the core write beyond its buffers. */
static gboolean
check_channels (GstUpmixProcessor *self, const UpmixConfig *config)
{
  UpmixShape shape;

  if (upmix_config_shape (config, &shape) != UPMIX_OK
      || shape.channels == self->out.channels)
    return TRUE;
  GST_ELEMENT_ERROR (self->element, CORE, NEGOTIATION, (NULL),
      ("the core would give %d channels, but the caps have %d", shape.channels,
          self->out.channels));
  return FALSE;
}

GstFlowReturn
gst_upmix_processor_reconfigure (GstUpmixProcessor *self)
{
  GstFlowReturn flow = GST_FLOW_OK;
  Upmix *core = NULL;
  UpmixConfig config;

  if (read_settings (self, &config)) {
    UpmixStatus status;

    if (!check_channels (self, &config))
      return GST_FLOW_NOT_NEGOTIATED;
    if (update_core (self, &config))
      return GST_FLOW_OK;
    status = upmix_create (&config, &core);
    if (status != UPMIX_OK) {
      self->callbacks->refused (self->element, &config, status);
      return GST_FLOW_NOT_NEGOTIATED;
    }
    if (!self->callbacks->created (self->element, core, &config)) {
      upmix_destroy (core);
      return GST_FLOW_NOT_NEGOTIATED;
    }
    GST_DEBUG_OBJECT (self->element, "new core for %d Hz", config.rate);
  }

  if (self->core && upmix_held_frames (self->core))
    flow = gst_upmix_processor_drain (self, UPMIX_EDGE_SEAM);
  if (core && self->core)
    upmix_continue_from (core, self->core);
  else
    self->timeline.anchored = FALSE;
  upmix_destroy (self->core);
  self->core = core;
  self->config = config;
  gst_base_transform_set_passthrough (self->element, !core);
  return flow;
}

/* Upstream often sets DISCONT where the sound goes on. So only a jump in the
 * timestamps counts as an end, and the flag alone counts as a seam. */
static GstFlowReturn
handle_discontinuity (GstUpmixProcessor *self, GstBuffer *input)
{
  gboolean continues = gst_upmix_timeline_continues (&self->timeline, input);
  gboolean flagged = GST_BUFFER_IS_DISCONT (input);
  GstFlowReturn flow = GST_FLOW_OK;

  if (flagged || (!continues && self->timeline.anchored)) {
    GST_DEBUG_OBJECT (self->element, "discontinuity at %" GST_TIME_FORMAT,
        GST_TIME_ARGS (GST_BUFFER_PTS (input)));
    if (upmix_held_frames (self->core))
      flow = gst_upmix_processor_drain (
          self, continues ? UPMIX_EDGE_SEAM : UPMIX_EDGE_END);
    self->timeline.anchored = FALSE;
    self->timeline.discont = TRUE;
  }
  return flow;
}

GstFlowReturn
gst_upmix_processor_process (GstUpmixProcessor *self, GstBuffer *input)
{
  GstFlowReturn flow = process_taken_back (self);

  if (flow == GST_FLOW_OK && gst_upmix_settings_are_pending (self->settings))
    flow = gst_upmix_processor_reconfigure (self);
  if (flow == GST_FLOW_OK && self->core)
    flow = handle_discontinuity (self, input);
  if (flow != GST_FLOW_OK)
    return flow;
  if (self->core)
    return process_buffer (self, input);
  gst_upmix_queue_add_passthrough (&self->queue, gst_buffer_ref (input));
  return GST_FLOW_OK;
}

GstBuffer *
gst_upmix_processor_next_output (GstUpmixProcessor *self)
{
  return gst_upmix_queue_next (&self->queue, self->element->srcpad);
}

void
gst_upmix_processor_drop_buffers (GstUpmixProcessor *self)
{
  gst_upmix_queue_push (&self->queue, self->element->srcpad, GST_FLOW_FLUSHING);
}

gboolean
gst_upmix_processor_hold_event (GstUpmixProcessor *self, GstEvent *event)
{
  return gst_upmix_queue_hold_event (&self->queue, event);
}

void
gst_upmix_processor_start_segment (
    GstUpmixProcessor *self, const GstSegment *segment)
{
  gst_upmix_timeline_reset (&self->timeline,
      segment->format == GST_FORMAT_TIME ? segment->start
                                         : GST_CLOCK_TIME_NONE);
}

void
gst_upmix_processor_flush (GstUpmixProcessor *self)
{
  gst_clear_buffer (&self->taken_back);
  gst_upmix_queue_clear (&self->queue, self->element->srcpad);
  if (self->core)
    upmix_reset (self->core);
  self->timeline.discont = FALSE;
  gst_upmix_timeline_reset (&self->timeline, GST_CLOCK_TIME_NONE);
}

void
gst_upmix_processor_stop (GstUpmixProcessor *self)
{
  g_clear_pointer (&self->core, upmix_destroy);
  gst_upmix_processor_flush (self);
  gst_audio_info_init (&self->in);
  gst_audio_info_init (&self->out);
  gst_base_transform_set_passthrough (self->element, FALSE);
  self->warned_of_bad_samples = FALSE;
}

gboolean
gst_upmix_processor_has_core (const GstUpmixProcessor *self)
{
  return self->core != NULL;
}

const GstAudioInfo *
gst_upmix_processor_get_output_info (const GstUpmixProcessor *self)
{
  return &self->out;
}

GstUpmixProcessor *
gst_upmix_processor_new (GstBaseTransform *element, GstUpmixSettings *settings,
    const GstUpmixProcessorCallbacks *callbacks)
{
  GstUpmixProcessor *self = g_new0 (GstUpmixProcessor, 1);

  self->element = element;
  self->settings = settings;
  self->callbacks = callbacks;
  gst_upmix_processor_stop (self);
  return self;
}

/* An element is stopped before it is finalized, so nothing is held by now. */
void
gst_upmix_processor_free (GstUpmixProcessor *self)
{
  g_free (self);
}
