/* Properties from a table. Ranges and defaults are the core's.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixbase.h"

G_BEGIN_DECLS

typedef enum {
  GST_UPMIX_NUMBER, /* a double, a guint or, if it can be negative, a gint */
  GST_UPMIX_TIME, /* nanoseconds here, and seconds in the core */
  GST_UPMIX_BOOLEAN,
  GST_UPMIX_ENUM,
} GstUpmixPropertyType;

typedef struct {
  const gchar *name, *nick, *blurb;
  GstUpmixPropertyType type;
  GType (*enum_type) (void);
  gboolean changes_caps;
  const gchar *setting; /* the core's name, if it differs */
} GstUpmixProperty;

/* clang-format off */
#define GST_UPMIX_PROPERTY_FRAME_SIZE \
  { "frame-size", "Frame size", \
      "STFT frame in samples, which sets the latency; rounded down to a fast " \
      "multiple of 64 (0 = about 43 ms)" }

#define GST_UPMIX_PROPERTIES_MESSAGES(what) \
  { "post-messages", "Post messages", "Post messages with " what, \
      GST_UPMIX_BOOLEAN, .setting = "report" }, \
  { "interval", "Interval", \
      "Time between those messages in ns, rounded up to half frames", \
      GST_UPMIX_TIME, .setting = "report-interval" }
/* clang-format on */

/* Defines name_get_type () from a list of { value, description, nick }. */
#define GST_UPMIX_DEFINE_ENUM(TypeName, name, ...) \
  static GType name##_get_type (void) \
  { \
    static const GEnumValue values[] = { __VA_ARGS__, { 0 } }; \
    static gsize type; \
    if (g_once_init_enter (&type)) \
      g_once_init_leave (&type, g_enum_register_static (#TypeName, values)); \
    return type; \
  }

/* For sets of an element's own properties. */
#define GST_UPMIX_PROPERTY_BIT(pspec) \
  (G_GUINT64_CONSTANT (1) << gst_upmix_property_index (pspec))

/* The table must outlive the class. */
void gst_upmix_properties_install (
    GObjectClass *klass, const GstUpmixProperty *table, gsize count);

const UpmixSetting *gst_upmix_property_setting (GParamSpec *pspec);
guint gst_upmix_property_index (GParamSpec *pspec);

G_END_DECLS
