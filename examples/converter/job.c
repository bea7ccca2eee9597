/* The conversion of one file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/job.h"

#include "converter/choice.h"
#include "converter/plan.h"

static gboolean
write_covers (const Plan *plan, GError **error)
{
  for (guint i = 0; i < plan->count; i++)
    if (plan->routes[i].cover
        && !output_write (
            plan->output, g_steal_pointer (&plan->routes[i].cover), error))
      return FALSE;
  return TRUE;
}

/* The summary is that of the first track that the element has worked on. */
static gboolean
sum_up (Job *job, const Plan *plan, GError **error)
{
  const AVFormatContext *input = input_get_context (plan->input);
  gboolean has_sound = FALSE;

  for (guint i = 0; i < plan->count; i++) {
    Route *route = &plan->routes[i];

    if (route->upmixed && track_get_length (route->upmixed) == 0) {
      g_autofree gchar *name = choice_describe (input, input->streams[i]);

      notes_warn (plan->notes, _ ("%s is empty"), name);
    } else if (route->upmixed) {
      has_sound = TRUE;
    }
    if (route->summary && summary_tells_more (route->summary, job->summary)) {
      g_free (job->summary);
      job->summary = g_steal_pointer (&route->summary);
    }
  }
  return has_sound || common_fail (error, _ ("it has no sound"));
}

void
job_set_progress (Job *job, gdouble share, gint64 length)
{
  g_atomic_int_set (
      &job->parts_done, share < 0 ? -1 : (gint) (share * JOB_PARTS));
  g_atomic_int_set (&job->seconds_done, length / SECOND);
}

static gboolean
run_plan (Job *job, const Plan *plan, GError **error)
{
  Track *first = plan->routes[plan->sound->index].upmixed;
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  const AVStream *stream;

  while (input_read (plan->input, packet, &stream, error)
      && route_push (
          &plan->routes[packet->stream_index], stream, packet, error)) {
    job_set_progress (
        job, input_get_progress (plan->input), track_get_length (first));
    av_packet_unref (packet);
  }
  for (guint i = 0; i < plan->count && !*error; i++)
    route_finish (&plan->routes[i], error);
  return !*error && sum_up (job, plan, error)
      && output_finish (plan->output, error);
}

static gboolean
convert (Job *job, Target *target, GError **error)
{
  g_autoptr (Input) input =
      input_open (job->input, job->options->salvage, &job->notes, error);
  g_autoptr (Output) output = output_new (job->format, target);
  Plan plan = { job->options, input, output, &job->notes };
  gboolean done = input && plan_make (&plan, error)
      && output_start (output, error) && write_covers (&plan, error)
      && run_plan (job, &plan, error);

  output_stop (output);
  plan_clear (&plan);
  return done;
}

/* A pattern such as *.flac that matches two songs reads as IN and OUT. */
static gboolean
may_be_another_song (const Job *job)
{
  const gchar *suffix = strrchr (job->input, '.');
  g_autoptr (GError) unreadable = NULL;
  g_autoptr (Input) other = NULL;
  const AVFormatContext *context;
  Notes notes;

  if (job->options->folder)
    return FALSE;
  if (suffix && g_ascii_strcasecmp (suffix, job->format->suffix) == 0)
    return TRUE;
  if (!g_file_test (job->output, G_FILE_TEST_IS_REGULAR))
    return FALSE;
  notes_init (&notes);
  other = input_open (job->output, FALSE, &notes, &unreadable);
  notes_clear (&notes);
  context = other ? input_get_context (other) : NULL;
  for (guint i = 0; context && i < context->nb_streams; i++)
    if (context->streams[i]->codecpar->ch_layout.nb_channels > 0)
      return context->streams[i]->codecpar->ch_layout.nb_channels <= 2;
  return FALSE;
}

void
job_run (Job *job)
{
  Target target = { job->output, job->options->overwrite };
  GError **error = &job->error;

  notes_init (&job->notes);
  job->summary = summary_new ();
  if (*error)
    return;
  if (target_check (&target, error) && convert (job, &target, error))
    target_commit (&target, error);
  target_close (&target);

  if (g_error_matches (*error, G_FILE_ERROR, G_FILE_ERROR_EXIST)
      && may_be_another_song (job)) {
    g_clear_error (error);
    common_fail (error,
        _ ("%s exists; give a new name, or use --output-dir DIR to convert "
           "several files"),
        job->output);
  } else if (*error && (*error)->domain != G_FILE_ERROR) {
    g_autoptr (GError) cause = g_steal_pointer (error);

    common_fail (
        error, _ ("cannot convert %s: %s"), job->input, cause->message);
  }
}

void
job_report (Job *job)
{
  const Options *options = job->options;
  FILE *stream = g_str_equal (job->output, "-") ? stderr : stdout;

  if (job->error) {
    common_print_line ("%s", job->error->message);
  } else {
    notes_print (&job->notes, job->input, job->output);
    if (options->json)
      summary_print_json (job->summary, job->output, stream);
    else if (!options->quiet)
      summary_print (job->summary, job->output, stream);
    fflush (stream);
  }
  g_clear_error (&job->error);
  g_clear_pointer (&job->summary, g_free);
  notes_clear (&job->notes);
}
