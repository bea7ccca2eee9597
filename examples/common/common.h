/* The code that gst-upmix and gst-upmix-play share.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib/gi18n-lib.h>
#include <gst/gst.h>

#define EXIT_USAGE 2

/* How the command line sets the elements. */
typedef struct {
  gchar *preset, *layout; /* either may be NULL */
  gboolean headphones;
  GStrv settings; /* each "name=value" */
} CommonOptions;

/* The settings that are audiobinaural's alone, and then NULL. */
extern const gchar *const common_headphone_properties[];

/* Sets up the locale and GStreamer, and takes the options out of the
 * arguments: the program's own, and those that go into `common`. */
gboolean common_init (gint *argc, gchar ***argv, const gchar *usage,
    const gchar *summary, const GOptionEntry *options, CommonOptions *common,
    GError **error);
/* Takes the arguments that set a property, and returns the others. The first
 * `files` arguments are files, whatever they look like. */
GStrv common_take_settings (
    CommonOptions *common, gchar **arguments, gint files);
void common_clear (CommonOptions *common);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (CommonOptions, common_clear)

/* Returns a floating reference to an audioupmix that posts its meters. It gets
 * the preset, then the layout, and then the settings that are its own. */
GstElement *common_new_upmix (const CommonOptions *common, GError **error);
/* Sets a property from the text of an argument. */
gboolean common_apply_setting (
    GstElement *element, const gchar *name, const gchar *text, GError **error);

/* Replaces the error by one that gives the errno `cause`, and returns FALSE. */
gboolean common_fail_to_read (const gchar *path, gint cause, GError **error);
/* Sets an error that gives the cause if the file cannot be read. */
gboolean common_check_input (const gchar *path, GError **error);

/* Has the main loop call the handler on SIGINT, SIGTERM and SIGHUP. */
void common_on_interrupt (GSourceFunc handler, gpointer data);

/* Prints one line to standard error, after the program's name. */
void common_print_line (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
/* Sets the error unless there is an earlier one, and returns FALSE. */
gboolean common_fail (GError **error, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

/* Returns 0 if there is no such field. */
gdouble common_get_double (const GstStructure *s, const gchar *field);
/* Returns a text such as "1:02:03" or "2:03". */
gchar *common_format_time (GstClockTime time);
