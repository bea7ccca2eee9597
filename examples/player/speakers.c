/* Sets the layout to the speakers of a sound server's sink.
 *
 * pulsesink takes any channels, and does not tell which the sink has. So this
 * asks the server, which may be PulseAudio or PipeWire.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "speakers.h"

#include "base/gstupmixlayout.h"

#include <pulse/pulseaudio.h>

#define TIMEOUT (3 * G_TIME_SPAN_SECOND)

static const struct {
  pa_channel_position_t position;
  gint speaker;
} positions[] = {
  { PA_CHANNEL_POSITION_FRONT_LEFT, UPMIX_SPEAKER_FRONT_LEFT },
  { PA_CHANNEL_POSITION_FRONT_RIGHT, UPMIX_SPEAKER_FRONT_RIGHT },
  { PA_CHANNEL_POSITION_FRONT_CENTER, UPMIX_SPEAKER_CENTER },
  { PA_CHANNEL_POSITION_LFE, UPMIX_SPEAKER_LFE },
  { PA_CHANNEL_POSITION_REAR_LEFT, UPMIX_SPEAKER_REAR_LEFT },
  { PA_CHANNEL_POSITION_REAR_RIGHT, UPMIX_SPEAKER_REAR_RIGHT },
  { PA_CHANNEL_POSITION_SIDE_LEFT, UPMIX_SPEAKER_SIDE_LEFT },
  { PA_CHANNEL_POSITION_SIDE_RIGHT, UPMIX_SPEAKER_SIDE_RIGHT },
};

typedef struct {
  const gchar *device;
  UpmixLayout layout;
  gboolean done;
} SinkQuery;

static void
on_sink_info (
    pa_context *context, const pa_sink_info *info, int end, void *data)
{
  SinkQuery *query = data;
  gint speakers = 0;

  query->done = TRUE;
  if (!info)
    return;
  for (guint i = 0; i < G_N_ELEMENTS (positions); i++)
    if (pa_channel_map_has_position (&info->channel_map, positions[i].position))
      speakers |= positions[i].speaker;
  query->layout = gst_upmix_layout_for_sink (speakers);
}

static void
on_state (pa_context *context, void *data)
{
  SinkQuery *query = data;
  pa_context_state_t state = pa_context_get_state (context);
  pa_operation *operation = NULL;

  if (state == PA_CONTEXT_READY)
    operation = pa_context_get_sink_info_by_name (
        context, query->device, on_sink_info, query);
  if (operation)
    pa_operation_unref (operation);
  else if (state == PA_CONTEXT_READY || !PA_CONTEXT_IS_GOOD (state))
    query->done = TRUE;
}

/* NULL stands for the default server or device. Returns UPMIX_LAYOUT_AUTO if
 * the server does not answer in time. */
static UpmixLayout
query_layout (const gchar *server, const gchar *device)
{
  pa_mainloop *loop = pa_mainloop_new ();
  pa_context *context = pa_context_new (pa_mainloop_get_api (loop), PACKAGE);
  gint64 deadline = g_get_monotonic_time () + TIMEOUT, left;
  SinkQuery query = { device, UPMIX_LAYOUT_AUTO };

  pa_context_set_state_callback (context, on_state, &query);
  query.done |=
      pa_context_connect (context, server, PA_CONTEXT_NOAUTOSPAWN, NULL) < 0;
  while (!query.done && (left = deadline - g_get_monotonic_time ()) > 0
      && pa_mainloop_prepare (loop, (int) left) >= 0
      && pa_mainloop_poll (loop) >= 0)
    pa_mainloop_dispatch (loop);
  pa_context_disconnect (context);
  pa_context_unref (context);
  pa_mainloop_free (loop);
  return query.layout;
}

static void
set_layout (GstElement *sink, const gchar *device)
{
  GObject *upmix = g_object_get_data (G_OBJECT (sink), "upmix");
  g_autofree gchar *server = NULL;

  g_object_get (sink, "server", &server, NULL);
  g_object_set (upmix, "layout", query_layout (server, device), NULL);
}

static gboolean
follow_stream (gpointer sink)
{
  g_autofree gchar *device = NULL;

  g_object_get (sink, "current-device", &device, NULL);
  if (device)
    set_layout (sink, device);
  return G_SOURCE_REMOVE;
}

/* This is called from the streaming thread with the sink's locks held, so the
 * work is left to the main loop. */
static void
on_stream_changed (GstElement *sink, GParamSpec *pspec, gpointer data)
{
  g_idle_add_full (G_PRIORITY_DEFAULT, follow_stream, gst_object_ref (sink),
      gst_object_unref);
}

/* playbin sets up its sink before any sound flows, so the layout is right from
 * the first buffer. */
static void
on_element_setup (GstElement *playbin, GstElement *sink, gpointer upmix)
{
  GstElementFactory *factory = gst_element_get_factory (sink);
  g_autofree gchar *device = NULL;

  if (!factory || !g_str_equal (GST_OBJECT_NAME (factory), "pulsesink")
      || g_object_get_data (G_OBJECT (sink), "upmix"))
    return;
  g_object_set_data_full (
      G_OBJECT (sink), "upmix", gst_object_ref (upmix), gst_object_unref);
  g_object_get (sink, "device", &device, NULL);
  set_layout (sink, device ? device : g_getenv ("PULSE_SINK"));
  g_signal_connect (
      sink, "notify::current-device", G_CALLBACK (on_stream_changed), NULL);
}

void
speakers_follow_sink (GstElement *playbin, GstElement *upmix)
{
  gint layout;

  g_object_get (upmix, "layout", &layout, NULL);
  if (layout == UPMIX_LAYOUT_AUTO)
    g_signal_connect (
        playbin, "element-setup", G_CALLBACK (on_element_setup), upmix);
}
