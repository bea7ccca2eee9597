/* Reads a head from a SOFA file (AES69).
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>
#include <upmix.h>

G_BEGIN_DECLS

/* NULL or an empty path stands for the file that libmysofa installs. The error
 * is a GST_RESOURCE_ERROR, whose text names the file and the cause. */
UpmixHead *gst_upmix_sofa_read (const gchar *path, GError **error);

G_END_DECLS
