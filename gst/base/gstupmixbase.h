/* The base class of the elements: all that a filter with a delay must do.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixoutbox.h"
#include "base/gstupmixsamples.h"
#include "base/gstupmixtimeline.h"

#include <glib/gi18n-lib.h>

G_BEGIN_DECLS

#define GST_TYPE_UPMIX_BASE (gst_upmix_base_get_type ())
#define GST_UPMIX_BASE(obj) ((GstUpmixBase *) (obj))
#define GST_UPMIX_BASE_CLASS(klass) ((GstUpmixBaseClass *) (klass))
#define GST_UPMIX_BASE_GET_CLASS(obj) \
  GST_UPMIX_BASE_CLASS (G_OBJECT_GET_CLASS (obj))

typedef struct _GstUpmixBase GstUpmixBase;
typedef struct _GstUpmixBaseClass GstUpmixBaseClass;

struct _GstUpmixBase {
  GstAudioFilter parent;

  /* Under the object lock. */
  UpmixConfig settings; /* the properties, and the last known rate */
  GstClockTime latency;
  gint refused_rate;
  guint64 set_by_preset; /* GST_UPMIX_PROPERTY_BIT, and by nothing since */
  gint changed; /* atomic: the settings, since they were last applied */

  /* Of the streaming thread. */
  Upmix *core; /* NULL while the input passes through */
  UpmixConfig config;
  GstAudioInfo in, out;
  GstUpmixTimeline timeline;
  GstUpmixOutbox outbox;
  GstBuffer *returned; /* input that the last core gave back */
  gboolean in_gap;
  gboolean warned;
};

struct _GstUpmixBaseClass {
  GstAudioFilterClass parent_class;

  UpmixKind kind;
  /* For the error about other input: a message to be translated. */
  const gchar *accepted_input;
  /* Optional: the text of a preset file, and the properties that each of its
   * presets resets if an earlier preset has set them. */
  const gchar *presets;
  const gchar *const *preset_resets;

  /* Completes the configuration from the negotiated formats. Those win over a
   * property that another thread has just set, until the next negotiation.
   * Returns FALSE if the input is to pass through instead. */
  gboolean (*configure) (GstUpmixBase *self, UpmixConfig *config);
  /* Optional: a chance to post messages, after each hop and each drain, whose
   * output ends at that time. */
  void (*report) (GstUpmixBase *self, GstClockTime end);
};

GType gst_upmix_base_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstUpmixBase, gst_object_unref)

UpmixConfig gst_upmix_base_get_settings (GstUpmixBase *self);
void gst_upmix_base_settings_changed (GstUpmixBase *self);

G_END_DECLS
