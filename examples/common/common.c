/* The code that gst-upmix and gst-upmix-play share.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/common.h"

#include "gstupmixelements.h"
#include "presets/gstupmixvalues.h"

#include <errno.h>
#include <glib-unix.h>
#include <glib/gstdio.h>
#include <locale.h>
#include <stdio.h>

/* This avoids g_printerr(), which would recode the bytes of file names. On a
 * terminal, it first erases whatever progress is shown on the line. */
void
common_print_line (const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  fprintf (stderr, "%s%s: %s\n", isatty (STDERR_FILENO) ? "\r\033[K" : "",
      g_get_prgname (), g_strdelimit (text, "\n", ' '));
}

gboolean
common_fail (GError **error, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  if (!*error)
    *error = g_error_new_valist (
        GST_CORE_ERROR, GST_CORE_ERROR_FAILED, format, arguments);
  va_end (arguments);
  return FALSE;
}

gboolean
common_init (gint *argc, gchar ***argv, gint files, const gchar *usage,
    const gchar *summary, const GOptionEntry *options, GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (usage);
  gboolean version = FALSE;
  const GOptionEntry shared[] = {
    { "version", 0, 0, G_OPTION_ARG_NONE, &version, N_ ("Print the version") },
    { NULL },
  };

  setlocale (LC_ALL, "");
  gst_upmix_bind_translations ();
  g_option_context_set_translation_domain (context, GETTEXT_PACKAGE);
  g_option_context_set_summary (context, summary);
  g_option_context_set_description (
      context, N_ ("\"gst-inspect-1.0 audioupmix\" lists the properties."));
  g_option_context_add_main_entries (context, options, GETTEXT_PACKAGE);
  g_option_context_add_main_entries (context, shared, GETTEXT_PACKAGE);
  if (!g_option_context_parse (context, argc, argv, error))
    return FALSE;
  if (version) {
    puts (PACKAGE " " VERSION);
    exit (EXIT_SUCCESS);
  }
  /* The parser leaves "--" in place if a hyphen follows it. */
  for (gint i = 1; i < *argc; i++) {
    if (strcmp ((*argv)[i], "--") == 0) {
      memmove (*argv + i, *argv + i + 1, ((*argc)-- - i) * sizeof **argv);
      break;
    }
  }
  if (*argc <= files)
    return common_fail (error, _ ("expected %s; see --help"), _ (usage));

  /* The element is linked in, so the programs work wherever they are put. */
  return gst_init_check (NULL, NULL, error)
      && GST_ELEMENT_REGISTER (audioupmix, NULL);
}

static gboolean
apply_setting (GstElement *upmix, const gchar *setting, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (setting, "=", 2);
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *spec;

  if (g_strv_length (parts) != 2)
    return common_fail (
        error, _ ("expected PROPERTY=VALUE, not \"%s\""), setting);
  spec = g_object_class_find_property (G_OBJECT_GET_CLASS (upmix), parts[0]);
  if (!spec || spec->owner_type != G_OBJECT_TYPE (upmix))
    return common_fail (error, _ ("there is no property \"%s\""), parts[0]);
  g_value_init (&value, spec->value_type);
  if (!*parts[1] || !gst_value_deserialize (&value, parts[1])
      || g_param_value_validate (spec, &value))
    return gst_upmix_value_refuse (spec, parts[1], error);
  g_object_set_property (G_OBJECT (upmix), spec->name, &value);
  return TRUE;
}

/* The element tells what is wrong with a preset file only on a bus, so it gets
 * one for the time of the call. */
static void
load_preset (GstElement *upmix, const gchar *preset, GError **error)
{
  g_autoptr (GstBus) bus = gst_bus_new ();
  gboolean loaded;
  GstMessage *message;

  gst_element_set_bus (upmix, bus);
  loaded = gst_preset_load_preset (GST_PRESET (upmix), preset);
  gst_element_set_bus (upmix, NULL);
  while ((message = gst_bus_pop_filtered (bus, GST_MESSAGE_WARNING))) {
    g_clear_error (error);
    gst_message_parse_warning (message, error, NULL);
    gst_message_unref (message);
  }
  if (!loaded && !*error) {
    g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (upmix));
    g_autofree gchar *list = g_strjoinv (", ", names);

    common_fail (
        error, _ ("there is no preset \"%s\"; there are: %s"), preset, list);
  }
}

GstElement *
common_new_upmix (const gchar *preset, gchar **settings, GError **error)
{
  GstElement *upmix = gst_element_factory_make ("audioupmix", NULL);

  if (preset)
    load_preset (upmix, preset, error);
  while (!*error && *settings)
    apply_setting (upmix, *settings++, error);
  /* The interval is rounded up to half frames, which makes it about 100 ms. */
  if (*error)
    gst_clear_object (&upmix);
  else
    g_object_set (
        upmix, "post-messages", TRUE, "interval", 95 * GST_MSECOND, NULL);
  return upmix;
}

gboolean
common_check_input (const gchar *path, GError **error)
{
  gint cause = g_access (path, R_OK) != 0      ? errno
      : g_file_test (path, G_FILE_TEST_IS_DIR) ? EISDIR
                                               : 0;

  return !cause
      || common_fail (
          error, _ ("cannot read %s: %s"), path, g_strerror (cause));
}

void
common_on_interrupt (GSourceFunc handler, gpointer data)
{
  g_unix_signal_add (SIGINT, handler, data);
  g_unix_signal_add (SIGTERM, handler, data);
  g_unix_signal_add (SIGHUP, handler, data);
}

gdouble
common_get_double (const GstStructure *s, const gchar *field)
{
  gdouble value = 0;

  gst_structure_get_double (s, field, &value);
  return value;
}

gchar *
common_format_time (GstClockTime time)
{
  guint seconds = time / GST_SECOND;

  return seconds < 3600
      ? g_strdup_printf ("%u:%02u", seconds / 60, seconds % 60)
      : g_strdup_printf (
          "%u:%02u:%02u", seconds / 3600, seconds / 60 % 60, seconds % 60);
}
