/* Adds up the meter messages of a whole file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

typedef struct {
  GArray *steps; /* one for each message, or NULL before the first */
  gdouble seconds;
  gdouble front, rear; /* the energies of those speakers */
  gdouble peak, limited; /* the highest of each, in dB */
} Summary;

void summary_add (Summary *summary, const GstStructure *meter);
void summary_print (const Summary *summary, const gchar *path, gboolean json);
void summary_clear (Summary *summary);
