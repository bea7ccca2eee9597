/* Makes a job of each input, and names the outputs.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/batch.h"

#include "converter/write/target.h"

#include <glib/gstdio.h>

#define SOUND_SUFFIXES \
  ".mp3,.mp2,.ogg,.oga,.aif,.aiff,.aifc,.au,.caf,.w64,.wma,.ape,.wv,.tta," \
  ".mpc,.dts,.eac3,.dsf"

/* An input keeps its format if that can be written. Other sound becomes FLAC,
 * and all else Matroska, which holds the most. */
static const Format *
choose_format (const Options *options, const gchar *name)
{
  const Format *format = format_for (name);

  if (options->format)
    return options->format;
  if (!format)
    format = format_for (
        av_match_name (strrchr (name, '.'), SOUND_SUFFIXES) ? ".flac" : ".mkv");
  return options->keep_original && !format_is_container (format)
      ? format_for (".mka")
      : format;
}

static void
name_output (Job *job)
{
  g_autofree gchar *name = g_path_get_basename (job->input);
  g_autofree gchar *renamed = NULL;
  gchar *suffix = strrchr (name, '.');

  job->format = choose_format (job->options, name);
  if (suffix && suffix != name)
    *suffix = '\0';
  renamed = g_strconcat (name, job->format->suffix, NULL);
  job->output = g_build_filename (job->options->folder, renamed, NULL);
}

/* Returns a text that all names of one file share. */
static gchar *
identify (const gchar *path)
{
  GStatBuf status;

  if (g_stat (path, &status) != 0)
    return g_strconcat ("new ", path, NULL);
  return g_strdup_printf (
      "%ju %ju", (uintmax_t) status.st_dev, (uintmax_t) status.st_ino);
}

static void
refuse_clashes (GArray *jobs)
{
  g_autoptr (GHashTable) inputs =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) outputs = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < jobs->len; i++)
    g_hash_table_add (inputs, identify (g_array_index (jobs, Job, i).input));
  for (guint i = 0; i < jobs->len; i++) {
    Job *job = &g_array_index (jobs, Job, i);
    const Job *earlier = g_hash_table_lookup (outputs, job->output);
    g_autofree gchar *file = identify (job->output);

    if (g_hash_table_contains (inputs, file))
      common_fail (&job->error,
          _ ("%s is one of the inputs; choose another folder"), job->output);
    else if (earlier)
      common_fail (&job->error, _ ("cannot convert %s: %s already becomes %s"),
          job->input, earlier->input, job->output);
    else
      g_hash_table_insert (outputs, job->output, job);
  }
}

static void
clear_job (gpointer job)
{
  g_free (((Job *) job)->output);
}

GArray *
batch_make (const Options *options, GError **error)
{
  GArray *jobs;

  if (options->folder && !target_make_folder (options->folder, error))
    return NULL;
  jobs = g_array_new (FALSE, FALSE, sizeof (Job));
  g_array_set_clear_func (jobs, clear_job);
  for (gchar **input = options->inputs; *input; input++) {
    Job job = { options, *input, g_strdup (options->output), options->format };

    if (options->folder)
      name_output (&job);
    g_array_append_val (jobs, job);
  }
  if (options->folder)
    refuse_clashes (jobs);
  return jobs;
}
