/* The pipeline: sound is decoded, upmixed and encoded, and all else is copied.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "pipeline.h"

#include "gstupmixcaps.h"
#include "subtitles.h"

/* Only the sound holds the demuxer back, so that a muxer which waits for one
 * stream cannot be starved by another's full queue. */
#define SOUND_QUEUE \
  "queue max-size-buffers=0 max-size-bytes=32000000 max-size-time=30000000000"
#define OPEN_QUEUE \
  "queue max-size-buffers=0 max-size-bytes=1000000000 max-size-time=0"

/* Resampling, if the encoder needs it, comes before the guard. */
#define ENTRY \
  "audioconvert ! audioresample quality=10 ! capsfilter " \
  "caps=audio/x-raw,format=" GST_AUDIO_NE (F32)

typedef struct {
  Conversion *conversion;
  GstElement *exit; /* which leads to the outlet */
  gboolean first;
} Branch;

static GstElement *
add (Conversion *c, const gchar *line, GError **error)
{
  GstElement *element = *error ? NULL
      : strchr (line, '!')
      ? gst_parse_bin_from_description_full (
          line, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error)
      : gst_parse_launch_full (line, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  if (element)
    gst_bin_add (GST_BIN (c->pipeline), element);
  return element;
}

/* Links a pad through the elements up to NULL, and starts them. */
static void
attach (GstPad *pad, GstElement **elements, GError **error)
{
  g_autoptr (GstPad) sink =
      *error ? NULL : gst_element_get_static_pad (elements[0], "sink");
  gboolean linked = sink && gst_pad_link (pad, sink) == GST_PAD_LINK_OK;
  gint count = 1;

  for (; linked && elements[count]; count++)
    linked = gst_element_link (elements[count - 1], elements[count]);
  while (linked && count-- > 0)
    gst_element_sync_state_with_parent (elements[count]);
  if (!linked)
    common_fail (error, _ ("the encoder does not take this sound"));
}

static void
post (Conversion *c, GError *error)
{
  if (error)
    gst_element_post_message (c->pipeline,
        gst_message_new_error (GST_OBJECT (c->pipeline), error, NULL));
}

static gboolean
link_to_outlet (Conversion *c, GstElement *element, const gchar *template)
{
  return gst_element_link_pads (
      element, "src", c->outlet, c->format->muxer ? template : "sink");
}

static GstPadProbeReturn
note_position (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Conversion *c = data;

  GST_OBJECT_LOCK (c->pipeline);
  if (GST_BUFFER_DURATION_IS_VALID (info->data))
    c->position += GST_BUFFER_DURATION (info->data);
  GST_OBJECT_UNLOCK (c->pipeline);
  return GST_PAD_PROBE_OK;
}

/* Fixes the element's layout too, so that the encoder has no say in it. */
static Track
plan_track (
    GstPad *pad, const GstAudioInfo *info, GstElement *upmix, gint bitrate)
{
  UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (upmix));
  GstUpmixChannels out = gst_upmix_caps_output_of (&settings);
  gint64 duration = -1;

  if (settings.layout == UPMIX_LAYOUT_AUTO)
    g_object_set (upmix, "layout", UPMIX_LAYOUT_5_1, NULL);
  if (info->channels > 2)
    out =
        (GstUpmixChannels){ info->channels, gst_upmix_samples_speakers (info) };
  gst_pad_query_duration (pad, GST_FORMAT_TIME, &duration);
  return (Track){ out.count, out.speakers, bitrate,
    duration < 0
        || 3.0 * out.count * MAX (info->rate, UPMIX_MIN_RATE) * duration
                / GST_SECOND
            > 3.5e9 };
}

static void
on_decoded (GstElement *decoder, GstPad *pad, Branch *branch)
{
  Conversion *c = branch->conversion;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *encoder = NULL;

  GstElement *upmix;
  GstAudioInfo info;
  Track track;

  if (!caps || !gst_audio_info_from_caps (&info, caps))
    return;
  upmix = common_new_upmix (c->preset, c->settings, &error);
  gst_bin_add (GST_BIN (c->pipeline), upmix);
  track = plan_track (pad, &info, upmix, c->bitrate);
  encoder = format_encoder (c->format, &track, &error);
  if (branch->first) {
    c->track = track;
    gst_pad_add_probe (GST_BASE_TRANSFORM_SRC_PAD (upmix),
        GST_PAD_PROBE_TYPE_BUFFER, note_position, c, NULL);
    g_atomic_pointer_set (&c->upmix, upmix);
  }
  attach (pad,
      (GstElement *[]){ add (c, ENTRY, &error), upmix, add (c, encoder, &error),
          branch->exit, NULL },
      &error);
  post (c, error);
}

static void
convert_sound (Conversion *c, GstPad *pad, GError **error)
{
  GstElement *decoder = add (c, "decodebin", error);
  Branch *branch = g_new (Branch, 1);

  *branch = (Branch){ c, add (c, "queue", error), c->audio_streams++ == 0 };
  g_object_set_data_full (G_OBJECT (pad), "branch", branch, g_free);
  if (*error)
    return;
  /* The muxer must know all its streams before it gets data from one. */
  link_to_outlet (c, branch->exit, "audio_%u");
  g_signal_connect (decoder, "pad-added", G_CALLBACK (on_decoded), branch);
  attach (pad, (GstElement *[]){ add (c, SOUND_QUEUE, error), decoder, NULL },
      error);
}

static gboolean
is_matroska (const Conversion *c)
{
  return g_strcmp0 (c->format->muxer, "matroskamux") == 0;
}

/* Parsing would cost these subtitles their styles. */
static gboolean
should_parse (GstElement *parser, GstPad *pad, GstCaps *caps, Conversion *c)
{
  const GstStructure *s =
      gst_caps_get_size (caps) ? gst_caps_get_structure (caps, 0) : NULL;

  return !s || !is_matroska (c)
      || !(gst_structure_has_name (s, "application/x-ass")
          || gst_structure_has_name (s, "application/x-ssa"));
}

/* Returns FALSE if the container has no place for the stream. */
static gboolean
copy_stream (Conversion *c, GstPad *pad, const GstStructure *s, GError **error)
{
  gboolean markup =
      g_strcmp0 (gst_structure_get_string (s, "format"), "pango-markup") == 0;
  /* These are packed differently from one container to the next. */
  const gchar *parser = markup                     ? SUBTITLES_ELEMENT
      : gst_structure_has_name (s, "video/x-h264") ? "h264parse"
      : gst_structure_has_name (s, "video/x-h265") ? "h265parse"
                                                   : NULL;
  const gchar *name = gst_structure_get_name (s);
  const gchar *template =
      g_str_has_prefix (name, "video/") || g_str_has_prefix (name, "image/")
      ? "video_%u"
      : "subtitle_%u";
  GstPadTemplate *place = gst_element_get_pad_template (c->outlet, template);
  g_autoptr (GstCaps) caps = parser
      ? gst_caps_new_empty_simple (name)
      : gst_caps_new_full (gst_structure_copy (s), NULL);
  GstElement *queue;

  if (!place || !gst_caps_can_intersect (caps, GST_PAD_TEMPLATE_CAPS (place)))
    return FALSE;
  if (markup)
    subtitles_adapt (pad, is_matroska (c));
  queue = add (c, OPEN_QUEUE, error);
  if (queue)
    link_to_outlet (c, queue, template);
  attach (pad,
      (GstElement *[]){
          add (c, parser ? parser : "identity", error), queue, NULL },
      error);
  return TRUE;
}

static void
on_stream (GstElement *parser, GstPad *pad, Conversion *c)
{
  g_autoptr (GstStream) stream = gst_pad_get_stream (pad);
  g_autoptr (GstCaps) caps = stream ? gst_stream_get_caps (stream) : NULL;
  g_autoptr (GError) error = NULL;
  const GstStructure *s;
  gboolean sound;

  if (!caps)
    caps = gst_pad_query_caps (pad, NULL);
  if (gst_caps_get_size (caps) == 0)
    return;
  s = gst_caps_get_structure (caps, 0);
  sound = g_str_has_prefix (gst_structure_get_name (s), "audio/");
  if (sound && (c->format->muxer || c->audio_streams == 0)) {
    convert_sound (c, pad, &error);
  } else if (sound || !copy_stream (c, pad, s, &error)) {
    common_say (_ ("leaving out a stream (%s), for which %s has no place"),
        gst_structure_get_name (s), c->format->suffix);
    attach (pad,
        (GstElement *[]){ add (c, "fakesink async=false", &error), NULL },
        &error);
  }
  post (c, error);
}

static void
on_all_streams (GstElement *parser, Conversion *c)
{
  g_autoptr (GError) error = NULL;

  if (c->audio_streams == 0)
    common_fail (&error, _ ("it has no sound"));
  post (c, error);
}

gboolean
pipeline_build (Conversion *c, const gchar *output, GError **error)
{
  GstElement *source, *parser, *sink;

  c->pipeline = gst_pipeline_new (NULL);
  source = add (c, "filesrc", error);
  parser = add (c, "parsebin", error);
  sink = add (c, "filesink name=file", error);
  c->outlet = c->format->muxer ? add (c, c->format->muxer, error) : sink;
  if (*error)
    return FALSE;
  g_object_set (source, "location", c->input, NULL);
  g_object_set (sink, "location", output, NULL);
  gst_element_link (source, parser);
  if (c->format->muxer)
    gst_element_link (c->outlet, sink);
  g_signal_connect (parser, "autoplug-continue", G_CALLBACK (should_parse), c);
  g_signal_connect (parser, "pad-added", G_CALLBACK (on_stream), c);
  g_signal_connect (parser, "no-more-pads", G_CALLBACK (on_all_streams), c);
  return TRUE;
}
