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
  const gchar *after_encoder; /* the launch line that follows the encoder */
  const gchar *muxer; /* NULL if the file holds only one stream */
} Format;

/* An audio stream that is to be encoded. */
typedef struct {
  gint channels, speakers;
  gint bitrate; /* in kb/s, or 0 for a default */
  gboolean large; /* it may exceed the 4 GB that a WAV file can hold */
} Track;

/* Picks the format by the suffix of the path. */
const Format *format_for (const gchar *path, GError **error);
/* Returns the launch line from raw float to what the muxer or file takes. */
gchar *format_encoder (
    const Format *format, const Track *track, GError **error);
/* Corrects the finished file's header, if need be. Sets errno on failure. */
gboolean format_finish (const Format *format, const Track *track, gint fd);
