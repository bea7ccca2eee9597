/* Properties as rows of a table. Their ranges and defaults are the core's.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixproperties.h"

#include <math.h>

/* Each GParamSpec carries its row, and the core's setting behind it. */
typedef struct {
  const GstUpmixProperty *row;
  const UpmixSetting *setting;
} Binding;

#define BINDING_QUARK g_quark_from_static_string ("gst-upmix-binding")

static guint64
to_nanoseconds (gdouble seconds)
{
  return (guint64) llround (seconds * GST_SECOND);
}

gdouble
gst_upmix_property_value_to_number (const GValue *value)
{
  switch (G_TYPE_FUNDAMENTAL (G_VALUE_TYPE (value))) {
    case G_TYPE_BOOLEAN:
      return g_value_get_boolean (value);
    case G_TYPE_ENUM:
      return g_value_get_enum (value);
    case G_TYPE_INT:
      return g_value_get_int (value);
    case G_TYPE_UINT:
      return g_value_get_uint (value);
    case G_TYPE_UINT64:
      return (gdouble) g_value_get_uint64 (value) / GST_SECOND;
    default:
      return g_value_get_double (value);
  }
}

void
gst_upmix_property_value_from_number (GValue *value, gdouble number)
{
  switch (G_TYPE_FUNDAMENTAL (G_VALUE_TYPE (value))) {
    case G_TYPE_BOOLEAN:
      g_value_set_boolean (value, number != 0);
      break;
    case G_TYPE_ENUM:
      g_value_set_enum (value, (gint) number);
      break;
    case G_TYPE_INT:
      g_value_set_int (value, (gint) number);
      break;
    case G_TYPE_UINT:
      g_value_set_uint (value, (guint) number);
      break;
    case G_TYPE_UINT64:
      g_value_set_uint64 (value, to_nanoseconds (number));
      break;
    default:
      g_value_set_double (value, number);
  }
}

static GParamSpec *
new_pspec (const GstUpmixProperty *row, const UpmixSetting *setting)
{
  GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  /* A fixed setting needs a new core, which is too slow for automation. */
  if (!setting->fixed)
    flags |= GST_PARAM_CONTROLLABLE;
  switch (row->type) {
    case GST_UPMIX_BOOLEAN:
      return g_param_spec_boolean (
          row->name, row->nick, row->blurb, setting->initial != 0, flags);
    case GST_UPMIX_ENUM:
      gst_type_mark_as_plugin_api (row->enum_type (), 0);
      return g_param_spec_enum (row->name, row->nick, row->blurb,
          row->enum_type (), (gint) setting->initial, flags);
    case GST_UPMIX_TIME:
      return g_param_spec_uint64 (row->name, row->nick, row->blurb,
          to_nanoseconds (setting->minimum), to_nanoseconds (setting->maximum),
          to_nanoseconds (setting->initial), flags);
    default:
      break;
  }
  if (!setting->whole)
    return g_param_spec_double (row->name, row->nick, row->blurb,
        setting->minimum, setting->maximum, setting->initial, flags);
  if (setting->minimum < 0)
    return g_param_spec_int (row->name, row->nick, row->blurb,
        (gint) setting->minimum, (gint) setting->maximum,
        (gint) setting->initial, flags);
  return g_param_spec_uint (row->name, row->nick, row->blurb,
      (guint) setting->minimum, (guint) setting->maximum,
      (guint) setting->initial, flags);
}

GParamSpec *
gst_upmix_property_new_pspec (const GstUpmixProperty *row)
{
  Binding *binding = g_new (Binding, 1);
  GParamSpec *pspec;

  binding->row = row;
  binding->setting =
      upmix_setting_find (row->setting ? row->setting : row->name);
  pspec = new_pspec (row, binding->setting);
  g_param_spec_set_qdata_full (pspec, BINDING_QUARK, binding, g_free);
  return pspec;
}

static const Binding *
get_binding (GParamSpec *pspec)
{
  return g_param_spec_get_qdata (pspec, BINDING_QUARK);
}

const UpmixSetting *
gst_upmix_property_get_setting (GParamSpec *pspec)
{
  return get_binding (pspec)->setting;
}

const GstUpmixProperty *
gst_upmix_property_get_row (GParamSpec *pspec)
{
  return get_binding (pspec)->row;
}
