/* The command line.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/write/format.h"

typedef struct {
  CommonOptions upmix;
  gint bitrate;
  GStrv tracks; /* numbers and languages, or NULL for the default */
  gboolean analyze, keep_original, salvage, overwrite, json, quiet;

  GStrv inputs;
  gchar *output; /* this or `folder` is NULL, and both for `analyze` */
  gchar *folder;
  const Format *format; /* NULL if each input has its own */
} Options;

gboolean options_read (
    Options *options, gint argc, gchar **argv, GError **error);
void options_clear (Options *options);
