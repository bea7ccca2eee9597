/* What libavformat writes wrongly into an MP4 file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/write/mp4.h"

#include "converter/boxes.h"

#include <unistd.h>

#define TRACK_ENABLED 0x01

static gboolean
shows_subtitles (const AVFormatContext *muxer)
{
  for (guint i = 0; i < muxer->nb_streams; i++)
    if (muxer->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE
        && (muxer->streams[i]->disposition & AV_DISPOSITION_DEFAULT))
      return TRUE;
  return FALSE;
}

static gboolean
is_subtitles (const Box *track)
{
  gchar kind[5] = "";
  Box handler;

  return box_find (track, "mdia/hdlr", &handler)
      && box_read (&handler, 8, kind, 4) && av_match_name (kind, "sbtl,subp");
}

gboolean
mp4_correct_flags (gint fd, const AVFormatContext *muxer)
{
  if (shows_subtitles (muxer))
    return TRUE;
  for (Box track = { fd }; box_next_track (&track);) {
    guint8 flags;
    Box header;

    if (!is_subtitles (&track) || !box_find (&track, "tkhd", &header)
        || !box_read (&header, 3, &flags, 1))
      continue;
    flags &= ~TRACK_ENABLED;
    if (pwrite (fd, &flags, 1, header.start + 3) != 1)
      return FALSE;
  }
  return TRUE;
}
