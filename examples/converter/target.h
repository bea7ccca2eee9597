/* An output file that appears whole or not at all.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

typedef struct {
  const gchar *path;
  gboolean overwrite;
  gchar *partial; /* a hidden file beside `path` that is written first */
  gint fd; /* open on `partial`, unless that is NULL */
} Target;

/* Creates the partial file. */
gboolean target_open (Target *target, GError **error);
/* Gives the partial file its final name. */
gboolean target_commit (Target *target, GError **error);
/* Closes and removes the partial file. A committed file stays. */
void target_close (Target *target);
/* Sets an error with errno as the cause, and returns FALSE. */
gboolean target_fail (const Target *target, GError **error);
