/* Sets an element's properties from the lines of a preset.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "presets/gstupmixpresetfile.h"

G_BEGIN_DECLS

/* The presets that are compiled into an element. */
typedef struct {
  const gchar *text; /* in the format of a preset file */
  /* Loading a shipped preset puts these properties back to their defaults, if
   * an earlier preset set them. The list ends with NULL. */
  const gchar *const *resets;
  /* The same, for properties that version 0.1 did not have. */
  const gchar *const *later_resets;
} GstUpmixShippedPresets;

/* Sets all properties that the preset `name` in the file names. If any of its
 * lines is wrong, it sets none. */
gboolean gst_upmix_preset_load (GstElement *element,
    const GstUpmixShippedPresets *shipped, const GstUpmixPresetFile *file,
    const gchar *name, GError **error);

/* The element calls this whenever a property is set, from any thread. The value
 * then no longer counts as a preset's, so the next preset does not reset it. */
void gst_upmix_preset_forget_property (GstElement *element, GParamSpec *pspec);

G_END_DECLS
