/* Decides what becomes of each stream of the input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/options.h"
#include "converter/route.h"

typedef struct {
  /* These are for the caller to set. */
  const Options *options;
  Input *input;
  Output *output;
  Notes *notes;

  guint count;
  Route *routes; /* one for each stream */
  const AVStream *sound; /* the first track that is upmixed */
  gboolean has_picture;
} Plan;

/* Gives the output its streams, tags and chapters. */
gboolean plan_make (Plan *plan, GError **error);
/* The output must have stopped. */
void plan_clear (Plan *plan);
