/* The conversion of one file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/notes.h"
#include "converter/options.h"
#include "converter/sound/summary.h"

/* Progress is counted in this many parts of the input. */
#define JOB_PARTS 100000

typedef struct {
  const Options *options;
  const gchar *input;
  gchar *output; /* NULL for an analysis */
  const Format *format;

  /* Both are atomic. The first is -1 if the input's size is unknown. */
  gint parts_done, seconds_done;

  /* These are the result. A job that starts with an error does nothing. */
  GError *error;
  Summary *summary;
  GArray *ratings; /* of an analysis, in place of that */
  Notes notes;

  gboolean finished; /* only for the thread that reports */
} Job;

/* Any thread may run a job. */
void job_run (Job *job);
/* `share` is negative if it is unknown, and `length` is in microseconds. */
void job_set_progress (Job *job, gdouble share, gint64 length);
/* Prints the result, and frees it. */
void job_report (Job *job);
