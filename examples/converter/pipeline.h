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

  GstElement *pipeline, *outlet; /* the muxer, or else the sink */
  GString *left_out; /* the types of those streams */
  gboolean complete; /* all streams are known */
  /* Of the first audio stream, once it is decoded. */
  GstElement *entry;
  GstElement *upmix; /* atomic */
  Track track;
  GstClockTime position; /* under the pipeline's object lock */
} Conversion;

/* Later errors arrive on the bus. */
gboolean pipeline_build (
    Conversion *conversion, const gchar *output, GError **error);
void pipeline_clear (Conversion *conversion);
