/* SPDX-License-Identifier: GPL-2.0-or-later */

/**
 * SECTION:element-audiointelligibility
 * @title: audiointelligibility
 * @see_also: audioupmix, level
 *
 * Tells how easily spoken or sung words can be made out. The sound passes
 * untouched and without delay. Surround is rated by its stereo fold-down.
 *
 * The features are those of Ibrahim, Grunberg, Agres, Gupta and Wang,
 * "Intelligibility of Sung Lyrics: A Pilot Study". The score was fitted to the
 * words that a speech recognizer gets right, and has not been checked against
 * listeners.
 *
 * It posts an element message named `audiointelligibility` after each
 * #GstAudioIntelligibility:interval, and one for the whole stream at its end:
 *
 * * #GstClockTime `timestamp`, `stream-time`, `running-time` and `duration`:
 *   the start and the length of the sound that was rated.
 * * #gboolean `whole-stream`: whether this is the message at the end.
 * * #gchararray `class`: "low", "moderate", "high" or "no-voice".
 * * #gdouble `voice-share`: the share of the time with a voice, from 0 to 1.
 *
 * Unless the class is "no-voice", it also has these:
 *
 * * #gdouble `score`: the share of the words that can be expected to be
 *   understood, from 0 to 1. The classes are divided at 0.33 and 0.66.
 * * #gdouble `voice-to-accompaniment`: the ratio of their energies in dB, while
 *   there is a voice.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 -m filesrc location=song.flac ! decodebin ! audioconvert ! \
 *     audiointelligibility ! fakesink
 * ]| This prints the rating of every 10 s of a song, and of the whole.
 *
 * Since: 0.2
 */

#include "gstupmixelements.h"

#include "base/gstupmixcaps.h"
#include "base/gstupmixcomplaints.h"
#include "intelligibility/gstupmixrater.h"

#define DEFAULT_POST_MESSAGES TRUE
#define DEFAULT_INTERVAL (10 * GST_SECOND)
#define LONGEST_INTERVAL (3600 * GST_SECOND)

enum {
  PROP_0,
  PROP_POST_MESSAGES,
  PROP_INTERVAL,
};

struct _GstAudioIntelligibility {
  GstAudioFilter parent;

  GstUpmixRater *rater; /* from start() to stop() */

  /* Under the object lock. */
  gboolean post_messages;
  GstClockTime interval;
  gint refused_rate;
};

#define gst_audio_intelligibility_parent_class parent_class
G_DEFINE_TYPE (
    GstAudioIntelligibility, gst_audio_intelligibility, GST_TYPE_AUDIO_FILTER);
GST_ELEMENT_REGISTER_DEFINE (audiointelligibility, "audiointelligibility",
    GST_RANK_NONE, GST_TYPE_AUDIO_INTELLIGIBILITY);

static void
gst_audio_intelligibility_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstAudioIntelligibility *self = GST_AUDIO_INTELLIGIBILITY (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_POST_MESSAGES:
      self->post_messages = g_value_get_boolean (value);
      break;
    case PROP_INTERVAL:
      self->interval = g_value_get_uint64 (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_audio_intelligibility_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstAudioIntelligibility *self = GST_AUDIO_INTELLIGIBILITY (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_POST_MESSAGES:
      g_value_set_boolean (value, self->post_messages);
      break;
    case PROP_INTERVAL:
      g_value_set_uint64 (value, self->interval);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

/* Returns the rater, with the properties as they are now. */
static GstUpmixRater *
get_rater (gpointer element)
{
  GstAudioIntelligibility *self = GST_AUDIO_INTELLIGIBILITY (element);
  gboolean post_messages;
  GstClockTime interval;

  GST_OBJECT_LOCK (self);
  post_messages = self->post_messages;
  interval = self->interval;
  GST_OBJECT_UNLOCK (self);
  gst_upmix_rater_configure (self->rater, post_messages, interval);
  return self->rater;
}

static gboolean
gst_audio_intelligibility_start (GstBaseTransform *trans)
{
  GST_AUDIO_INTELLIGIBILITY (trans)->rater = gst_upmix_rater_new (trans);
  return TRUE;
}

static gboolean
gst_audio_intelligibility_stop (GstBaseTransform *trans)
{
  g_clear_pointer (
      &GST_AUDIO_INTELLIGIBILITY (trans)->rater, gst_upmix_rater_free);
  return TRUE;
}

static gboolean
gst_audio_intelligibility_setup (
    GstAudioFilter *filter, const GstAudioInfo *info)
{
  return gst_upmix_rater_set_format (get_rater (filter), info);
}

static GstFlowReturn
gst_audio_intelligibility_submit_input_buffer (
    GstBaseTransform *trans, gboolean is_discont, GstBuffer *input)
{
  if (gst_upmix_complain_of_no_format (trans)) {
    gst_buffer_unref (input);
    return GST_FLOW_NOT_NEGOTIATED;
  }
  return GST_BASE_TRANSFORM_CLASS (parent_class)
      ->submit_input_buffer (trans, is_discont, input);
}

static GstFlowReturn
gst_audio_intelligibility_transform_ip (
    GstBaseTransform *trans, GstBuffer *buffer)
{
  return gst_upmix_rater_add_buffer (get_rater (trans), buffer)
      ? GST_FLOW_OK
      : GST_FLOW_ERROR;
}

/* Relinking a pad sends its sticky events again. A track that is played once
 * more has the same ID, but is in a new group. */
static gboolean
is_another_stream (GstBaseTransform *trans, GstEvent *start)
{
  g_autoptr (GstEvent) before =
      gst_pad_get_sticky_event (trans->sinkpad, GST_EVENT_STREAM_START, 0);
  guint groups[2] = { GST_GROUP_ID_INVALID, GST_GROUP_ID_INVALID };
  const gchar *ids[2];

  if (!before)
    return TRUE;
  gst_event_parse_stream_start (before, &ids[0]);
  gst_event_parse_stream_start (start, &ids[1]);
  gst_event_parse_group_id (before, &groups[0]);
  gst_event_parse_group_id (start, &groups[1]);
  return g_strcmp0 (ids[0], ids[1]) != 0 || groups[0] != groups[1];
}

static gboolean
gst_audio_intelligibility_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  const GstSegment *segment;
  GstClockTime time, duration;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_STREAM_START:
      if (gst_upmix_rater_has_begun (get_rater (trans))
          && is_another_stream (trans, event))
        gst_upmix_rater_end_stream (get_rater (trans));
      break;
    case GST_EVENT_EOS:
      gst_upmix_rater_end_stream (get_rater (trans));
      break;
    case GST_EVENT_FLUSH_STOP:
      gst_upmix_rater_flush (get_rater (trans));
      break;
    case GST_EVENT_SEGMENT:
      gst_event_parse_segment (event, &segment);
      if (!gst_segment_is_equal (segment, &trans->segment))
        gst_upmix_rater_end_segment (get_rater (trans));
      break;
    case GST_EVENT_SEGMENT_DONE:
      gst_upmix_rater_end_segment (get_rater (trans));
      break;
    case GST_EVENT_GAP:
      gst_event_parse_gap (event, &time, &duration);
      gst_upmix_rater_add_gap (get_rater (trans), time, duration);
      break;
    default:
      break;
  }
  return GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event);
}

static gboolean
gst_audio_intelligibility_query (
    GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  if (!GST_BASE_TRANSFORM_CLASS (parent_class)->query (trans, direction, query))
    return FALSE;
  if (direction == GST_PAD_SINK)
    gst_upmix_complain_of_rate (GST_ELEMENT (trans), query,
        &GST_AUDIO_INTELLIGIBILITY (trans)->refused_rate);
  return TRUE;
}

static void
gst_audio_intelligibility_class_init (GstAudioIntelligibilityClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  object_class->set_property = gst_audio_intelligibility_set_property;
  object_class->get_property = gst_audio_intelligibility_get_property;

  /**
   * GstAudioIntelligibility:post-messages:
   *
   * Whether to post any messages. The analysis goes on without them, so the
   * message for the whole stream covers all of it.
   */
  g_object_class_install_property (object_class, PROP_POST_MESSAGES,
      g_param_spec_boolean ("post-messages", "Post messages",
          "Post messages with the score, its class and what it rests on",
          DEFAULT_POST_MESSAGES, flags));

  /**
   * GstAudioIntelligibility:interval:
   *
   * The time between the messages in nanoseconds. Each ends within about 22 ms
   * of a multiple of it. A score needs some words, so it is steady only from a
   * few seconds up. With 0, only the whole stream gets a message.
   */
  g_object_class_install_property (object_class, PROP_INTERVAL,
      g_param_spec_uint64 ("interval", "Interval",
          "Time between those messages in ns (0 = only one for the whole "
          "stream)",
          0, LONGEST_INTERVAL, DEFAULT_INTERVAL, flags));

  gst_upmix_caps_add_templates (element_class);
  gst_element_class_set_static_metadata (element_class, "Intelligibility meter",
      "Filter/Analyzer/Audio",
      "Tells how easily spoken or sung words can be made out",
      GST_UPMIX_AUTHORS);

  trans_class->start = GST_DEBUG_FUNCPTR (gst_audio_intelligibility_start);
  trans_class->stop = GST_DEBUG_FUNCPTR (gst_audio_intelligibility_stop);
  trans_class->submit_input_buffer =
      GST_DEBUG_FUNCPTR (gst_audio_intelligibility_submit_input_buffer);
  trans_class->transform_ip =
      GST_DEBUG_FUNCPTR (gst_audio_intelligibility_transform_ip);
  trans_class->sink_event =
      GST_DEBUG_FUNCPTR (gst_audio_intelligibility_sink_event);
  trans_class->query = GST_DEBUG_FUNCPTR (gst_audio_intelligibility_query);
  trans_class->passthrough_on_same_caps = TRUE;
  GST_AUDIO_FILTER_CLASS (klass)->setup =
      GST_DEBUG_FUNCPTR (gst_audio_intelligibility_setup);
}

static void
gst_audio_intelligibility_init (GstAudioIntelligibility *self)
{
  self->post_messages = DEFAULT_POST_MESSAGES;
  self->interval = DEFAULT_INTERVAL;
  /* Otherwise the parent class clears the GAP flag of what passes through. */
  gst_base_transform_set_gap_aware (GST_BASE_TRANSFORM (self), TRUE);
}
