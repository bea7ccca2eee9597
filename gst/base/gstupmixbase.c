/* The base class of the elements: all that a filter with a delay must do.
 *
 * The output has the input's frames at the input's timestamps. The delay
 * shows only in the answer to the latency query.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixengine.h"
#include "presets/gstupmixpresets.h"

GST_DEBUG_CATEGORY (gst_upmix_base_debug);
#define GST_CAT_DEFAULT gst_upmix_base_debug

#define gst_upmix_base_parent_class parent_class
G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstUpmixBase, gst_upmix_base,
    GST_TYPE_AUDIO_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_upmix_presets_init));

UpmixConfig
gst_upmix_base_get_settings (GstUpmixBase *self)
{
  UpmixConfig settings;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  return settings;
}

/* It holds for passthrough too, so that it does not change with the track. */
static GstClockTime
latency_of (const UpmixConfig *settings)
{
  UpmixShape shape = { 0 };

  upmix_config_shape (settings, &shape);
  return gst_util_uint64_scale_int_ceil (
      shape.latency, GST_SECOND, settings->rate);
}

/* May be called from any thread, and never pushes. */
void
gst_upmix_base_settings_changed (GstUpmixBase *self)
{
  GstClockTime before, after;

  GST_OBJECT_LOCK (self);
  before = self->latency;
  after = self->latency = latency_of (&self->settings);
  GST_OBJECT_UNLOCK (self);
  g_atomic_int_set (&self->changed, TRUE);

  if (after != before)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

/* An event cannot return a flow, so a fatal one is posted. */
static void
drain (GstUpmixBase *self, UpmixEdge edge)
{
  GstFlowReturn flow = gst_upmix_engine_drain (self, edge);

  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
}

static gboolean
downstream_takes_old_format (GstUpmixBase *self)
{
  GstPad *pad = GST_BASE_TRANSFORM_SRC_PAD (self);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  return caps && gst_pad_peer_query_accept_caps (pad, caps);
}

/* This runs before the new caps go downstream. */
static gboolean
gst_upmix_base_set_caps (
    GstBaseTransform *trans, GstCaps *incaps, GstCaps *outcaps)
{
  GstUpmixBase *self = GST_UPMIX_BASE (trans);
  GstAudioInfo in, out;

  if (!gst_audio_info_from_caps (&in, incaps)
      || !gst_audio_info_from_caps (&out, outcaps)
      || !GST_BASE_TRANSFORM_CLASS (parent_class)
              ->set_caps (trans, incaps, outcaps))
    return FALSE;

  if (!self->in.rate || !gst_audio_info_is_equal (&in, &self->in)) {
    drain (self, UPMIX_EDGE_SEAM);
    gst_upmix_timeline_set_rate (&self->timeline, in.rate);
  } else if (!gst_audio_info_is_equal (&out, &self->out)) {
    if (downstream_takes_old_format (self))
      drain (self, UPMIX_EDGE_SEAM);
    else
      gst_upmix_engine_take_back (self);
  }
  self->in = in;
  self->out = out;

  GST_OBJECT_LOCK (self);
  self->settings.rate = in.rate;
  GST_OBJECT_UNLOCK (self);
  gst_upmix_base_settings_changed (self);
  return gst_upmix_engine_apply (self) != GST_FLOW_NOT_NEGOTIATED;
}

static GstFlowReturn
gst_upmix_base_submit_input_buffer (
    GstBaseTransform *trans, gboolean is_discont, GstBuffer *input)
{
  gst_upmix_engine_drop_unsent (GST_UPMIX_BASE (trans));
  if (!gst_pad_has_current_caps (trans->sinkpad)
      && !GST_PAD_IS_FLUSHING (trans->sinkpad)) {
    GST_ELEMENT_ERROR (trans, CORE, NEGOTIATION,
        (_ ("Audio arrived before its format. Put a parser or a caps filter "
            "before this element.")),
        (NULL));
    gst_buffer_unref (input);
    return GST_FLOW_NOT_NEGOTIATED;
  }
  return GST_BASE_TRANSFORM_CLASS (parent_class)
      ->submit_input_buffer (trans, is_discont, input);
}

static GstFlowReturn
gst_upmix_base_generate_output (GstBaseTransform *trans, GstBuffer **output)
{
  GstUpmixBase *self = GST_UPMIX_BASE (trans);
  g_autoptr (GstBuffer) input = g_steal_pointer (&trans->queued_buf);
  GstFlowReturn flow =
      input ? gst_upmix_engine_process (self, input) : GST_FLOW_OK;

  *output = gst_upmix_outbox_next (&self->outbox, trans->srcpad);
  return flow;
}

static gboolean
gst_upmix_base_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstBaseTransformClass *parent = GST_BASE_TRANSFORM_CLASS (parent_class);
  GstUpmixBase *self = GST_UPMIX_BASE (trans);
  const GstSegment *segment;
  gboolean result;

  if (!GST_EVENT_IS_SERIALIZED (event))
    return parent->sink_event (trans, event);
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP) {
    /* Only afterwards does the source pad take sticky events again. */
    result = parent->sink_event (trans, event);
    gst_upmix_engine_discard (self);
    return result;
  }

  gst_upmix_engine_drop_unsent (self);
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      break;
    case GST_EVENT_EOS:
    case GST_EVENT_GAP:
      drain (self, UPMIX_EDGE_END);
      self->timeline.anchored = FALSE;
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_STREAM_GROUP_DONE:
    case GST_EVENT_SEGMENT_DONE:
      drain (self, UPMIX_EDGE_SEAM);
      break;
    case GST_EVENT_SEGMENT:
      drain (self, UPMIX_EDGE_SEAM);
      gst_event_parse_segment (event, &segment);
      gst_upmix_timeline_reset (&self->timeline,
          segment->format == GST_FORMAT_TIME ? segment->start
                                             : GST_CLOCK_TIME_NONE);
      break;
    default:
      if (gst_upmix_outbox_hold_event (&self->outbox, event))
        return TRUE;
  }
  return parent->sink_event (trans, event);
}

static gboolean
query_latency (GstUpmixBase *self, GstQuery *query)
{
  GstClockTime latency, min, max;
  gboolean live;

  if (!gst_pad_peer_query (GST_BASE_TRANSFORM_SINK_PAD (self), query))
    return FALSE;
  GST_OBJECT_LOCK (self);
  latency = self->latency;
  GST_OBJECT_UNLOCK (self);

  gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, live, min + latency,
      GST_CLOCK_TIME_IS_VALID (max) ? max + latency : max);
  return TRUE;
}

/* A refusal of caps otherwise surfaces upstream, without its reason. It is
 * only a warning because the asker may have other rates to offer. */
static void
explain_rate (GstUpmixBase *self, GstCaps *caps)
{
  gboolean news;
  gint rate;

  if (!caps || gst_caps_get_size (caps) == 0
      || !gst_structure_get_int (
          gst_caps_get_structure (caps, 0), "rate", &rate)
      || (rate >= UPMIX_MIN_RATE && rate <= UPMIX_MAX_RATE))
    return;
  GST_OBJECT_LOCK (self);
  news = self->refused_rate != rate;
  self->refused_rate = rate;
  GST_OBJECT_UNLOCK (self);

  if (news)
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        (_ ("The sample rate must be from %d to %d Hz, not %d Hz. Put "
            "audioresample before this element."),
            UPMIX_MIN_RATE, UPMIX_MAX_RATE, rate),
        (NULL));
}

static gboolean
gst_upmix_base_query (
    GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  GstUpmixBase *self = GST_UPMIX_BASE (trans);
  GstCaps *asked, *answer;

  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    return query_latency (self, query);
  if (!GST_BASE_TRANSFORM_CLASS (parent_class)->query (trans, direction, query))
    return FALSE;

  if (direction == GST_PAD_SINK
      && GST_QUERY_TYPE (query) == GST_QUERY_ACCEPT_CAPS) {
    gst_query_parse_accept_caps (query, &asked);
    explain_rate (self, asked);
  } else if (direction == GST_PAD_SINK
      && GST_QUERY_TYPE (query) == GST_QUERY_CAPS) {
    gst_query_parse_caps (query, &asked);
    gst_query_parse_caps_result (query, &answer);
    if (answer && gst_caps_is_empty (answer))
      explain_rate (self, asked);
  }
  return TRUE;
}

/* Downstream's wishes concern the input only if it passes through. */
static gboolean
gst_upmix_base_propose_allocation (
    GstBaseTransform *trans, GstQuery *decide_query, GstQuery *query)
{
  return GST_UPMIX_BASE (trans)->core
      || GST_BASE_TRANSFORM_CLASS (parent_class)
             ->propose_allocation (trans, decide_query, query);
}

static gboolean
gst_upmix_base_stop (GstBaseTransform *trans)
{
  GstUpmixBase *self = GST_UPMIX_BASE (trans);

  g_clear_pointer (&self->core, upmix_destroy);
  gst_upmix_engine_discard (self);
  gst_audio_info_init (&self->in);
  gst_audio_info_init (&self->out);
  gst_base_transform_set_passthrough (trans, FALSE);
  self->warned = FALSE;
  return TRUE;
}

/* GST_UPMIX_CPU forces a build of the kernels, for tests and benchmarks. */
static UpmixCpu
cpu_from_environment (void)
{
  static const gchar *const names[] = { "auto", "plain", "baseline", "avx2",
    "avx512" };

  for (guint cpu = 0; cpu < G_N_ELEMENTS (names); cpu++)
    if (g_strcmp0 (g_getenv ("GST_UPMIX_CPU"), names[cpu]) == 0)
      return cpu;
  return UPMIX_CPU_AUTO;
}

static void
gst_upmix_base_constructed (GObject *object)
{
  GstUpmixBase *self = GST_UPMIX_BASE (object);

  G_OBJECT_CLASS (parent_class)->constructed (object);
  upmix_config_init (&self->settings, sizeof self->settings,
      GST_UPMIX_BASE_GET_CLASS (self)->kind);
  self->settings.cpu = cpu_from_environment ();
  self->latency = latency_of (&self->settings);
}

static void
gst_upmix_base_class_init (GstUpmixBaseClass *klass)
{
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      gst_upmix_base_debug, "upmixbase", 0, "base class of the upmix elements");

  G_OBJECT_CLASS (klass)->constructed = gst_upmix_base_constructed;
  trans_class->set_caps = GST_DEBUG_FUNCPTR (gst_upmix_base_set_caps);
  trans_class->submit_input_buffer =
      GST_DEBUG_FUNCPTR (gst_upmix_base_submit_input_buffer);
  trans_class->generate_output =
      GST_DEBUG_FUNCPTR (gst_upmix_base_generate_output);
  trans_class->sink_event = GST_DEBUG_FUNCPTR (gst_upmix_base_sink_event);
  trans_class->query = GST_DEBUG_FUNCPTR (gst_upmix_base_query);
  trans_class->propose_allocation =
      GST_DEBUG_FUNCPTR (gst_upmix_base_propose_allocation);
  trans_class->stop = GST_DEBUG_FUNCPTR (gst_upmix_base_stop);

  gst_type_mark_as_plugin_api (GST_TYPE_UPMIX_BASE, 0);
}

static void
gst_upmix_base_init (GstUpmixBase *self)
{
  /* Or the parent would clear the GAP flag of what passes through. */
  gst_base_transform_set_gap_aware (GST_BASE_TRANSFORM (self), TRUE);
  gst_upmix_base_stop (GST_BASE_TRANSFORM (self));
}
