/* Sets an element's properties from the lines of a preset.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "presets/gstupmixpresetload.h"

#include "presets/gstupmixvalues.h"

#include <glib/gi18n-lib.h>

/* An element carries the set of the GParamSpecs whose values come from a
 * preset. The object lock guards it. */
#define FROM_PRESET_KEY "gst-upmix-from-preset"

static GHashTable *
get_from_preset_unlocked (GstElement *element)
{
  GHashTable *set = g_object_get_data (G_OBJECT (element), FROM_PRESET_KEY);

  if (!set) {
    set = g_hash_table_new (NULL, NULL);
    g_object_set_data_full (G_OBJECT (element), FROM_PRESET_KEY, set,
        (GDestroyNotify) g_hash_table_unref);
  }
  return set;
}

static gboolean
is_from_preset (GstElement *element, GParamSpec *pspec)
{
  gboolean found;

  GST_OBJECT_LOCK (element);
  found = g_hash_table_contains (get_from_preset_unlocked (element), pspec);
  GST_OBJECT_UNLOCK (element);
  return found;
}

void
gst_upmix_preset_forget_property (GstElement *element, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (element);
  g_hash_table_remove (get_from_preset_unlocked (element), pspec);
  GST_OBJECT_UNLOCK (element);
}

static gboolean
read_line (GstElement *element, const GstUpmixPresetLine *line,
    GstStructure *settings, GError **error)
{
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *pspec;

  if (g_str_has_prefix (line->key, GST_UPMIX_META_PREFIX))
    return TRUE;
  if (!line->value) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("expected PROPERTY=VALUE on a line of its own, not \"%s\""),
        line->key);
    return FALSE;
  }
  pspec = gst_upmix_value_find_property (element, line->key, error);
  if (!pspec
      || !gst_upmix_value_parse (
          pspec, line->value, g_value_init (&value, pspec->value_type), error))
    return FALSE;
  /* A structure takes only UTF-8, which the name of a file need not be. */
  if (G_VALUE_HOLDS_STRING (&value) && g_value_get_string (&value))
    g_value_take_string (&value, g_strescape (g_value_get_string (&value), ""));
  gst_structure_set_value (settings, pspec->name, &value);
  return TRUE;
}

/* Returns a field for each property that the preset names, or NULL. */
static GstStructure *
read_settings (GstElement *element, const GstUpmixPresetFile *file,
    const gchar *name, GError **error)
{
  g_autoptr (GstStructure) settings = gst_structure_new_empty ("preset");
  const GstUpmixPresetLine *line;
  guint number = 0;

  while ((line = gst_upmix_preset_file_next (file, name, &number))) {
    if (!read_line (element, line, settings, error)) {
      g_autofree gchar *path = g_filename_display_name (file->path);

      g_prefix_error (error, "%s:%u: ", path, number);
      return NULL;
    }
  }
  return g_steal_pointer (&settings);
}

static GParamSpec *
find_property (GstElement *element, const gchar *name)
{
  return g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
}

/* Adds the default of each property in `resets` that has no field yet. Unless
 * `all` is set, that is only for those whose value comes from a preset. */
static void
add_resets (GstElement *element, GstStructure *settings,
    const gchar *const *resets, gboolean all)
{
  for (const gchar *const *name = resets; name && *name; name++) {
    GParamSpec *pspec = find_property (element, *name);

    if ((all || is_from_preset (element, pspec))
        && !gst_structure_has_field (settings, *name))
      gst_structure_set_value (
          settings, *name, g_param_spec_get_default_value (pspec));
  }
}

/* Returns the settings of the shipped preset of which `settings` are a copy, or
 * NULL if they are the user's own.
 *
 * In version 0.1 each shipped preset spelt out all the properties that it
 * resets, and GStreamer copied those presets into a user's file along with
 * whatever that user saved. Such a copy still counts as the shipped preset. */
static GstStructure *
find_original (GstElement *element, const GstUpmixShippedPresets *shipped,
    const gchar *name, GstStructure *settings)
{
  g_autoptr (GstUpmixPresetFile) file =
      gst_upmix_preset_file_new (PACKAGE, shipped->text);
  g_autoptr (GstStructure) original = NULL;
  g_autoptr (GstStructure) spelt_out = NULL;

  if (!gst_upmix_preset_file_has (file, name))
    return NULL;
  original = read_settings (element, file, name, NULL);
  spelt_out = gst_structure_copy (original);
  add_resets (element, spelt_out, shipped->resets, TRUE);
  return gst_structure_is_equal (settings, original)
          || gst_structure_is_equal (settings, spelt_out)
      ? g_steal_pointer (&original)
      : NULL;
}

/* Whether the user has set a property to this value already. It then stays
 * theirs, and the next preset does not reset it. */
static gboolean
is_users_choice (GstElement *element, GParamSpec *pspec, const GValue *value)
{
  g_auto (GValue) now = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (element), pspec->name, &now);
  return !is_from_preset (element, pspec)
      && !g_param_value_defaults (pspec, &now)
      && g_param_values_cmp (pspec, &now, value) == 0;
}

static void
apply (GstElement *element, const GstStructure *settings)
{
  for (gint i = 0; i < gst_structure_n_fields (settings); i++) {
    const gchar *name = gst_structure_nth_field_name (settings, i);
    g_auto (GValue) value = G_VALUE_INIT;

    gst_value_init_and_copy (&value, gst_structure_get_value (settings, name));
    if (G_VALUE_HOLDS_STRING (&value) && g_value_get_string (&value))
      g_value_take_string (&value, g_strcompress (g_value_get_string (&value)));
    if (is_users_choice (element, find_property (element, name), &value))
      continue;
    g_object_set_property (G_OBJECT (element), name, &value);
    GST_OBJECT_LOCK (element);
    g_hash_table_add (
        get_from_preset_unlocked (element), find_property (element, name));
    GST_OBJECT_UNLOCK (element);
  }
}

gboolean
gst_upmix_preset_load (GstElement *element,
    const GstUpmixShippedPresets *shipped, const GstUpmixPresetFile *file,
    const gchar *name, GError **error)
{
  g_autoptr (GstStructure) settings =
      read_settings (element, file, name, error);
  g_autoptr (GstStructure) original = NULL;

  if (!settings)
    return FALSE;
  original = find_original (element, shipped, name, settings);
  if (original) {
    add_resets (element, original, shipped->resets, FALSE);
    add_resets (element, original, shipped->later_resets, FALSE);
  }
  g_object_freeze_notify (G_OBJECT (element));
  apply (element, original ? original : settings);
  g_object_thaw_notify (G_OBJECT (element));
  return TRUE;
}
