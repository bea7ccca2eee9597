/* The code that gst-upmix and gst-upmix-play share.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/common.h"

#include "common/nearest.h"
#include "gstupmixelements.h"
#include "presets/gstupmixvalues.h"

#include <errno.h>
#include <glib-unix.h>
#include <glib/gstdio.h>
#include <locale.h>
#include <stdio.h>

const gchar *const common_headphone_properties[] = { "sofa", "room", "equalize",
  NULL };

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

/* They are linked in, so the programs work wherever they are put. */
static gboolean
register_elements (void)
{
#ifdef HAVE_BINAURAL
  if (!GST_ELEMENT_REGISTER (audiobinaural, NULL))
    return FALSE;
#endif
  return GST_ELEMENT_REGISTER (audioupmix, NULL)
      && GST_ELEMENT_REGISTER (audiointelligibility, NULL);
}

gboolean
common_init (gint *argc, gchar ***argv, const gchar *usage,
    const gchar *summary, const GOptionEntry *options, CommonOptions *common,
    GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (usage);
  gboolean version = FALSE;
  const GOptionEntry shared[] = {
    { "layout", 'l', 0, G_OPTION_ARG_STRING, &common->layout,
        N_ ("The speakers: stereo, 2.1, 3.0, 3.1, quad, 4.1, 5.0, 5.1, "
            "5.1-side, 6.1, 7.1, 5.1.2, 5.1.4, 7.1.2 or 7.1.4"),
        N_ ("NAME") },
    { "preset", 'p', 0, G_OPTION_ARG_STRING, &common->preset,
        N_ ("Start from a preset: music, film, speech, night, karaoke, "
            "broadcast, low-latency or your own"),
        N_ ("NAME") },
    { "headphones", 0, 0, G_OPTION_ARG_NONE, &common->headphones,
        N_ ("Render the speakers for headphones; sofa=FILE, room=0..1 and "
            "equalize=false adjust that") },
    { NULL },
  };
  const GOptionEntry last[] = {
    { "version", 0, 0, G_OPTION_ARG_NONE, &version, N_ ("Print the version") },
    { NULL },
  };

  setlocale (LC_ALL, "");
  gst_upmix_bind_translations ();
  g_option_context_set_translation_domain (context, GETTEXT_PACKAGE);
  g_option_context_set_summary (context, summary);
  g_option_context_set_description (
      context, N_ ("\"gst-inspect-1.0 audioupmix\" lists the properties."));
  g_option_context_add_main_entries (context, shared, GETTEXT_PACKAGE);
  g_option_context_add_main_entries (context, options, GETTEXT_PACKAGE);
  g_option_context_add_main_entries (context, last, GETTEXT_PACKAGE);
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

  return gst_init_check (NULL, NULL, error) && register_elements ();
}

GStrv
common_take_settings (CommonOptions *common, gchar **arguments, gint files)
{
  g_autoptr (GStrvBuilder) settings = g_strv_builder_new ();
  g_autoptr (GStrvBuilder) others = g_strv_builder_new ();

  for (gint i = 0; arguments[i]; i++) {
    const gchar *text = arguments[i];
    /* A path or a URI may have an equals sign too. */
    gboolean sets = i >= files && text[strcspn (text, "=/")] == '='
        && !g_file_test (text, G_FILE_TEST_EXISTS);

    g_strv_builder_add (sets ? settings : others, text);
  }
  common->settings = g_strv_builder_end (settings);
  return g_strv_builder_end (others);
}

void
common_clear (CommonOptions *common)
{
  g_free (common->preset);
  g_free (common->layout);
  g_strfreev (common->settings);
}

gboolean
common_apply_setting (
    GstElement *element, const gchar *name, const gchar *text, GError **error)
{
  GParamSpec *spec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  g_auto (GValue) value = G_VALUE_INIT;

  if (!spec || spec->owner_type != G_OBJECT_TYPE (element))
    return common_fail (error,
        _ ("there is no property \"%s\"; the nearest is \"%s\""), name,
        nearest_property (
            G_OBJECT (element), common_headphone_properties, name));
  g_value_init (&value, spec->value_type);
  if (G_VALUE_HOLDS_STRING (&value))
    g_value_set_string (&value, text);
  else if (!*text || !gst_value_deserialize (&value, text)
      || g_param_value_validate (spec, &value))
    return gst_upmix_value_refuse (spec, text, error);
  g_object_set_property (G_OBJECT (element), spec->name, &value);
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
common_new_upmix (const CommonOptions *common, GError **error)
{
  GstElement *upmix = gst_element_factory_make ("audioupmix", NULL);

  if (common->preset)
    load_preset (upmix, common->preset, error);
  if (common->layout && !*error)
    common_apply_setting (upmix, "layout", common->layout, error);
  for (gchar **setting = common->settings; *setting && !*error; setting++) {
    g_auto (GStrv) parts = g_strsplit (*setting, "=", 2);

    if (!g_strv_contains (common_headphone_properties, parts[0]))
      common_apply_setting (upmix, parts[0], parts[1], error);
    else if (!common->headphones)
      common_fail (error, _ ("%s needs --headphones"), parts[0]);
  }
  /* The interval is rounded up to half frames, which makes it about 100 ms. */
  if (*error)
    gst_clear_object (&upmix);
  else
    g_object_set (
        upmix, "post-messages", TRUE, "interval", 95 * GST_MSECOND, NULL);
  return upmix;
}

gboolean
common_fail_to_read (const gchar *path, gint cause, GError **error)
{
  g_clear_error (error);
  g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_FAILED,
      _ ("cannot read %s: %s"), path, g_strerror (cause));
  return FALSE;
}

gboolean
common_check_input (const gchar *path, GError **error)
{
  gint cause = g_access (path, R_OK) != 0      ? errno
      : g_file_test (path, G_FILE_TEST_IS_DIR) ? EISDIR
                                               : 0;

  return !cause || common_fail_to_read (path, cause, error);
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
