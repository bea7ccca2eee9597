/* The encoders, and the layouts, rates and bit rates that each can meet.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/speakers.h"

typedef enum {
  CODEC_PCM,
  CODEC_FLAC,
  CODEC_WAVPACK,
  CODEC_OPUS,
  CODEC_AC3,
  CODEC_AAC,
} Codec;

/* Returns the rate itself, or else the next above it, or else the highest. */
gint codec_choose_rate (Codec codec, gint rate);
/* Returns FALSE if the codec cannot label the speakers. Otherwise they become
 * those that it will write, which may call a pair of rears sides. */
gboolean codec_fit_speakers (Codec codec, Speakers *speakers);
/* Returns whether a decoder that ignores FLAC's tag for the speakers would
 * misplace these. */
gboolean codec_relies_on_tag (Codec codec, Speakers speakers);
/* Turns a bit rate in kb/s, or 0 for a default, into the one that will be used.
 * That is 0 for a lossless codec. */
gboolean codec_fit_bitrate (
    Codec codec, Speakers speakers, gint rate, gint *bitrate, GError **error);
/* All three must fit. */
AVCodecContext *codec_open (
    Codec codec, Speakers speakers, gint rate, gint bitrate, GError **error);
/* Corrects how the parameters of a stream label its speakers. */
void codec_correct_labels (AVCodecParameters *parameters, gboolean adts);
/* Returns whether AAC has no number for its layout, and so lists the speakers.
 */
gboolean codec_lists_speakers (const AVCodecParameters *parameters);
const gchar *codec_get_name (Codec codec);
