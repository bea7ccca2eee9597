/* --analyze: how easily the words of one file can be made out.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/job.h"

/* These stand in for job_run() and job_report(). The job has no output. */
void analysis_run (Job *job);
void analysis_report (Job *job);
