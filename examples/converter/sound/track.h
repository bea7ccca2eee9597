/* An audio track on its way from the decoder, through the upmix, to the
 * encoder.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/input.h"
#include "converter/sound/summary.h"
#include "converter/speakers.h"
#include "converter/write/output.h"

typedef struct _Track Track;

typedef struct {
  GstElement *upmix; /* floating, or NULL to encode the sound as it is */
  GstElement *binaural; /* floating, to follow the upmix; may be NULL */
  Summary *summary; /* may be NULL */
  gint bitrate; /* in kb/s, or 0 for a default */
  gboolean with_picture;
} TrackSettings;

/* Takes the elements, and adds a stream to the output. */
Track *track_new (Input *input, const AVStream *stream, Output *output,
    const TrackSettings *settings, Notes *notes, GError **error);
AVStream *track_get_stream (Track *track);
Speakers track_get_speakers (Track *track);
/* Says which time of the input, in microseconds, becomes 0. Without this call,
 * it is that of the first sample. */
void track_set_origin (Track *track, gint64 origin);
gboolean track_push (Track *track, const AVStream *stream,
    const AVPacket *packet, GError **error);
gboolean track_finish (Track *track, GError **error);
/* Returns the length of the sound so far, in microseconds. */
gint64 track_get_length (Track *track);
void track_free (Track *track);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Track, track_free)
