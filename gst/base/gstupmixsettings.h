/* The values of an element's properties, shared between threads.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>
#include <upmix.h>

G_BEGIN_DECLS

/* Any thread may call the functions below, and only they touch the fields. */
typedef struct {
  GMutex lock;
  UpmixConfig values; /* the properties, and the last negotiated rate */
  GstClockTime latency; /* as of the last commit */
  gint pending; /* atomic; the core has yet to get the last commit */
} GstUpmixSettings;

/* GST_UPMIX_CPU forces an instruction set, for tests and benchmarks. */
UpmixCpu gst_upmix_settings_forced_cpu (void);

/* Starts with the defaults for this kind of core. */
void gst_upmix_settings_init (GstUpmixSettings *settings, UpmixKind kind);
void gst_upmix_settings_clear (GstUpmixSettings *settings);

UpmixConfig gst_upmix_settings_get (GstUpmixSettings *settings);
GstClockTime gst_upmix_settings_get_latency (GstUpmixSettings *settings);

/* Returns whether the value differs from the one before. */
gboolean gst_upmix_settings_set (
    GstUpmixSettings *settings, const UpmixSetting *setting, gdouble value);
void gst_upmix_settings_set_rate (GstUpmixSettings *settings, gint rate);
/* Marks the values as pending, so that the streaming thread hands them to the
 * core. Returns whether they change the latency. */
gboolean gst_upmix_settings_commit (GstUpmixSettings *settings);

gboolean gst_upmix_settings_are_pending (GstUpmixSettings *settings);
void gst_upmix_settings_set_pending (
    GstUpmixSettings *settings, gboolean pending);

G_END_DECLS
