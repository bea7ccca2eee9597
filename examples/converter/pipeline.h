/* The pipeline: sound is decoded, upmixed and encoded, and all else is copied.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "format.h"

typedef struct {
  const gchar *input;
  const Format *format;
  const gchar *preset;
  gchar **settings;
  gint bitrate;

  GstElement *pipeline;
  GstElement *writer; /* the muxer, or the file sink if there is none */
  GString *left_out; /* the media types of the streams that are not copied */
  gboolean complete; /* all streams are known */

  /* The rest is about the first audio stream, once it is decoded. */
  GstElement *front_end; /* the bin that prepares it for the upmix */
  GstElement *upmix; /* atomic */
  Track track;
  GstClockTime position; /* under the pipeline's object lock */
} Conversion;

/* The branches are added as the streams are found, so errors about those arrive
 * on the bus. */
gboolean pipeline_build (
    Conversion *conversion, const gchar *output, GError **error);
void pipeline_clear (Conversion *conversion);
