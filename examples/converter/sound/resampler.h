/* Brings decoded sound to interleaved floats at one rate.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/speakers.h"

#include <libswresample/swresample.h>

typedef struct {
  SwrContext *context;
  /* These are of the input. */
  AVChannelLayout layout;
  gint format, rate;

  gint channels, out_rate; /* of the output */
  gint64 taken, given; /* the frames that went in and came out */
  gint map[SPEAKERS_MAX]; /* as from speakers_map() */
  gboolean reorders;
} Resampler;

gboolean resampler_fits (const Resampler *resampler, const AVFrame *frame);
/* Sets up for frames like this one, which must have a place in `speakers`.
 * Those come out in FFmpeg's order, or else in GStreamer's. */
gboolean resampler_open (Resampler *resampler, const AVFrame *frame,
    Speakers speakers, gboolean gst_order, gint rate, GError **error);
/* A frame of NULL drains. The buffer may be empty, and is NULL on an error. */
GstBuffer *resampler_convert (
    Resampler *resampler, const AVFrame *frame, GError **error);
void resampler_clear (Resampler *resampler);
