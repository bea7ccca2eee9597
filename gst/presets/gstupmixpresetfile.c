/* A preset file as a list of lines, so that an edit changes no other line.
 *
 * The format is GStreamer's. GKeyFile cannot serve here: it knows no line
 * numbers, and refuses a whole file for one odd line or a byte-order mark.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "presets/gstupmixpresetfile.h"

#include "presets/gstupmixtext.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>

#define HEADER GST_UPMIX_PRESET_HEADER
#define LINE(file, index) ((GstUpmixPresetLine *) (file)->lines->pdata[index])

static void
free_line (gpointer data)
{
  GstUpmixPresetLine *line = data;

  g_free (line->text);
  g_free (line->preset);
  g_free (line->key);
  g_free (line->value);
  g_free (line);
}

static gboolean
is_meta (const gchar *key)
{
  return g_str_has_prefix (key, GST_UPMIX_META_PREFIX);
}

/* Unless the line is a heading, it belongs to `preset`, like the one before. */
static GstUpmixPresetLine *
parse_line (const gchar *text, const gchar *preset)
{
  GstUpmixPresetLine *line = g_new0 (GstUpmixPresetLine, 1);
  g_autofree gchar *rest = gst_upmix_text_trim (text, -1);
  gsize length;

  line->text = g_strdup (text);
  line->is_heading = rest[0] == '[';
  if (line->is_heading) {
    g_autofree gchar *heading = g_steal_pointer (&rest);

    length = strcspn (heading, "]");
    line->preset = gst_upmix_text_trim (heading + 1, length - 1);
    rest = gst_upmix_text_trim (heading + length + !!heading[length], -1);
  } else {
    line->preset = g_strdup (preset);
  }
  if (!rest[0] || gst_upmix_text_is_comment (rest))
    return line;

  length = strcspn (rest, line->is_heading ? "" : is_meta (rest) ? "=" : "=:");
  line->key = gst_upmix_text_trim (rest, length);
  if (rest[length])
    line->value = gst_upmix_text_trim (rest + length + 1, -1);
  return line;
}

static void
insert_line (GstUpmixPresetFile *file, guint index, const gchar *text)
{
  g_ptr_array_insert (file->lines, index,
      parse_line (text, index ? LINE (file, index - 1)->preset : NULL));
}

GstUpmixPresetFile *
gst_upmix_preset_file_new (const gchar *path, const gchar *text)
{
  GstUpmixPresetFile *file = g_new0 (GstUpmixPresetFile, 1);
  g_auto (GStrv) lines = gst_upmix_text_split_lines (text);

  file->path = g_strdup (path);
  file->lines = g_ptr_array_new_with_free_func (free_line);
  file->crlf = strstr (text, "\r\n") != NULL;
  for (guint i = 0; lines[i]; i++)
    insert_line (file, i, lines[i]);
  return file;
}

GstUpmixPresetFile *
gst_upmix_preset_file_read (const gchar *path, GError **error)
{
  g_autoptr (GBytes) bytes = NULL;
  g_autofree gchar *text = NULL;
  GstUpmixPresetFile *file;
  gchar *data;
  gsize size;

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return gst_upmix_preset_file_new (path, "");
  if (g_file_test (path, G_FILE_TEST_IS_REGULAR)) {
    if (!g_file_get_contents (path, &data, &size, error))
      return NULL;
    bytes = g_bytes_new_take (data, size);
    text = gst_upmix_text_decode (data, size);
  }
  if (!text) {
    g_autofree gchar *name = g_filename_display_name (path);

    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        _ ("%s is not a text file"), name);
    return NULL;
  }
  file = gst_upmix_preset_file_new (path, text);
  file->original = g_steal_pointer (&bytes);
  return file;
}

void
gst_upmix_preset_file_free (GstUpmixPresetFile *file)
{
  g_free (file->path);
  g_ptr_array_unref (file->lines);
  g_clear_pointer (&file->original, g_bytes_unref);
  g_free (file);
}

const GstUpmixPresetLine *
gst_upmix_preset_file_next (
    const GstUpmixPresetFile *file, const gchar *preset, guint *number)
{
  while (*number < file->lines->len) {
    const GstUpmixPresetLine *line = LINE (file, (*number)++);

    if (line->key && g_strcmp0 (line->preset, preset) == 0)
      return line;
  }
  return NULL;
}

/* Returns the index after a preset's last heading or key, or 0 if it has none.
 * Comments below that line are taken to belong to the next preset. */
static guint
end_of (const GstUpmixPresetFile *file, const gchar *preset)
{
  guint end = file->lines->len;

  for (; end > 0; end--) {
    const GstUpmixPresetLine *line = LINE (file, end - 1);

    if ((line->key || line->is_heading)
        && g_strcmp0 (line->preset, preset) == 0)
      break;
  }
  return end;
}

gboolean
gst_upmix_preset_file_has (const GstUpmixPresetFile *file, const gchar *preset)
{
  return end_of (file, preset) > 0;
}

const gchar *
gst_upmix_preset_file_get (
    const GstUpmixPresetFile *file, const gchar *preset, const gchar *key)
{
  const GstUpmixPresetLine *line;
  const gchar *value = NULL;
  guint number = 0;

  while ((line = gst_upmix_preset_file_next (file, preset, &number)))
    if (g_str_equal (line->key, key))
      value = line->value;
  return value;
}

/* Returns the index after the heading. */
static guint
insert_heading (GstUpmixPresetFile *file, guint index, const gchar *preset)
{
  g_autofree gchar *heading = g_strdup_printf ("[%s]", preset);

  if (index > 0 && LINE (file, index - 1)->text[0])
    insert_line (file, index++, "");
  insert_line (file, index++, heading);
  return index;
}

/* If `key` is NULL, this removes all keys but the meta keys. */
static void
remove_keys (GstUpmixPresetFile *file, const gchar *preset, const gchar *key)
{
  const GstUpmixPresetLine *line;
  guint number = 0;

  while ((line = gst_upmix_preset_file_next (file, preset, &number))) {
    if (key ? !g_str_equal (line->key, key) : is_meta (line->key))
      continue;
    if (line->is_heading)
      insert_heading (file, number, preset);
    g_ptr_array_remove_index (file->lines, --number);
  }
}

void
gst_upmix_preset_file_set (GstUpmixPresetFile *file, const gchar *preset,
    const gchar *key, const gchar *value)
{
  g_autofree gchar *text = g_strconcat (key, "=", value, NULL);
  guint end;

  remove_keys (file, preset, key);
  if (!value)
    return;
  end = end_of (file, preset);
  insert_line (
      file, end ? end : insert_heading (file, file->lines->len, preset), text);
}

void
gst_upmix_preset_file_clear (GstUpmixPresetFile *file, const gchar *preset)
{
  remove_keys (file, preset, NULL);
}

void
gst_upmix_preset_file_remove (GstUpmixPresetFile *file, const gchar *preset)
{
  for (guint i = end_of (file, preset); i > 0; i--)
    if (g_strcmp0 (LINE (file, i - 1)->preset, preset) == 0)
      g_ptr_array_remove_index (file->lines, i - 1);
}

void
gst_upmix_preset_file_copy (GstUpmixPresetFile *file, const gchar *new_name,
    const GstUpmixPresetFile *from, const gchar *preset)
{
  guint end = end_of (from, preset);

  insert_heading (file, file->lines->len, new_name);
  for (guint i = 0; i < end; i++) {
    const GstUpmixPresetLine *line = LINE (from, i);
    const gchar *text = line->is_heading ? line->key : line->text;

    if (text && g_strcmp0 (line->preset, preset) == 0)
      insert_line (file, file->lines->len, text);
  }
}

static void
complete_header (GstUpmixPresetFile *file, const gchar *type_name)
{
  if (!gst_upmix_preset_file_has (file, HEADER)) {
    guint first = end_of (file, NULL);

    insert_line (file, insert_heading (file, first, HEADER), "");
  }
  if (!gst_upmix_preset_file_get (file, HEADER, "version"))
    gst_upmix_preset_file_set (file, HEADER, "version", VERSION);
  gst_upmix_preset_file_set (file, HEADER, "element-name", type_name);
}

gboolean
gst_upmix_preset_file_write (
    GstUpmixPresetFile *file, const gchar *type_name, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree gchar *folder = g_path_get_dirname (file->path);
  g_autofree gchar *backup = g_strconcat (file->path, ".bak", NULL);
  /* Writing replaces the file, so a symbolic link has to be followed first. */
  g_autofree gchar *target = realpath (file->path, NULL);

  complete_header (file, type_name);
  for (guint i = 0; i < file->lines->len; i++)
    g_string_append_printf (
        text, "%s%s", LINE (file, i)->text, file->crlf ? "\r\n" : "\n");

  /* If this fails, so does the writing below, which gives the reason. */
  g_mkdir_with_parents (folder, 0755);
  if (file->original)
    g_file_set_contents (backup, g_bytes_get_data (file->original, NULL),
        g_bytes_get_size (file->original), NULL);
  return g_file_set_contents (
      target ? target : file->path, text->str, text->len, error);
}
