/* From a preset's lines to an element's properties.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "presets/gstupmixpresetload.h"

#include "presets/gstupmixvalues.h"

GstUpmixPresetFile *
gst_upmix_preset_get_shipped (GstUpmixBase *self)
{
  const gchar *text = GST_UPMIX_BASE_GET_CLASS (self)->presets;

  return gst_upmix_preset_file_new (PACKAGE, text ? text : "");
}

static gboolean
read_line (GstUpmixBase *self, const GstUpmixPresetLine *line,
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
  pspec = gst_upmix_value_find_property (GST_ELEMENT (self), line->key, error);
  if (!pspec
      || !gst_upmix_value_parse (
          pspec, line->value, g_value_init (&value, pspec->value_type), error))
    return FALSE;
  gst_structure_set_value (settings, pspec->name, &value);
  return TRUE;
}

/* A field for each property that the preset names, or NULL. */
static GstStructure *
read_settings (GstUpmixBase *self, const GstUpmixPresetFile *file,
    const gchar *name, GError **error)
{
  g_autoptr (GstStructure) settings = gst_structure_new_empty ("preset");
  const GstUpmixPresetLine *line;
  guint number = 0;

  while ((line = gst_upmix_preset_file_next (file, name, &number))) {
    if (!read_line (self, line, settings, error)) {
      g_autofree gchar *path = g_filename_display_name (file->path);

      g_prefix_error (error, "%s:%u: ", path, number);
      return NULL;
    }
  }
  return g_steal_pointer (&settings);
}

static GParamSpec *
find_property (GstUpmixBase *self, const gchar *name)
{
  return g_object_class_find_property (G_OBJECT_GET_CLASS (self), name);
}

/* Adds the default of each of the class's `preset_resets` that has no field
 * yet, and is among `which`. */
static void
add_resets (GstUpmixBase *self, GstStructure *settings, guint64 which)
{
  const gchar *const *name = GST_UPMIX_BASE_GET_CLASS (self)->preset_resets;

  for (; name && *name; name++) {
    GParamSpec *pspec = find_property (self, *name);

    if (which & GST_UPMIX_PROPERTY_BIT (pspec)
        && !gst_structure_has_field (settings, *name))
      gst_structure_set_value (
          settings, *name, g_param_spec_get_default_value (pspec));
  }
}

/* The settings of the shipped preset of which these are a copy, or NULL.
 *
 * In version 0.1 each shipped preset spelt out all of `preset_resets`, and
 * GStreamer copied them into a user's file along with whatever that user saved.
 * Such a copy is still the shipped preset. */
static GstStructure *
find_original (GstUpmixBase *self, const gchar *name, GstStructure *settings)
{
  g_autoptr (GstUpmixPresetFile) shipped = gst_upmix_preset_get_shipped (self);
  g_autoptr (GstStructure) original = NULL;
  g_autoptr (GstStructure) spelt_out = NULL;

  if (!gst_upmix_preset_file_has (shipped, name))
    return NULL;
  original = read_settings (self, shipped, name, NULL);
  spelt_out = gst_structure_copy (original);
  add_resets (self, spelt_out, G_MAXUINT64);
  return gst_structure_is_equal (settings, original)
          || gst_structure_is_equal (settings, spelt_out)
      ? g_steal_pointer (&original)
      : NULL;
}

static void
apply (GstUpmixBase *self, const GstStructure *settings)
{
  for (gint i = 0; i < gst_structure_n_fields (settings); i++) {
    const gchar *name = gst_structure_nth_field_name (settings, i);

    g_object_set_property (
        G_OBJECT (self), name, gst_structure_get_value (settings, name));
    GST_OBJECT_LOCK (self);
    self->set_by_preset |= GST_UPMIX_PROPERTY_BIT (find_property (self, name));
    GST_OBJECT_UNLOCK (self);
  }
}

gboolean
gst_upmix_preset_load (GstUpmixBase *self, const GstUpmixPresetFile *file,
    const gchar *name, GError **error)
{
  g_autoptr (GstStructure) settings = read_settings (self, file, name, error);
  g_autoptr (GstStructure) shipped = NULL;
  guint64 set_by_preset;

  if (!settings)
    return FALSE;
  shipped = find_original (self, name, settings);
  if (shipped) {
    GST_OBJECT_LOCK (self);
    set_by_preset = self->set_by_preset;
    GST_OBJECT_UNLOCK (self);
    add_resets (self, shipped, set_by_preset);
  }
  g_object_freeze_notify (G_OBJECT (self));
  apply (self, shipped ? shipped : settings);
  g_object_thaw_notify (G_OBJECT (self));
  return TRUE;
}
