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
  gchar *output;
  const Format *format;

  /* Both are atomic. The first is -1 if the input's size is unknown. */
  gint parts_done, seconds_done;

  /* These are the result. A job that starts with an error does nothing. */
  GError *error;
  Summary *summary;
  Notes notes;
} Job;

/* Any thread may run a job. */
void job_run (Job *job);
/* Prints the result, and frees it. */
void job_report (Job *job);
