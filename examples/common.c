/* What gst-upmix and gst-upmix-play share.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common.h"

#include "gstupmixelements.h"
#include "gstupmixproperties.h"

#include <errno.h>
#include <glib-unix.h>
#include <glib/gstdio.h>
#include <locale.h>
#include <stdio.h>

/* Not through g_printerr(), which would recode the bytes of file names. */
void
common_say (const gchar *format, ...)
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
common_start (gint *argc, gchar ***argv, gint files, const gchar *usage,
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

static gchar *
describe_values (GParamSpec *spec)
{
  GString *text = g_string_new (NULL);

  if (G_IS_PARAM_SPEC_ENUM (spec)) {
    for (GEnumValue *v = G_PARAM_SPEC_ENUM (spec)->enum_class->values;
         v->value_nick; v++)
      g_string_append_printf (
          text, "%s%s", text->len ? ", " : "", v->value_nick);
  } else if (G_IS_PARAM_SPEC_BOOLEAN (spec)) {
    g_string_append (text, "true, false");
  } else {
    gdouble scale = G_IS_PARAM_SPEC_UINT64 (spec) ? GST_SECOND : 1;
    const UpmixSetting *setting = gst_upmix_property_setting (spec);
    gchar low[G_ASCII_DTOSTR_BUF_SIZE], high[G_ASCII_DTOSTR_BUF_SIZE];

    g_string_printf (text, _ ("%s to %s"),
        g_ascii_formatd (low, sizeof low, "%.13g", setting->minimum * scale),
        g_ascii_formatd (high, sizeof high, "%.13g", setting->maximum * scale));
  }
  return g_string_free (text, FALSE);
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
      || g_param_value_validate (spec, &value)) {
    g_autofree gchar *values = describe_values (spec);

    return common_fail (
        error, _ ("%s takes %s, not \"%s\""), spec->name, values, parts[1]);
  }
  g_object_set_property (G_OBJECT (upmix), spec->name, &value);
  return TRUE;
}

/* GStreamer passes over a preset file that it cannot read without a word, and
 * crashes on one without a version. */
static void
check_preset_file (const gchar *folder, GError **error)
{
  g_autofree gchar *path = g_build_filename (folder, "GstAudioUpmix.prs", NULL);
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_autofree gchar *element = NULL;

  if (g_key_file_load_from_file (file, path, G_KEY_FILE_NONE, NULL)
      && g_key_file_has_key (file, "_presets_", "version", NULL))
    element = g_key_file_get_value (file, "_presets_", "element-name", NULL);
  if (g_strcmp0 (element, "GstAudioUpmix") != 0
      && g_file_test (path, G_FILE_TEST_EXISTS))
    common_fail (error,
        _ ("%s must be UTF-8 without a byte-order mark, with LF or CRLF line "
           "ends, no spaces at the ends of lines, and a version and "
           "element-name=GstAudioUpmix under [_presets_]"),
        path);
}

static void
load_preset (GstElement *upmix, const gchar *preset, GError **error)
{
  const gchar *search_path = g_getenv ("GST_PRESET_PATH");
  g_auto (GStrv) folders =
      g_strsplit (search_path ? search_path : "", G_SEARCHPATH_SEPARATOR_S, 0);
  g_autofree gchar *own = g_build_filename (
      g_get_user_data_dir (), "gstreamer-1.0", "presets", NULL);

  check_preset_file (own, error);
  for (gchar **folder = folders; *folder; folder++)
    check_preset_file (*folder, error);
  if (!*error && !gst_preset_load_preset (GST_PRESET (upmix), preset)) {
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
common_number (const GstStructure *s, const gchar *field)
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
