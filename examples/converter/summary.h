/* Adds up the meter messages of a whole file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

typedef struct {
  GArray *steps; /* or NULL */
  gdouble seconds, front, rear; /* the last two are energies */
  gdouble peak, limited;
} Summary;

void summary_add (Summary *summary, const GstStructure *meter);
void summary_print (const Summary *summary, const gchar *path, gboolean json);
void summary_clear (Summary *summary);
