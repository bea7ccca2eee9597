/* gst-upmix: upmixes the sound of a file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "pipeline.h"
#include "summary.h"
#include "target.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define EXIT_INTERRUPTED 130
#define TICK_MS 200
/* Unless stderr is a terminal, progress is printed only at every 25th tick. */
#define TICKS_PER_LOG_LINE 25

typedef struct {
  Conversion conversion;
  Target target;
  Summary summary;
  gboolean json, quiet, interrupted;
  GMainLoop *loop;
  GError *error;
  gint64 started;
  guint ticks;
} Job;

static void
note_error (Job *job, GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  gboolean writing = g_strcmp0 (GST_MESSAGE_SRC_NAME (message), "file") == 0;

  gst_message_parse_error (message, &error, NULL);
  if (writing)
    common_fail (&job->error, _ ("cannot write %s: %s"), job->target.path,
        error->message);
  else
    common_fail (&job->error, _ ("cannot convert %s: %s"),
        job->conversion.input, error->message);
}

static gboolean
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Job *job = data;
  g_autoptr (GError) warning = NULL;

  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ERROR:
      note_error (job, message);
      G_GNUC_FALLTHROUGH;
    case GST_MESSAGE_EOS:
      g_main_loop_quit (job->loop);
      break;
    case GST_MESSAGE_WARNING:
      gst_message_parse_warning (message, &warning, NULL);
      if (!g_error_matches (
              warning, GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND))
        common_print_line (_ ("warning: %s"), warning->message);
      break;
    case GST_MESSAGE_ELEMENT:
      if (gst_message_has_name (message, "audioupmix")
          && (GstElement *) message->src
              == g_atomic_pointer_get (&job->conversion.upmix))
        summary_add (&job->summary, gst_message_get_structure (message));
      break;
    default:
      break;
  }
  return G_SOURCE_CONTINUE;
}

static gboolean
on_interrupt (gpointer data)
{
  Job *job = data;

  job->interrupted = TRUE;
  common_fail (&job->error, _ ("interrupted; nothing was written"));
  g_main_loop_quit (job->loop);
  return G_SOURCE_CONTINUE;
}

static gboolean
show_progress (gpointer data)
{
  Job *job = data;
  Conversion *c = &job->conversion;
  GstElement *upmix = g_atomic_pointer_get (&c->upmix);
  gboolean terminal = isatty (STDERR_FILENO);
  gdouble spent =
      (gdouble) (g_get_monotonic_time () - job->started) * GST_USECOND;
  g_autofree gchar *time = NULL;
  GstClockTime done;
  gint64 duration = -1;

  GST_OBJECT_LOCK (c->pipeline);
  done = c->position;
  GST_OBJECT_UNLOCK (c->pipeline);
  if (done == 0 || (!terminal && ++job->ticks % TICKS_PER_LOG_LINE))
    return G_SOURCE_CONTINUE;

  gst_element_query_duration (upmix, GST_FORMAT_TIME, &duration);
  fputs (terminal ? "\r\033[K" : "", stderr);
  if (duration >= (gint64) done) {
    time = common_format_time (
        spent * (duration - done) / done + 0.5 * GST_SECOND);
    fprintf (
        stderr, _ ("%.0f %% done, %s left"), 100.0 * done / duration, time);
  } else {
    time = common_format_time (done);
    fprintf (stderr, _ ("%s done"), time);
  }
  fputs (terminal ? "" : "\n", stderr);
  return G_SOURCE_CONTINUE;
}

static void
run (Job *job)
{
  GstElement *pipeline = job->conversion.pipeline;
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_bus_add_watch (bus, on_message, job);
  if (!job->quiet)
    g_timeout_add (TICK_MS, show_progress, job);
  job->started = g_get_monotonic_time ();
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_main_loop_run (job->loop);
  if (!job->quiet && isatty (STDERR_FILENO))
    fputs ("\r\033[K", stderr);

  /* The sink may still fail as it closes the file. */
  gst_element_set_state (pipeline, GST_STATE_READY);
  for (GstMessage *message;
       (message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR));
       gst_message_unref (message))
    note_error (job, message);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_bus_remove_watch (bus);
}

static gboolean
convert (Job *job)
{
  Conversion *c = &job->conversion;

  /* From here on no signal may end the process, or the partial file would be
   * left behind. */
  common_on_interrupt (on_interrupt, job);
  signal (SIGPIPE, SIG_IGN);
  if (!common_check_input (c->input, &job->error)
      || !target_open (&job->target, &job->error)
      || !pipeline_build (c, job->target.partial, &job->error))
    return FALSE;
  run (job);
  if (c->position == 0)
    common_fail (&job->error, _ ("cannot convert %s: %s"), c->input,
        _ ("it has no sound"));
  if (!job->error && !format_finish (c->format, &c->track, job->target.fd))
    target_fail (&job->target, &job->error);
  return !job->error && target_commit (&job->target, &job->error);
}

static gboolean
read_arguments (Job *job, gint argc, gchar **argv)
{
  Conversion *c = &job->conversion;
  const GOptionEntry options[] = {
    { "preset", 'p', 0, G_OPTION_ARG_STRING, &c->preset,
        N_ ("Start from a preset: music, film, speech, karaoke, broadcast, "
            "low-latency or your own"),
        N_ ("NAME") },
    { "bitrate", 'b', 0, G_OPTION_ARG_INT, &c->bitrate,
        N_ ("Bit rate of Opus, AC-3 or AAC in kb/s"), N_ ("RATE") },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &job->target.overwrite,
        N_ ("Overwrite OUT if it exists") },
    { "json", 'j', 0, G_OPTION_ARG_NONE, &job->json,
        N_ ("Print the summary as JSON") },
    { "quiet", 'q', 0, G_OPTION_ARG_NONE, &job->quiet,
        N_ ("Show no progress, and no summary but JSON") },
    { NULL },
  };
  g_autoptr (GstElement) trial = NULL;

  if (!common_init (&argc, &argv, 2, N_ ("IN OUT [PROPERTY=VALUE...]"),
          N_ ("Upmixes the sound of IN, by default to 5.1. The name of OUT "
              "picks the format:\n.wav, .flac, .opus, .ac3, .aac, .m4a, .mp4, "
              ".mka or .mkv."),
          options, &job->error))
    return FALSE;
  if (c->bitrate && (c->bitrate < 32 || c->bitrate > 640))
    return common_fail (
        &job->error, _ ("the bit rate must be from 32 to 640 kb/s"));
  c->input = argv[1];
  job->target.path = argv[2];
  c->settings = argv + 3;
  /* Each audio stream gets its own element later. This one only shows at once
   * whether the preset and the settings are valid. */
  trial = common_new_upmix (c->preset, c->settings, &job->error);
  c->format = format_for (job->target.path, &job->error);
  return trial && c->format;
}

int
main (int argc, char **argv)
{
  Job job = { .loop = g_main_loop_new (NULL, FALSE) };
  gint status = EXIT_SUCCESS;

  /* A limit on file size should give an error, not kill the process. This comes
   * first because even saving the plugin registry may reach it. */
  signal (SIGXFSZ, SIG_IGN);
  if (!read_arguments (&job, argc, argv))
    status = EXIT_USAGE;
  else if (!convert (&job))
    status = job.interrupted ? EXIT_INTERRUPTED : EXIT_FAILURE;
  target_close (&job.target);

  if (job.error)
    common_print_line ("%s", job.error->message);
  else if (job.json || !job.quiet)
    summary_print (&job.summary, job.target.path, job.json);
  g_clear_error (&job.error);
  summary_clear (&job.summary);
  pipeline_clear (&job.conversion);
  g_main_loop_unref (job.loop);
  return status;
}
