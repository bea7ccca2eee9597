/* A preset file as a list of lines, so that an edit changes no other line.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* The section under this heading describes the file, and is no preset. */
#define GST_UPMIX_PRESET_HEADER "_presets_"
/* Keys with this prefix describe a preset, and set no property. */
#define GST_UPMIX_META_PREFIX "_meta/"

typedef struct {
  gchar *text; /* in UTF-8, without the line end */
  gchar *preset; /* the name in the heading at or above it, or NULL */
  gboolean is_heading;
  /* Both are trimmed, and NULL in a blank line or a comment. A line without a
   * value has all of its text as the key. */
  gchar *key, *value;
} GstUpmixPresetLine;

typedef struct {
  gchar *path;
  GPtrArray *lines;
  GBytes *original; /* the bytes as read, or NULL if there was no file */
  gboolean crlf; /* the lines end in CRLF, and are written back so */
} GstUpmixPresetFile;

/* A file that does not exist reads as an empty one. */
GstUpmixPresetFile *gst_upmix_preset_file_read (
    const gchar *path, GError **error);
GstUpmixPresetFile *gst_upmix_preset_file_new (
    const gchar *path, const gchar *text);
/* Writes UTF-8, with the header that GStreamer's own reader needs. The previous
 * contents are kept as PATH.bak. */
gboolean gst_upmix_preset_file_write (
    GstUpmixPresetFile *file, const gchar *type_name, GError **error);
void gst_upmix_preset_file_free (GstUpmixPresetFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstUpmixPresetFile, gst_upmix_preset_file_free)

/* Returns the preset's next line that has a key, or NULL. Start with *number at
 * 0; it becomes the number of the line that is returned. */
const GstUpmixPresetLine *gst_upmix_preset_file_next (
    const GstUpmixPresetFile *file, const gchar *preset, guint *number);
gboolean gst_upmix_preset_file_has (
    const GstUpmixPresetFile *file, const gchar *preset);
/* Returns the value on the last line with that key, or NULL. */
const gchar *gst_upmix_preset_file_get (
    const GstUpmixPresetFile *file, const gchar *preset, const gchar *key);

/* Adds the preset if need be. A value of NULL removes the key. */
void gst_upmix_preset_file_set (GstUpmixPresetFile *file, const gchar *preset,
    const gchar *key, const gchar *value);
/* Removes a preset's settings, but not its comments and its meta keys. */
void gst_upmix_preset_file_clear (
    GstUpmixPresetFile *file, const gchar *preset);
void gst_upmix_preset_file_remove (
    GstUpmixPresetFile *file, const gchar *preset);
/* Appends a preset of the same or another file under a new name. */
void gst_upmix_preset_file_copy (GstUpmixPresetFile *file,
    const gchar *new_name, const GstUpmixPresetFile *from, const gchar *preset);

G_END_DECLS
