/* The base class's dealings with the core, all in the streaming thread.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/gstupmixbase.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_upmix_base_debug);

GstFlowReturn gst_upmix_engine_apply (GstUpmixBase *self);
GstFlowReturn gst_upmix_engine_process (GstUpmixBase *self, GstBuffer *input);
void gst_upmix_engine_drop_unsent (GstUpmixBase *self);
GstFlowReturn gst_upmix_engine_drain (GstUpmixBase *self, UpmixEdge edge);
void gst_upmix_engine_take_back (GstUpmixBase *self);
void gst_upmix_engine_discard (GstUpmixBase *self);

G_END_DECLS
