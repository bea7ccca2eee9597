/* The values of an element's properties, shared between threads.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixsettings.h"

/* An element reports this latency even while its input passes through, so that
 * the pipeline's latency does not change from one track to the next. */
static GstClockTime
latency_of (const UpmixConfig *values)
{
  UpmixShape shape = { 0 };

  upmix_config_shape (values, &shape);
  return gst_util_uint64_scale_int_ceil (
      shape.latency, GST_SECOND, values->rate);
}

UpmixCpu
gst_upmix_settings_forced_cpu (void)
{
  static const gchar *const names[] = {
    [UPMIX_CPU_AUTO] = "auto",
    [UPMIX_CPU_PLAIN] = "plain",
    [UPMIX_CPU_BASELINE] = "baseline",
    [UPMIX_CPU_AVX2] = "avx2",
    [UPMIX_CPU_AVX512] = "avx512",
  };

  for (guint cpu = 0; cpu < G_N_ELEMENTS (names); cpu++)
    if (g_strcmp0 (g_getenv ("GST_UPMIX_CPU"), names[cpu]) == 0)
      return cpu;
  return UPMIX_CPU_AUTO;
}

void
gst_upmix_settings_init (GstUpmixSettings *settings, UpmixKind kind)
{
  g_mutex_init (&settings->lock);
  upmix_config_init (&settings->values, sizeof settings->values, kind);
  settings->values.cpu = gst_upmix_settings_forced_cpu ();
  settings->latency = latency_of (&settings->values);
  settings->pending = FALSE;
}

void
gst_upmix_settings_clear (GstUpmixSettings *settings)
{
  g_mutex_clear (&settings->lock);
}

UpmixConfig
gst_upmix_settings_get (GstUpmixSettings *settings)
{
  UpmixConfig values;

  g_mutex_lock (&settings->lock);
  values = settings->values;
  g_mutex_unlock (&settings->lock);
  return values;
}

GstClockTime
gst_upmix_settings_get_latency (GstUpmixSettings *settings)
{
  GstClockTime latency;

  g_mutex_lock (&settings->lock);
  latency = settings->latency;
  g_mutex_unlock (&settings->lock);
  return latency;
}

gboolean
gst_upmix_settings_set (
    GstUpmixSettings *settings, const UpmixSetting *setting, gdouble value)
{
  gboolean differs;

  g_mutex_lock (&settings->lock);
  differs = upmix_setting_get (setting, &settings->values) != value;
  upmix_setting_set (setting, &settings->values, value);
  g_mutex_unlock (&settings->lock);
  return differs;
}

void
gst_upmix_settings_set_rate (GstUpmixSettings *settings, gint rate)
{
  g_mutex_lock (&settings->lock);
  settings->values.rate = rate;
  g_mutex_unlock (&settings->lock);
}

gboolean
gst_upmix_settings_commit (GstUpmixSettings *settings)
{
  GstClockTime before, after;

  g_mutex_lock (&settings->lock);
  before = settings->latency;
  after = settings->latency = latency_of (&settings->values);
  g_mutex_unlock (&settings->lock);
  gst_upmix_settings_set_pending (settings, TRUE);
  return after != before;
}

gboolean
gst_upmix_settings_are_pending (GstUpmixSettings *settings)
{
  return g_atomic_int_get (&settings->pending);
}

void
gst_upmix_settings_set_pending (GstUpmixSettings *settings, gboolean pending)
{
  g_atomic_int_set (&settings->pending, pending);
}
