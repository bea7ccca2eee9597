/* An output file that appears whole or not at all.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

typedef struct {
  const gchar *path;
  gboolean overwrite;
  gchar *partial; /* a hidden file beside it, or NULL */
  gint fd; /* of that file */
} Target;

gboolean target_open (Target *target, GError **error);
gboolean target_commit (Target *target, GError **error);
/* Removes what was not committed. */
void target_close (Target *target);
/* Blames errno. Returns FALSE. */
gboolean target_fail (const Target *target, GError **error);
