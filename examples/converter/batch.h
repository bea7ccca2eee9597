/* Makes a job of each input, and names the outputs.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/job.h"

/* Returns an array of Job, or NULL if the output's folder cannot be made. A job
 * that would destroy an input or another output already has its error. */
GArray *batch_make (const Options *options, GError **error);
