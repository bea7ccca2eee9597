/* Keeps an element's core supplied with the head in its "sofa" property.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/base/base.h>
#include <upmix.h>

G_BEGIN_DECLS

typedef struct _GstUpmixHeadLoader GstUpmixHeadLoader;

/* The element owns the loader, which posts its errors and warnings. */
GstUpmixHeadLoader *gst_upmix_head_loader_new (GstBaseTransform *element);
void gst_upmix_head_loader_free (GstUpmixHeadLoader *self);

/* Any thread may call these two. While a core runs, the file is read in the
 * background. If that fails, the path goes back to that of the last head. */
void gst_upmix_head_loader_set_path (
    GstUpmixHeadLoader *self, const gchar *path);
gchar *gst_upmix_head_loader_get_path (GstUpmixHeadLoader *self);

/* Reads the file, or posts an error and returns FALSE. */
gboolean gst_upmix_head_loader_start (GstUpmixHeadLoader *self);
void gst_upmix_head_loader_stop (GstUpmixHeadLoader *self);

/* Only the streaming thread may call the rest. */

/* Gives a new core the head, or posts an error and returns FALSE. */
gboolean gst_upmix_head_loader_prepare (
    GstUpmixHeadLoader *self, Upmix *core, const UpmixConfig *config);
/* Follows each hop, and gives the core any head that has been read since. */
void gst_upmix_head_loader_poll (
    GstUpmixHeadLoader *self, Upmix *core, const UpmixConfig *config);

G_END_DECLS
