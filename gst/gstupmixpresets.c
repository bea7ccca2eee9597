/* The presets of audioupmix.
 *
 * GStreamer finds preset files only under its own prefix. So ours is compiled
 * in as well, and serves wherever no file has a preset of that name.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "gstupmixpresets.h"

#include "presets.h"

static GstPresetInterface stored;
static GKeyFile *built_in;

static gboolean
is_stored (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) names = stored.get_preset_names (preset);

  return names && g_strv_contains ((const gchar *const *) names, name);
}

static gboolean
is_built_in (GstPreset *preset, const gchar *name)
{
  return name[0] != '_' && g_key_file_has_group (built_in, name)
      && !is_stored (preset, name);
}

static gchar **
get_preset_names (GstPreset *preset)
{
  g_auto (GStrv) groups = g_key_file_get_groups (built_in, NULL);
  g_auto (GStrv) names = stored.get_preset_names (preset);
  g_autoptr (GStrvBuilder) all = g_strv_builder_new ();

  for (gchar **group = groups; *group; group++)
    if (is_built_in (preset, *group))
      g_strv_builder_add (all, *group);
  if (names)
    g_strv_builder_addv (all, (const gchar **) names);
  return g_strv_builder_end (all);
}

static gboolean
load_preset (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) keys = NULL;

  if (!is_built_in (preset, name))
    return stored.load_preset (preset, name);
  keys = g_key_file_get_keys (built_in, name, NULL, NULL);
  for (gchar **key = keys; *key; key++) {
    g_autofree gchar *value = g_key_file_get_value (built_in, name, *key, NULL);

    if (**key != '_')
      gst_util_set_object_arg (G_OBJECT (preset), *key, value);
  }
  return TRUE;
}

static gboolean
get_meta (GstPreset *preset, const gchar *name, const gchar *tag, gchar **value)
{
  g_autofree gchar *key = g_strconcat ("_meta/", tag, NULL);

  if (!is_built_in (preset, name))
    return stored.get_meta (preset, name, tag, value);
  *value = g_key_file_get_value (built_in, name, key, NULL);
  return TRUE;
}

void
gst_upmix_presets_init (GstPresetInterface *iface)
{
  built_in = g_key_file_new ();
  g_key_file_load_from_data (built_in, PRESETS, -1, G_KEY_FILE_NONE, NULL);
  stored = *iface;
  iface->get_preset_names = get_preset_names;
  iface->load_preset = load_preset;
  iface->get_meta = get_meta;
}
