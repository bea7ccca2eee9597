/* Reads the names and values of properties as people write them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Returns a property that the element has not inherited, or sets an error. */
GParamSpec *gst_upmix_value_find_property (
    GstElement *element, const gchar *name, GError **error);

/* Reads UTF-8 into a value of the property's type. It fails unless the text has
 * just one meaning that the property takes. */
gboolean gst_upmix_value_parse (
    GParamSpec *pspec, const gchar *text, GValue *value, GError **error);

/* Sets an error that says what the property takes instead; returns FALSE. */
gboolean gst_upmix_value_refuse (
    GParamSpec *pspec, const gchar *text, GError **error);

G_END_DECLS
