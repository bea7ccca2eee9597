/* The file formats, and how to get each layout into each unharmed.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

typedef enum {
  CODEC_PCM,
  CODEC_FLAC,
  CODEC_OPUS,
  CODEC_AC3,
  CODEC_AAC,
} Codec;

typedef struct {
  const gchar *suffix;
  Codec codec;
  const gchar *after_encoder; /* a launch line */
  const gchar *muxer; /* which takes more streams than one, or NULL */
} Format;

/* What is to be encoded. */
typedef struct {
  gint channels, speakers;
  gint bitrate; /* in kb/s, or 0 for a default */
  gboolean large; /* may pass the 4 GB of a WAV file */
} Track;

const Format *format_for (const gchar *path, GError **error);
/* The launch line from raw float to what the muxer or the file takes. */
gchar *format_encoder (
    const Format *format, const Track *track, GError **error);
/* Mends the finished file. Sets errno on failure. */
gboolean format_finish (const Format *format, const Track *track, gint fd);
