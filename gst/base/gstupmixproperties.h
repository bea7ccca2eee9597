/* Properties as rows of a table. Their ranges and defaults are the core's.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>
#include <upmix.h>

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
  GType (*enum_type) (void); /* only for GST_UPMIX_ENUM */
  gboolean changes_caps; /* a new value makes the source pad renegotiate */
  gboolean changes_sink_caps; /* and upstream too */
  const gchar *setting; /* the core's name for it, if that is not `name` */
} GstUpmixProperty;

/* These rows are the same in several elements. */
/* clang-format off */
#define GST_UPMIX_PROPERTY_FRAME_SIZE \
  { "frame-size", "Frame size", \
      "STFT frame in samples, which sets the latency; rounded down to a fast " \
      "multiple of 64 (0 = about 43 ms)" }

#define GST_UPMIX_PROPERTY_POST_MESSAGES(contents) \
  { "post-messages", "Post messages", "Post messages with " contents, \
      GST_UPMIX_BOOLEAN, .setting = "report" }

#define GST_UPMIX_PROPERTY_INTERVAL \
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

/* The row must outlive the result, which is a floating reference. */
GParamSpec *gst_upmix_property_new_pspec (const GstUpmixProperty *row);

/* These take a GParamSpec that was made from a row. */
const UpmixSetting *gst_upmix_property_get_setting (GParamSpec *pspec);
const GstUpmixProperty *gst_upmix_property_get_row (GParamSpec *pspec);

/* The core takes and gives every setting as a double, with times in seconds. */
gdouble gst_upmix_property_value_to_number (const GValue *value);
void gst_upmix_property_value_from_number (GValue *value, gdouble number);

G_END_DECLS
