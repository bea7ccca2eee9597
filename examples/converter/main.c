/* gst-upmix: upmixes the sound of files.
 *
 * The jobs run in a pool of threads, while this one reports on them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/analysis.h"
#include "converter/batch.h"
#include "converter/write/target.h"

#include <signal.h>
#include <unistd.h>

#define EXIT_INTERRUPTED 130
#define TICK_MS 200
/* Unless stderr is a terminal, progress is printed only at every 25th tick. */
#define TICKS_PER_LOG_LINE 25

typedef struct {
  const Options *options;
  GArray *jobs;
  GAsyncQueue *finished; /* of jobs that have yet to be reported */
  guint reported, failed, ticks;
  gint64 started;
} Run;

static void
erase_progress (const Run *run)
{
  if (!run->options->quiet && isatty (STDERR_FILENO))
    fputs ("\r\033[K", stderr);
}

/* Returns the share of the work that is done, or -1 if that is unknown. */
static gdouble
get_progress (const Run *run)
{
  gdouble sum = 0;

  for (guint i = 0; i < run->jobs->len; i++)
    sum += g_atomic_int_get (&g_array_index (run->jobs, Job, i).parts_done);
  return sum < 0 ? -1 : sum / JOB_PARTS / run->jobs->len;
}

static gboolean
show_progress (gpointer data)
{
  Run *run = data;
  gboolean terminal = isatty (STDERR_FILENO);
  gdouble done = get_progress (run);
  gdouble spent =
      (gdouble) (g_get_monotonic_time () - run->started) * GST_USECOND;
  g_autofree gchar *time = NULL;

  if (done == 0 || (!terminal && ++run->ticks % TICKS_PER_LOG_LINE))
    return G_SOURCE_CONTINUE;
  erase_progress (run);
  if (done > 0) {
    time = common_format_time (spent * (1 - done) / done + 0.5 * GST_SECOND);
    fprintf (stderr, _ ("%.0f %% done, %s left"), 100 * done, time);
  } else {
    time = common_format_time (GST_SECOND
        * g_atomic_int_get (&g_array_index (run->jobs, Job, 0).seconds_done));
    fprintf (stderr, _ ("%s done"), time);
  }
  fputs (terminal ? "" : "\n", stderr);
  return G_SOURCE_CONTINUE;
}

/* A job may be blocked on a pipe, so this does not wait for any. */
static gboolean
on_interrupt (gpointer data)
{
  const Run *run = data;
  guint written = target_abandon_all ();

  if (written == run->jobs->len)
    common_print_line (_ ("interrupted, but all was written"));
  else if (written > 0)
    common_print_line (_ ("interrupted; %u of %u files were written"), written,
        run->jobs->len);
  else if (run->options->analyze || g_strcmp0 (run->options->output, "-") == 0)
    common_print_line (_ ("interrupted"));
  else
    common_print_line (_ ("interrupted; nothing was written"));
  _exit (EXIT_INTERRUPTED);
}

static void
work (gpointer data, gpointer run)
{
  Job *job = data;

  (job->options->analyze ? analysis_run : job_run) (job);
  g_atomic_int_set (&job->parts_done, JOB_PARTS);
  g_async_queue_push (((Run *) run)->finished, job);
  g_main_context_wakeup (NULL);
}

/* Ratings are printed in the order of the files, so that two runs compare. */
static void
report (Run *run, Job *job)
{
  run->failed += job->error != NULL;
  job->finished = TRUE;
  erase_progress (run);
  if (!run->options->analyze) {
    job_report (job);
    run->reported++;
    return;
  }
  while (run->reported < run->jobs->len
      && g_array_index (run->jobs, Job, run->reported).finished)
    analysis_report (&g_array_index (run->jobs, Job, run->reported++));
}

static gboolean
run_jobs (Run *run, GError **error)
{
  guint count = run->jobs->len;
  GThreadPool *pool = g_thread_pool_new (
      work, run, (gint) MIN (g_get_num_processors (), count), TRUE, error);

  if (*error)
    return FALSE;
  common_on_interrupt (on_interrupt, run);
  if (!run->options->quiet)
    g_timeout_add (TICK_MS, show_progress, run);
  run->started = g_get_monotonic_time ();
  for (guint i = 0; i < count; i++)
    g_thread_pool_push (pool, &g_array_index (run->jobs, Job, i), NULL);
  while (run->reported < count) {
    Job *job = g_async_queue_try_pop (run->finished);

    if (job)
      report (run, job);
    else
      g_main_context_iteration (NULL, TRUE);
  }
  g_thread_pool_free (pool, FALSE, TRUE);
  if (run->failed > 0 && count > 1)
    common_fail (error, _ ("%u of %u files failed"), run->failed, count);
  /* The ratings are all that an analysis gives. */
  if (run->options->analyze && ferror (stdout))
    return common_fail (error, _ ("cannot write the ratings"));
  return run->failed == 0;
}

int
main (int argc, char **argv)
{
  Options options = { 0 };
  Run run = { &options, .finished = g_async_queue_new () };
  g_autoptr (GError) error = NULL;
  gint status = EXIT_USAGE;

  /* A limit on file size and a closed pipe should give an error, not kill. */
  signal (SIGXFSZ, SIG_IGN);
  signal (SIGPIPE, SIG_IGN);
  /* The elements are linked in, so the search for plugins can be skipped. */
  g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE);
  if (options_read (&options, argc, argv, &error)) {
    libav_init ();
    run.jobs = batch_make (&options, &error);
    status = run.jobs && run_jobs (&run, &error) ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  if (error)
    common_print_line ("%s", error->message);
  g_clear_pointer (&run.jobs, g_array_unref);
  g_async_queue_unref (run.finished);
  options_clear (&options);
  return status;
}
