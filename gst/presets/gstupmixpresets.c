/* The GstPreset interface of the elements: finding, saving and editing presets.
 *
 * The files and their folders are GStreamer's, but its own implementation
 * passes over what it cannot read, crashes on a file without a version, and
 * saves over one that it could not read. It also looks only under its own
 * prefix, which is why the shipped presets are compiled in.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "presets/gstupmixpresets.h"

#include "presets/gstupmixtext.h"

#include <glib/gi18n-lib.h>

GST_DEBUG_CATEGORY_STATIC (gst_upmix_presets_debug);
#define GST_CAT_DEFAULT gst_upmix_presets_debug

#define SHIPPED_QUARK g_quark_from_static_string ("gst-upmix-shipped-presets")

/* This is held from reading the user's file until writing it, so that no thread
 * overwrites another's change. */
G_LOCK_DEFINE_STATIC (editing);

void
gst_upmix_presets_set_shipped (
    GstElementClass *klass, const GstUpmixShippedPresets *shipped)
{
  g_type_set_qdata (
      G_TYPE_FROM_CLASS (klass), SHIPPED_QUARK, (gpointer) shipped);
}

static const GstUpmixShippedPresets *
get_shipped (GstPreset *preset)
{
  static const GstUpmixShippedPresets none = { "" };
  const GstUpmixShippedPresets *shipped =
      g_type_get_qdata (G_OBJECT_TYPE (preset), SHIPPED_QUARK);

  return shipped ? shipped : &none;
}

/* GstPreset cannot say why a call failed, so the reason goes on the bus. While
 * a launch line is parsed there is no bus yet, and it goes to GLib's log. */
static void
post_warning (GstPreset *preset, const GError *error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (GST_ELEMENT (preset));

  if (bus)
    GST_ELEMENT_WARNING (
        preset, RESOURCE, SETTINGS, ("%s", error->message), (NULL));
  else
    g_message ("%s", error->message);
}

static gchar *
path_in (GstPreset *preset, const gchar *folder)
{
  return g_strconcat (
      folder, G_DIR_SEPARATOR_S, G_OBJECT_TYPE_NAME (preset), ".prs", NULL);
}

static gchar *
user_folder (void)
{
  return g_build_filename (
      g_get_user_data_dir (), "gstreamer-1.0", "presets", NULL);
}

/* Returns all preset files that can be read, where later ones override earlier
 * ones. The error is about the first file that cannot be read. */
static GPtrArray *
read_files (GstPreset *preset, GError **error)
{
  GPtrArray *files = g_ptr_array_new_with_free_func (
      (GDestroyNotify) gst_upmix_preset_file_free);
  g_autoptr (GPtrArray) folders = g_ptr_array_new ();
  const gchar *variable = g_getenv ("GST_PRESET_PATH");
  g_auto (GStrv) listed =
      g_strsplit (variable ? variable : "", G_SEARCHPATH_SEPARATOR_S, 0);
  g_autofree gchar *own = user_folder ();

  g_ptr_array_add (folders, SYSTEM_PRESET_DIR);
  for (gchar **folder = listed; *folder; folder++)
    g_ptr_array_add (folders, *folder);
  if (gst_preset_get_app_dir ())
    g_ptr_array_add (folders, (gpointer) gst_preset_get_app_dir ());
  g_ptr_array_add (folders, own);

  g_ptr_array_add (
      files, gst_upmix_preset_file_new (PACKAGE, get_shipped (preset)->text));
  for (guint i = 0; i < folders->len; i++) {
    g_autofree gchar *path = path_in (preset, folders->pdata[i]);
    GstUpmixPresetFile *file =
        gst_upmix_preset_file_read (path, error && !*error ? error : NULL);

    if (file)
      g_ptr_array_add (files, file);
  }
  return files;
}

static gboolean
is_preset_name (const gchar *name)
{
  return name[0] && !g_str_equal (name, GST_UPMIX_PRESET_HEADER);
}

/* Returns the last file that has a preset of that name, or NULL. */
static GstUpmixPresetFile *
find_file (GstPreset *preset, const gchar *name, GError **error)
{
  g_autoptr (GPtrArray) files = read_files (preset, error);

  for (guint i = files->len; i > 0 && is_preset_name (name); i--)
    if (gst_upmix_preset_file_has (files->pdata[i - 1], name))
      return g_ptr_array_steal_index (files, i - 1);
  GST_INFO_OBJECT (preset, "no preset named '%s'", name);
  return NULL;
}

/* Returns the name as it would be read back from a heading in a file. */
static gchar *
plain_name (const gchar *name)
{
  g_autofree gchar *valid = g_utf8_make_valid (name, -1);

  return gst_upmix_text_trim (valid, -1);
}

static gchar **
get_preset_names (GstPreset *preset)
{
  g_autoptr (GPtrArray) files = read_files (preset, NULL);
  GPtrArray *names = g_ptr_array_new ();

  for (guint i = 0; i < files->len; i++) {
    const GstUpmixPresetFile *file = files->pdata[i];

    for (guint j = 0; j < file->lines->len; j++) {
      const GstUpmixPresetLine *line = file->lines->pdata[j];

      /* As in GStreamer, an underscore hides a name. */
      if (line->is_heading && line->preset[0] && line->preset[0] != '_'
          && !g_ptr_array_find_with_equal_func (
              names, line->preset, g_str_equal, NULL))
        g_ptr_array_add (names, g_strdup (line->preset));
    }
  }
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, names->len == 1);
}

/* Inherited properties are left out, or a preset would hold the element's name
 * and parent too. */
static gchar **
get_property_names (GstPreset *preset)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (preset), &count);

  for (guint i = 0; i < count; i++)
    if (specs[i]->owner_type == G_OBJECT_TYPE (preset))
      g_strv_builder_add (names, specs[i]->name);
  return g_strv_builder_end (names);
}

/* A file that cannot be read is reported, but does not block the others. */
static gboolean
load_preset (GstPreset *preset, const gchar *given_name)
{
  g_autofree gchar *name = plain_name (given_name);
  g_autoptr (GError) unread = NULL;
  g_autoptr (GError) error = NULL;
  g_autoptr (GstUpmixPresetFile) file = find_file (preset, name, &unread);

  if (unread)
    post_warning (preset, unread);
  if (file
      && !gst_upmix_preset_load (
          GST_ELEMENT (preset), get_shipped (preset), file, name, &error))
    post_warning (preset, error);
  return file && !error;
}

static gboolean
get_meta (
    GstPreset *preset, const gchar *given_name, const gchar *tag, gchar **value)
{
  g_autofree gchar *name = plain_name (given_name);
  g_autofree gchar *key = g_strconcat (GST_UPMIX_META_PREFIX, tag, NULL);
  g_autoptr (GstUpmixPresetFile) file = find_file (preset, name, NULL);

  *value = file ? g_strdup (gst_upmix_preset_file_get (file, name, key)) : NULL;
  return TRUE;
}

/* A change to the user's file, from begin_edit() to end_edit(). */
typedef struct {
  GstPreset *preset;
  gchar *name;
  GstUpmixPresetFile *file; /* NULL if the change cannot be made */
  GError *error;
} Edit;

/* Sets the error unless the text would be read back as it is written. */
static gboolean
check_text (Edit *edit, const gchar *text, const gchar *forbidden)
{
  g_autofree gchar *escaped = g_strescape (text, NULL);

  if (g_utf8_validate (text, -1, NULL) && !strpbrk (text, forbidden))
    return TRUE;
  g_set_error (&edit->error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("a preset file cannot hold \"%s\""), escaped);
  return FALSE;
}

static gboolean
begin_edit (Edit *edit, GstPreset *preset, const gchar *name)
{
  g_autofree gchar *folder = user_folder ();
  g_autofree gchar *path = path_in (preset, folder);

  G_LOCK (editing);
  *edit = (Edit){ preset, plain_name (name) };
  if (is_preset_name (edit->name) && check_text (edit, name, "[]\r\n"))
    edit->file = gst_upmix_preset_file_read (path, &edit->error);
  return edit->file != NULL;
}

/* Returns whether a change was saved. */
static gboolean
end_edit (Edit *edit, gboolean changed)
{
  gboolean saved = changed
      && gst_upmix_preset_file_write (
          edit->file, G_OBJECT_TYPE_NAME (edit->preset), &edit->error);

  G_UNLOCK (editing);
  if (edit->error)
    post_warning (edit->preset, edit->error);
  g_clear_error (&edit->error);
  g_clear_pointer (&edit->file, gst_upmix_preset_file_free);
  g_free (edit->name);
  return saved;
}

static gboolean
save_preset (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) properties = get_property_names (preset);
  Edit edit;

  if (!begin_edit (&edit, preset, name))
    return end_edit (&edit, FALSE);
  gst_upmix_preset_file_clear (edit.file, edit.name);
  for (gchar **property = properties; *property; property++) {
    g_auto (GValue) value = G_VALUE_INIT;
    g_autofree gchar *text = NULL;

    g_object_get_property (G_OBJECT (preset), *property, &value);
    text = gst_value_serialize (&value);
    /* A string that is NULL has no text. */
    gst_upmix_preset_file_set (
        edit.file, edit.name, *property, text ? text : "NULL");
  }
  return end_edit (&edit, TRUE);
}

static gboolean
delete_preset (GstPreset *preset, const gchar *name)
{
  Edit edit;

  if (!begin_edit (&edit, preset, name)
      || !gst_upmix_preset_file_has (edit.file, edit.name))
    return end_edit (&edit, FALSE);
  gst_upmix_preset_file_remove (edit.file, edit.name);
  return end_edit (&edit, TRUE);
}

/* Only the user's file is ever changed, so a preset from any other file keeps
 * its old name too. */
static gboolean
rename_preset (
    GstPreset *preset, const gchar *given_name, const gchar *new_name)
{
  g_autofree gchar *name = plain_name (given_name);
  g_autoptr (GstUpmixPresetFile) from = NULL;
  Edit edit;

  if (!begin_edit (&edit, preset, new_name)
      || !(from = find_file (preset, name, NULL)))
    return end_edit (&edit, FALSE);
  gst_upmix_preset_file_remove (edit.file, name);
  gst_upmix_preset_file_remove (edit.file, edit.name);
  gst_upmix_preset_file_copy (edit.file, edit.name, from, name);
  return end_edit (&edit, TRUE);
}

static gboolean
set_meta (
    GstPreset *preset, const gchar *name, const gchar *tag, const gchar *value)
{
  g_autofree gchar *key = g_strconcat (GST_UPMIX_META_PREFIX, tag, NULL);
  g_autoptr (GstUpmixPresetFile) from = NULL;
  Edit edit;

  if (!begin_edit (&edit, preset, name) || !check_text (&edit, tag, "=\r\n")
      || (value && !check_text (&edit, value, "\r\n")))
    return end_edit (&edit, FALSE);
  /* A preset in the user's file overrides the whole of any other with its name.
   * So the settings have to be copied there along with the new key. */
  if (!gst_upmix_preset_file_has (edit.file, edit.name)
      && (from = find_file (preset, edit.name, NULL)))
    gst_upmix_preset_file_copy (edit.file, edit.name, from, edit.name);
  gst_upmix_preset_file_set (
      edit.file, edit.name, key, value && *value ? value : NULL);
  return end_edit (&edit, TRUE);
}

void
gst_upmix_presets_init (GstPresetInterface *iface)
{
  GST_DEBUG_CATEGORY_INIT (gst_upmix_presets_debug, "upmixpresets", 0,
      "presets of the upmix elements");

  iface->get_preset_names = get_preset_names;
  iface->get_property_names = get_property_names;
  iface->load_preset = load_preset;
  iface->save_preset = save_preset;
  iface->rename_preset = rename_preset;
  iface->delete_preset = delete_preset;
  iface->set_meta = set_meta;
  iface->get_meta = get_meta;
}
