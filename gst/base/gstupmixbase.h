/* The base class of the elements: an audio filter with a delay.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixproperties.h"

#include <gst/audio/audio.h>
#include <upmix.h>

G_BEGIN_DECLS

#define GST_TYPE_UPMIX_BASE (gst_upmix_base_get_type ())
G_DECLARE_DERIVABLE_TYPE (
    GstUpmixBase, gst_upmix_base, GST, UPMIX_BASE, GstAudioFilter)

/**
 * GstUpmixBaseClass:
 * @parent_class: the parent class
 * @kind: the kind of core that the element runs
 * @accepted_input: an untranslated sentence that says which channels the
 *   element takes. It is the text of the error about any others.
 * @configure: optionally completes the core's configuration, which already
 *   holds the properties and the input's format. A property that another thread
 *   has just set may contradict the negotiated formats, and then the formats
 *   must win until the next negotiation. Returns %FALSE to pass the input
 *   through.
 * @prepare: optionally gives a new core what its configuration does not hold.
 *   Returns %FALSE after posting an error.
 * @report: optionally reads the core's measurements and posts messages. It is
 *   called after each hop and each drain, with the time at which their output
 *   ends.
 *
 * All virtual methods are called from the streaming thread.
 */
struct _GstUpmixBaseClass {
  GstAudioFilterClass parent_class;

  UpmixKind kind;
  const gchar *accepted_input;

  gboolean (*configure) (GstUpmixBase *self, const GstAudioInfo *in,
      const GstAudioInfo *out, UpmixConfig *config);
  gboolean (*prepare) (
      GstUpmixBase *self, Upmix *core, const UpmixConfig *config);
  void (*report) (GstUpmixBase *self, Upmix *core, const UpmixConfig *config,
      GstClockTime end);
};

void gst_upmix_base_class_install_properties (
    GstUpmixBaseClass *klass, const GstUpmixProperty *table, gsize count);
void gst_upmix_base_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec);
void gst_upmix_base_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec);

UpmixConfig gst_upmix_base_get_settings (GstUpmixBase *self);
const GstAudioInfo *gst_upmix_base_get_output_info (GstUpmixBase *self);

G_END_DECLS
