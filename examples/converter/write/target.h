/* An output file that appears whole or not at all, or else standard output.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

typedef struct {
  const gchar *path; /* "-" is standard output */
  gboolean overwrite;

  gboolean opened;
  gint fd; /* on the file that is written first */
  gchar *partial; /* its name, if it needs one */
} Target;

/* Makes the folder and those above it, unless they exist. */
gboolean target_make_folder (const gchar *path, GError **error);
/* Fails if the path is taken, with G_FILE_ERROR_EXIST if by a plain file. */
gboolean target_check (const Target *target, GError **error);
/* With `must_seek`, standard output gets its bytes only at the commit. */
gboolean target_open (Target *target, gboolean must_seek, GError **error);
/* Gives the file its final name. */
gboolean target_commit (Target *target, GError **error);
/* Closes the file, and removes it unless it has been committed. */
void target_close (Target *target);
/* Sets an error with errno as the cause, and returns FALSE. */
gboolean target_fail (const Target *target, GError **error);

/* Removes the unfinished files of all threads, which then block until the
 * process ends. Returns how many files have been committed. */
guint target_abandon_all (void);
