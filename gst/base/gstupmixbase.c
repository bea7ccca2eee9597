/* The base class of the elements: an audio filter with a delay.
 *
 * The output has the input's frames at the input's timestamps, so the delay
 * shows only in the answer to the latency query. This file answers GStreamer's
 * calls, and leaves the audio to a GstUpmixProcessor.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixbase.h"

#include "base/gstupmixcomplaints.h"
#include "base/gstupmixprocessor.h"
#include "base/gstupmixsettings.h"
#include "presets/gstupmixpresets.h"

#include <glib/gi18n-lib.h>

#define GST_CAT_DEFAULT gst_upmix_debug

typedef struct {
  GstUpmixSettings settings;
  GstUpmixProcessor *processor;
  gint refused_rate; /* the last that got a warning; under the object lock */
} GstUpmixBasePrivate;

#define gst_upmix_base_parent_class parent_class
/* clang-format off */
G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstUpmixBase, gst_upmix_base,
    GST_TYPE_AUDIO_FILTER,
    G_ADD_PRIVATE (GstUpmixBase)
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_upmix_presets_init));
/* clang-format on */

#define PRIVATE(self) \
  ((GstUpmixBasePrivate *) gst_upmix_base_get_instance_private ( \
      GST_UPMIX_BASE (self)))

/**
 * gst_upmix_base_get_settings:
 * @self: an element
 *
 * This may be called from any thread.
 *
 * Returns: the values of all properties, and the last negotiated rate.
 */
UpmixConfig
gst_upmix_base_get_settings (GstUpmixBase *self)
{
  return gst_upmix_settings_get (&PRIVATE (self)->settings);
}

/**
 * gst_upmix_base_get_output_info:
 * @self: an element
 *
 * This may be called only from the streaming thread.
 *
 * Returns: (transfer none): the format of the output that is being produced.
 */
const GstAudioInfo *
gst_upmix_base_get_output_info (GstUpmixBase *self)
{
  return gst_upmix_processor_get_output_info (PRIVATE (self)->processor);
}

/* Any thread may call this, so it leaves the core to the streaming thread. */
static void
commit_settings (GstElement *element)
{
  if (gst_upmix_settings_commit (&PRIVATE (element)->settings))
    gst_element_post_message (
        element, gst_message_new_latency (GST_OBJECT (element)));
}

/**
 * gst_upmix_base_set_property: (skip)
 *
 * Sets a property from a row of the table. An element that has others too
 * overrides GObject's method, and calls this for the rows.
 */
void
gst_upmix_base_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  gst_upmix_preset_forget_property (GST_ELEMENT (object), pspec);
  if (!gst_upmix_settings_set (&PRIVATE (object)->settings,
          gst_upmix_property_get_setting (pspec),
          gst_upmix_property_value_to_number (value)))
    return;
  if (gst_upmix_property_get_row (pspec)->changes_sink_caps)
    gst_base_transform_reconfigure_sink (GST_BASE_TRANSFORM (object));
  if (gst_upmix_property_get_row (pspec)->changes_caps)
    gst_base_transform_reconfigure_src (GST_BASE_TRANSFORM (object));
  commit_settings (GST_ELEMENT (object));
}

/**
 * gst_upmix_base_get_property: (skip)
 *
 * The counterpart of gst_upmix_base_set_property().
 */
void
gst_upmix_base_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (object));

  gst_upmix_property_value_from_number (value,
      upmix_setting_get (gst_upmix_property_get_setting (pspec), &settings));
}

/**
 * gst_upmix_base_class_install_properties:
 * @klass: the class of an element
 * @table: (array length=count): its properties, in static memory
 * @count: the number of rows in @table
 *
 * Installs a property for each row. The base class stores their values, and
 * hands them to the core. Their IDs are 1 to @count.
 */
void
gst_upmix_base_class_install_properties (
    GstUpmixBaseClass *klass, const GstUpmixProperty *table, gsize count)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  /* GObject does not let a class inherit these two. */
  object_class->set_property = gst_upmix_base_set_property;
  object_class->get_property = gst_upmix_base_get_property;
  for (gsize i = 0; i < count; i++)
    g_object_class_install_property (
        object_class, i + 1, gst_upmix_property_new_pspec (&table[i]));
}

/* The handler of an event cannot return a flow, so it posts a fatal one. */
static void
check_flow (GstBaseTransform *trans, GstFlowReturn flow)
{
  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (trans, flow);
}

static gboolean
gst_upmix_base_set_caps (
    GstBaseTransform *trans, GstCaps *incaps, GstCaps *outcaps)
{
  GstUpmixBasePrivate *priv = PRIVATE (trans);
  GstAudioInfo in, out;

  if (!gst_audio_info_from_caps (&in, incaps)
      || !gst_audio_info_from_caps (&out, outcaps)
      || !GST_BASE_TRANSFORM_CLASS (parent_class)
              ->set_caps (trans, incaps, outcaps))
    return FALSE;

  check_flow (
      trans, gst_upmix_processor_set_formats (priv->processor, &in, &out));
  gst_upmix_settings_set_rate (&priv->settings, in.rate);
  commit_settings (GST_ELEMENT (trans));
  return gst_upmix_processor_reconfigure (priv->processor)
      != GST_FLOW_NOT_NEGOTIATED;
}

static GstFlowReturn
gst_upmix_base_submit_input_buffer (
    GstBaseTransform *trans, gboolean is_discont, GstBuffer *input)
{
  /* After a failed push, the parent class stops asking for the remaining
   * output. That must not come out in front of this buffer's. */
  gst_upmix_processor_drop_buffers (PRIVATE (trans)->processor);
  if (gst_upmix_complain_of_no_format (trans)) {
    gst_buffer_unref (input);
    return GST_FLOW_NOT_NEGOTIATED;
  }
  return GST_BASE_TRANSFORM_CLASS (parent_class)
      ->submit_input_buffer (trans, is_discont, input);
}

/* The parent class calls this again and again, until it gives no buffer. */
static GstFlowReturn
gst_upmix_base_generate_output (GstBaseTransform *trans, GstBuffer **output)
{
  GstUpmixProcessor *processor = PRIVATE (trans)->processor;
  g_autoptr (GstBuffer) input = g_steal_pointer (&trans->queued_buf);
  GstFlowReturn flow =
      input ? gst_upmix_processor_process (processor, input) : GST_FLOW_OK;

  *output = gst_upmix_processor_next_output (processor);
  return flow;
}

static gboolean
gst_upmix_base_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstBaseTransformClass *parent = GST_BASE_TRANSFORM_CLASS (parent_class);
  GstUpmixProcessor *processor = PRIVATE (trans)->processor;
  const GstSegment *segment;
  gboolean result;

  if (!GST_EVENT_IS_SERIALIZED (event))
    return parent->sink_event (trans, event);
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP) {
    /* The flush stores sticky events on the source pad, which takes them only
     * after it has seen this event. */
    result = parent->sink_event (trans, event);
    gst_upmix_processor_flush (processor);
    return result;
  }

  gst_upmix_processor_drop_buffers (processor);
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      /* set_caps() drains, but only if the format really changes. */
      break;
    case GST_EVENT_EOS:
    case GST_EVENT_GAP:
      check_flow (trans, gst_upmix_processor_drain (processor, UPMIX_EDGE_END));
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_STREAM_GROUP_DONE:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_SEGMENT:
      /* The sound may go on after these, as in gapless playback. */
      check_flow (
          trans, gst_upmix_processor_drain (processor, UPMIX_EDGE_SEAM));
      break;
    default:
      if (gst_upmix_processor_hold_event (processor, event))
        return TRUE;
  }
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT) {
    gst_event_parse_segment (event, &segment);
    gst_upmix_processor_start_segment (processor, segment);
  }
  return parent->sink_event (trans, event);
}

static gboolean
query_latency (GstBaseTransform *trans, GstQuery *query)
{
  GstClockTime latency, min, max;
  gboolean live;

  if (!gst_pad_peer_query (trans->sinkpad, query))
    return FALSE;
  latency = gst_upmix_settings_get_latency (&PRIVATE (trans)->settings);
  gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, live, min + latency,
      GST_CLOCK_TIME_IS_VALID (max) ? max + latency : max);
  return TRUE;
}

static gboolean
gst_upmix_base_query (
    GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    return query_latency (trans, query);
  if (!GST_BASE_TRANSFORM_CLASS (parent_class)->query (trans, direction, query))
    return FALSE;
  if (direction == GST_PAD_SINK)
    gst_upmix_complain_of_rate (
        GST_ELEMENT (trans), query, &PRIVATE (trans)->refused_rate);
  return TRUE;
}

/* Input buffers reach downstream only in passthrough, so only then do its
 * allocators and pools matter to upstream. */
static gboolean
gst_upmix_base_propose_allocation (
    GstBaseTransform *trans, GstQuery *decide_query, GstQuery *query)
{
  return gst_upmix_processor_has_core (PRIVATE (trans)->processor)
      || GST_BASE_TRANSFORM_CLASS (parent_class)
             ->propose_allocation (trans, decide_query, query);
}

static gboolean
gst_upmix_base_stop (GstBaseTransform *trans)
{
  gst_upmix_processor_stop (PRIVATE (trans)->processor);
  return TRUE;
}

static gboolean
on_configure (GstBaseTransform *trans, const GstAudioInfo *in,
    const GstAudioInfo *out, UpmixConfig *config)
{
  GstUpmixBaseClass *klass = GST_UPMIX_BASE_GET_CLASS (trans);

  return !klass->configure
      || klass->configure (GST_UPMIX_BASE (trans), in, out, config);
}

static gboolean
on_created (GstBaseTransform *trans, Upmix *core, const UpmixConfig *config)
{
  GstUpmixBaseClass *klass = GST_UPMIX_BASE_GET_CLASS (trans);

  return !klass->prepare
      || klass->prepare (GST_UPMIX_BASE (trans), core, config);
}

static void
on_refused (
    GstBaseTransform *trans, const UpmixConfig *config, UpmixStatus status)
{
  gst_upmix_complain_of_status (GST_ELEMENT (trans), config, status,
      _ (GST_UPMIX_BASE_GET_CLASS (trans)->accepted_input));
}

static void
on_report (GstBaseTransform *trans, Upmix *core, const UpmixConfig *config,
    GstClockTime end)
{
  GstUpmixBaseClass *klass = GST_UPMIX_BASE_GET_CLASS (trans);

  if (klass->report)
    klass->report (GST_UPMIX_BASE (trans), core, config, end);
}

/* The subclass, and so the kind of core, is not yet known in init(). */
static void
gst_upmix_base_constructed (GObject *object)
{
  G_OBJECT_CLASS (parent_class)->constructed (object);
  gst_upmix_settings_init (
      &PRIVATE (object)->settings, GST_UPMIX_BASE_GET_CLASS (object)->kind);
}

static void
gst_upmix_base_finalize (GObject *object)
{
  gst_upmix_processor_free (PRIVATE (object)->processor);
  gst_upmix_settings_clear (&PRIVATE (object)->settings);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_upmix_base_class_init (GstUpmixBaseClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      gst_upmix_debug, "upmixbase", 0, "base class of the upmix elements");

  object_class->constructed = gst_upmix_base_constructed;
  object_class->finalize = gst_upmix_base_finalize;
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
  static const GstUpmixProcessorCallbacks callbacks = {
    .configure = on_configure,
    .created = on_created,
    .refused = on_refused,
    .report = on_report,
  };
  GstUpmixBasePrivate *priv = PRIVATE (self);

  /* Otherwise the parent class clears the GAP flag of what passes through. */
  gst_base_transform_set_gap_aware (GST_BASE_TRANSFORM (self), TRUE);
  priv->processor = gst_upmix_processor_new (
      GST_BASE_TRANSFORM (self), &priv->settings, &callbacks);
}
