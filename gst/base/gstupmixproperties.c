/* Properties from a table. Ranges and defaults are the core's.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixproperties.h"

#include <math.h>

typedef struct {
  const GstUpmixProperty *property;
  const UpmixSetting *setting;
  guint index; /* in the table */
} Binding;

static GQuark binding_quark;

static guint64
to_nanoseconds (gdouble seconds)
{
  return (guint64) llround (seconds * GST_SECOND);
}

static gdouble
number_from_value (const GValue *value)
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

static void
number_to_value (gdouble number, GValue *value)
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

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstUpmixBase *self = GST_UPMIX_BASE (object);
  const Binding *binding = g_param_spec_get_qdata (pspec, binding_quark);
  gdouble number = number_from_value (value);
  gboolean differs;

  GST_OBJECT_LOCK (self);
  differs = upmix_setting_get (binding->setting, &self->settings) != number;
  upmix_setting_set (binding->setting, &self->settings, number);
  self->set_by_preset &= ~GST_UPMIX_PROPERTY_BIT (pspec);
  GST_OBJECT_UNLOCK (self);
  if (!differs)
    return;
  if (binding->property->changes_caps)
    gst_base_transform_reconfigure_src (GST_BASE_TRANSFORM (self));
  gst_upmix_base_settings_changed (self);
}

const UpmixSetting *
gst_upmix_property_setting (GParamSpec *pspec)
{
  return ((Binding *) g_param_spec_get_qdata (pspec, binding_quark))->setting;
}

guint
gst_upmix_property_index (GParamSpec *pspec)
{
  return ((Binding *) g_param_spec_get_qdata (pspec, binding_quark))->index;
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  UpmixConfig settings = gst_upmix_base_get_settings (GST_UPMIX_BASE (object));

  number_to_value (
      upmix_setting_get (gst_upmix_property_setting (pspec), &settings), value);
}

static GParamSpec *
new_pspec (const GstUpmixProperty *p, const UpmixSetting *s)
{
  GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  if (!s->fixed)
    flags |= GST_PARAM_CONTROLLABLE;
  switch (p->type) {
    case GST_UPMIX_BOOLEAN:
      return g_param_spec_boolean (
          p->name, p->nick, p->blurb, s->initial != 0, flags);
    case GST_UPMIX_ENUM:
      gst_type_mark_as_plugin_api (p->enum_type (), 0);
      return g_param_spec_enum (p->name, p->nick, p->blurb, p->enum_type (),
          (gint) s->initial, flags);
    case GST_UPMIX_TIME:
      return g_param_spec_uint64 (p->name, p->nick, p->blurb,
          to_nanoseconds (s->minimum), to_nanoseconds (s->maximum),
          to_nanoseconds (s->initial), flags);
    default:
      break;
  }
  if (!s->whole)
    return g_param_spec_double (
        p->name, p->nick, p->blurb, s->minimum, s->maximum, s->initial, flags);
  if (s->minimum < 0)
    return g_param_spec_int (p->name, p->nick, p->blurb, (gint) s->minimum,
        (gint) s->maximum, (gint) s->initial, flags);
  return g_param_spec_uint (p->name, p->nick, p->blurb, (guint) s->minimum,
      (guint) s->maximum, (guint) s->initial, flags);
}

void
gst_upmix_properties_install (
    GObjectClass *klass, const GstUpmixProperty *table, gsize count)
{
  g_assert (count <= 64); /* for GST_UPMIX_PROPERTY_BIT */
  binding_quark = g_quark_from_static_string ("gst-upmix-binding");
  klass->set_property = set_property;
  klass->get_property = get_property;

  for (gsize i = 0; i < count; i++) {
    const GstUpmixProperty *property = &table[i];
    Binding *binding = g_new (Binding, 1);
    GParamSpec *pspec;

    binding->property = property;
    binding->index = i;
    binding->setting = upmix_setting_find (
        property->setting ? property->setting : property->name);
    pspec = new_pspec (property, binding->setting);
    g_param_spec_set_qdata_full (pspec, binding_quark, binding, g_free);
    g_object_class_install_property (klass, i + 1, pspec);
  }
}
