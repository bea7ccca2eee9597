/* The pipeline: sound is decoded, upmixed and encoded, and all else is copied.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "pipeline.h"

#include "base/gstupmixbase.h"
#include "base/gstupmixcaps.h"
#include "base/gstupmixsamples.h"
#include "subtitles.h"

/* A muxer may wait for one stream while the demuxer is blocked on the full
 * queue of another. To avoid that deadlock, only the sound has a queue that
 * fills, and the other streams get one that is far larger. */
#define BLOCKING_QUEUE \
  "queue max-size-buffers=0 max-size-bytes=32000000 max-size-time=30000000000"
#define LARGE_QUEUE \
  "queue max-size-buffers=0 max-size-bytes=1000000000 max-size-time=0"

/* Encoders need one segment without gaps, and some need another rate. The
 * resampler comes before the upmix, so that the guard sees the peaks that it
 * adds. */
/* clang-format off */
#define FRONT_END \
  "audioconvert ! audioresample quality=10 ! " \
  "capsfilter name=rate caps=audio/x-raw,format=" GST_AUDIO_NE (F32) " ! " \
  "identity single-segment=true ! audiorate skip-to-first=true"
/* clang-format on */

static GstElement *
add_line (Conversion *c, const gchar *line, GError **error)
{
  GstElement *element;

  if (*error)
    return NULL;
  element = strchr (line, '!')
      ? gst_parse_bin_from_description_full (
          line, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error)
      : gst_parse_launch_full (line, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  if (element)
    gst_bin_add (GST_BIN (c->pipeline), element);
  return element;
}

/* Links a pad through a list of elements that ends with NULL, and starts them.
 * If `pads` names a muxer's pad template, the last is linked to the writer. */
static void
link_branch (Conversion *c, GstPad *pad, GstElement **elements,
    const gchar *pads, GError **error)
{
  gboolean linked = !*error && elements[0]
      && gst_pad_link (pad, elements[0]->sinkpads->data) == GST_PAD_LINK_OK;
  gint count = 1;

  for (; linked && elements[count]; count++)
    linked = gst_element_link (elements[count - 1], elements[count]);
  if (linked && pads)
    linked = gst_element_link_pads (elements[count - 1], "src", c->writer,
        c->format->muxer ? pads : "sink");
  while (linked && count-- > 0)
    gst_element_sync_state_with_parent (elements[count]);
  if (!linked)
    common_fail (error, _ ("one of its streams does not fit the format"));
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

/* An input may change its rate midway, but the output file cannot. So the caps
 * filter is fixed to the rate of the first buffer. */
static GstPadProbeReturn
keep_rate (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);
  g_autoptr (GstCaps) kept = gst_upmix_caps_any_channels (current);

  g_object_set (GST_PAD_PARENT (pad), "caps", kept, NULL);
  return GST_PAD_PROBE_REMOVE;
}

/* This also sets the element's layout, so that the encoder has no say in it. */
static Track
plan_track (
    GstPad *pad, const GstAudioInfo *info, GstElement *upmix, gint bitrate)
{
  UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (upmix));
  GstUpmixChannels out = gst_upmix_caps_output_of (&settings);
  gint64 duration = -1;
  gdouble bytes;

  if (settings.layout == UPMIX_LAYOUT_AUTO)
    g_object_set (upmix, "layout", UPMIX_LAYOUT_5_1, NULL);
  if (info->channels > 2)
    out =
        (GstUpmixChannels){ info->channels, gst_upmix_samples_speakers (info) };
  gst_pad_query_duration (pad, GST_FORMAT_TIME, &duration);
  /* A WAV file has three bytes a sample. An unknown duration is negative. */
  bytes = 3.0 * out.count * MAX (info->rate, UPMIX_MIN_RATE) * duration
      / GST_SECOND;
  return (
      Track){ out.count, out.speakers, bitrate, bytes < 0 || bytes > 3.5e9 };
}

static void
convert_sound (
    Conversion *c, GstPad *pad, const GstAudioInfo *info, GError **error)
{
  GstElement *upmix = common_new_upmix (c->preset, c->settings, error);
  GstElement *front_end = add_line (c, FRONT_END, error);
  g_autoptr (GstElement) filter = NULL;
  g_autofree gchar *encoder = NULL;
  Track track;

  if (!front_end)
    return;
  filter = gst_bin_get_by_name (GST_BIN (front_end), "rate");
  gst_pad_add_probe (
      filter->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, keep_rate, NULL, NULL);
  gst_bin_add (GST_BIN (c->pipeline), upmix);
  track = plan_track (pad, info, upmix, c->bitrate);
  encoder = format_encoder (c->format, &track, error);
  if (!c->front_end) {
    c->front_end = front_end;
    c->track = track;
    gst_pad_add_probe (upmix->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER,
        note_position, c, NULL);
    g_atomic_pointer_set (&c->upmix, upmix);
  }
  link_branch (c, pad,
      (GstElement *[]){ front_end, upmix, add_line (c, encoder, error),
          add_line (c, BLOCKING_QUEUE, error), NULL },
      "audio_%u", error);
}

static gboolean
is_picture (const gchar *type)
{
  return g_str_has_prefix (type, "video/") || g_str_has_prefix (type, "image/");
}

/* Containers pack video differently, and a parser makes up for that. */
static const gchar *
parser_for (GstCaps *caps)
{
  GList *parsers = gst_element_factory_list_get_elements (
      GST_ELEMENT_FACTORY_TYPE_PARSER, GST_RANK_MARGINAL);
  GList *fitting =
      gst_element_factory_list_filter (parsers, caps, GST_PAD_SINK, FALSE);
  const gchar *name = fitting ? GST_OBJECT_NAME (fitting->data) : "identity";

  gst_plugin_feature_list_free (fitting);
  gst_plugin_feature_list_free (parsers);
  return name;
}

/* Returns FALSE if the container has no place for the stream. */
static gboolean
copy_stream (Conversion *c, GstPad *pad, GstCaps *caps, GError **error)
{
  g_autoptr (GstCaps) loose = gst_caps_copy_nth (caps, 0);
  GstStructure *s = gst_caps_get_structure (loose, 0);
  gboolean picture = is_picture (gst_structure_get_name (s));
  gboolean markup =
      g_strcmp0 (gst_structure_get_string (s, "format"), "pango-markup") == 0;
  const gchar *pads = picture ? "video_%u" : "subtitle_%u";
  GstPadTemplate *place = gst_element_get_pad_template (c->writer, pads);
  const gchar *adapter = markup ? SUBTITLES_ELEMENT
      : picture                 ? parser_for (caps)
                                : "identity";

  gst_structure_remove_fields (s, "stream-format", "alignment", "parsed",
      markup ? "format" : NULL, NULL);
  if (!place || !gst_caps_can_intersect (loose, GST_PAD_TEMPLATE_CAPS (place)))
    return FALSE;
  if (markup)
    subtitles_adapt (pad, g_strcmp0 (c->format->muxer, "matroskamux") == 0);
  link_branch (c, pad,
      (GstElement *[]){ add_line (c, adapter, error),
          add_line (c, LARGE_QUEUE, error), NULL },
      pads, error);
  return TRUE;
}

static void
leave_out (GstElement *decoder, GstPad *pad, GstCaps *caps, Conversion *c)
{
  if (gst_caps_get_size (caps) > 0)
    g_string_append_printf (c->left_out, " %s",
        gst_structure_get_name (gst_caps_get_structure (caps, 0)));
}

static void
post_error (Conversion *c, GError *error)
{
  if (error)
    gst_element_post_message (c->pipeline,
        gst_message_new_error (GST_OBJECT (c->pipeline), error, NULL));
}

static void
on_stream (GstElement *decoder, GstPad *pad, Conversion *c)
{
  g_autoptr (GstCaps) caps = gst_pad_has_current_caps (pad)
      ? gst_pad_get_current_caps (pad)
      : gst_pad_query_caps (pad, NULL);
  g_autoptr (GError) error = NULL;
  GstAudioInfo info;
  gboolean sound = gst_caps_is_fixed (caps)
      && gst_structure_has_name (
          gst_caps_get_structure (caps, 0), "audio/x-raw")
      && gst_audio_info_from_caps (&info, caps);

  if (c->complete) {
    /* A late stream, as in a chained Ogg file, continues the sound so far. */
    if (!sound
        || gst_pad_link (pad, c->front_end->sinkpads->data) != GST_PAD_LINK_OK)
      common_fail (&error, _ ("its streams change midway"));
  } else if (sound && (c->format->muxer || !c->front_end)) {
    convert_sound (c, pad, &info, &error);
  } else if (gst_caps_get_size (caps) == 0
      || !copy_stream (c, pad, caps, &error)) {
    leave_out (decoder, pad, caps, c);
    link_branch (c, pad,
        (GstElement *[]){ add_line (c, "fakesink async=false", &error), NULL },
        NULL, &error);
  }
  post_error (c, error);
}

static void
on_all_streams (GstElement *decoder, Conversion *c)
{
  g_autoptr (GError) error = NULL;

  if (!c->front_end)
    common_fail (&error, _ ("it has no sound"));
  else if (c->left_out->len > 0 && !c->complete)
    common_print_line (
        _ ("leaving out what %s has no place for, or GStreamer cannot read:%s"),
        c->format->suffix, c->left_out->str);
  c->complete = c->front_end != NULL;
  post_error (c, error);
}

/* Pictures and subtitles are copied as the demuxer gives them. Only ASS and SSA
 * subtitles have to be decoded for MP4, which cannot hold them. */
static gboolean
should_decode (GstElement *decoder, GstPad *pad, GstCaps *caps, Conversion *c)
{
  g_autoptr (GstPad) target = GST_IS_GHOST_PAD (pad)
      ? gst_ghost_pad_get_target (GST_GHOST_PAD (pad))
      : gst_object_ref (pad);
  GstElement *source = target ? GST_PAD_PARENT (target) : NULL;
  const gchar *type = gst_caps_get_size (caps)
      ? gst_structure_get_name (gst_caps_get_structure (caps, 0))
      : "";

  if (!source
      || !strstr (gst_element_get_metadata (source, GST_ELEMENT_METADATA_KLASS),
          "Demux"))
    return TRUE;
  if (g_str_equal (type, "application/x-ass")
      || g_str_equal (type, "application/x-ssa"))
    return g_strcmp0 (c->format->muxer, "mp4mux") == 0;
  return !is_picture (type) && !g_str_has_prefix (type, "sub");
}

gboolean
pipeline_build (Conversion *c, const gchar *output, GError **error)
{
  GstElement *source, *decoder, *sink;

  c->pipeline = gst_pipeline_new (NULL);
  c->left_out = g_string_new (NULL);
  source = add_line (c, "filesrc", error);
  decoder = add_line (c, "decodebin", error);
  sink = add_line (c, "filesink name=file", error);
  c->writer = c->format->muxer ? add_line (c, c->format->muxer, error) : sink;
  if (*error)
    return FALSE;
  g_object_set (source, "location", c->input, NULL);
  g_object_set (sink, "location", output, NULL);
  gst_element_link (source, decoder);
  if (c->format->muxer)
    gst_element_link (c->writer, sink);
  g_signal_connect (
      decoder, "autoplug-continue", G_CALLBACK (should_decode), c);
  g_signal_connect (decoder, "unknown-type", G_CALLBACK (leave_out), c);
  g_signal_connect (decoder, "pad-added", G_CALLBACK (on_stream), c);
  g_signal_connect (decoder, "no-more-pads", G_CALLBACK (on_all_streams), c);
  return TRUE;
}

void
pipeline_clear (Conversion *c)
{
  gst_clear_object (&c->pipeline);
  if (c->left_out)
    g_string_free (c->left_out, TRUE);
}
