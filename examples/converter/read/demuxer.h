/* libavformat's demuxer, with the checks that it lacks.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/ogg.h"
#include "converter/read/wav.h"

/* The demuxers of frames that follow each other without a container. */
#define BARE_FORMATS "mp3,aac,loas,ac3,eac3,dts"

typedef struct {
  AVFormatContext *context;
  AVIOContext *io;
  gchar *name; /* the first of its names, such as "mov" */
  /* The length in the header of a sound file, in ticks of its stream, or 0. */
  gint64 declared;
  gint64 end; /* the byte at which the frames of a bare stream end */
  GSList *webvtt; /* the parameters of streams that libavformat cannot name */
  GArray *losses; /* of LibavLoss */
  /* The first error that it has met, and the byte that it had reached then. */
  gchar *complaint;
  gint64 complaint_position;
} Demuxer;

/* Reads through `ogg` unless that is NULL. The name only hints at a format. */
gboolean demuxer_open (Demuxer *demuxer, Source *source, Ogg *ogg,
    const Wav *wav, const gchar *name, GError **error);
/* Returns what av_read_frame() does. */
gint demuxer_read (Demuxer *demuxer, AVPacket *packet);
/* Returns whether it is one of those in a list with commas. */
gboolean demuxer_is (const Demuxer *demuxer, const gchar *names);
void demuxer_close (Demuxer *demuxer);
