/* What gst-upmix and gst-upmix-play share.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib/gi18n-lib.h>
#include <gst/gst.h>

#define EXIT_USAGE 2

/* Sets up the locale and GStreamer, and takes the options out of the
 * arguments. At least `files` arguments must remain. */
gboolean common_start (gint *argc, gchar ***argv, gint files,
    const gchar *usage, const gchar *summary, const GOptionEntry *options,
    GError **error);

/* An audioupmix that posts its meters, with a preset (or NULL) and then
 * settings of the form "name=value". The reference is floating. */
GstElement *common_new_upmix (
    const gchar *preset, gchar **settings, GError **error);

gboolean common_check_input (const gchar *path, GError **error);

/* Calls that on Ctrl-C, and on the other requests to end. */
void common_on_interrupt (GSourceFunc handler, gpointer data);

/* Prints one line, after the program's name. */
void common_say (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
/* Sets the error, unless it is set, and returns FALSE. */
gboolean common_fail (GError **error, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

gdouble common_number (const GstStructure *s, const gchar *field);
/* As 1:02:03 or 2:03. */
gchar *common_format_time (GstClockTime time);
