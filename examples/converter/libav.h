/* FFmpeg's libraries, in GLib's manner.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/common.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/intreadwrite.h>

/* Times are in microseconds, as those of FFmpeg are. */
#define MILLISECOND ((gint64) 1000)
#define SECOND (1000 * MILLISECOND)
G_STATIC_ASSERT (SECOND == AV_TIME_BASE);

/* H.264 and H.265 reorder at most this many pictures. */
#define MAX_REORDERING 16
/* The demuxers of streams that may begin, end and jump anywhere. */
#define BROADCAST_FORMATS "mpegts,mpeg"

/* These came with FFmpeg 6.1 and 7.1. */
#define LIBAV_WRITES_MATROSKA_ROTATION \
  (LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT (60, 15, 100))
#define LIBAV_HAS_CROPPING \
  (LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT (61, 7, 100))

#define LIBAV_DEFINE_CLEANUP(Type, free_function) \
  static inline void libav_free_##Type (struct Type *object) \
  { \
    free_function (&object); \
  } \
  G_DEFINE_AUTOPTR_CLEANUP_FUNC (Type, libav_free_##Type)

/* clang-format off */
LIBAV_DEFINE_CLEANUP (AVCodecContext, avcodec_free_context)
LIBAV_DEFINE_CLEANUP (AVDictionary, av_dict_free)
LIBAV_DEFINE_CLEANUP (AVFrame, av_frame_free)
LIBAV_DEFINE_CLEANUP (AVPacket, av_packet_free)
/* clang-format on */

/* Sends the libraries' log to GStreamer's debug category "libav". */
void libav_init (void);

/* The libraries tell the cause of a failure, and some failures at all, only in
 * their log. From this call on, the first error that this thread logs is kept:
 * that of the demuxer, or that of anything if it is NULL. */
void libav_listen (AVFormatContext *demuxer);
/* A stream of which a transport packet is missing, and the byte after the next
 * one. These are appended to the GArray that is the demuxer's `opaque`. */
typedef struct {
  gint id;
  gint64 position;
} LibavLoss;
/* Returns that error or NULL, and the byte that the demuxer had reached. */
const gchar *libav_heard (gint64 *position);
/* Returns that error, or else the text for the code. */
const gchar *libav_reason (gint code);
/* Returns TRUE unless the code is negative, and then the error has its text. */
gboolean libav_check (gint code, GError **error);

/* Returns NULL if there is no such tag. */
const gchar *libav_get_tag (const AVDictionary *tags, const gchar *key);
/* Converts a timestamp of the stream to microseconds. */
gint64 libav_to_time (const AVStream *stream, gint64 timestamp);
gboolean libav_is_cover (const AVStream *stream);
/* Returns whether the stream is video, and not just cover art. */
gboolean libav_is_film (const AVStream *stream);
/* Opens a decoder that gives timestamps in the stream's time base. */
AVCodecContext *libav_open_decoder (const AVStream *stream, GError **error);
/* Frees the context and its buffer. */
void libav_clear_io (AVIOContext **io);
