/* What libavformat does not read or write in an MP4 or QuickTime file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/mp4.h"

#include <unistd.h>

#define TRACK_ENABLED 0x01
#define MAX_TITLE 4096

typedef struct {
  gchar type[5];
  gint64 start, end; /* of what the box contains */
} Box;

/* Moves on to the box that follows, unless that would start beyond `limit`. */
static gboolean
next_box (Source *source, Box *box, gint64 limit)
{
  gint64 at = box->end;
  guint8 header[16];
  guint64 size;
  gint length = 8;

  if (at >= limit || !source_peek (source, at, header, length))
    return FALSE;
  for (gint i = 4; i < 8; i++)
    if (!g_ascii_isprint (header[i]) && header[i] != 0xa9)
      return FALSE;
  size = AV_RB32 (header);
  if (size == 1 && source_peek (source, at, header, length = 16))
    size = AV_RB64 (header + 8);
  /* A size of 0 means all the rest. */
  if (size < (guint) length || size > (guint64) (G_MAXINT64 - at))
    return FALSE;
  *box = (Box){ .start = at + length, .end = at + (gint64) size };
  memcpy (box->type, header + 4, 4);
  return TRUE;
}

/* Replaces the box by its first child of that type. */
static gboolean
enter (Source *source, Box *box, const gchar *type)
{
  gint64 limit = box->end;

  box->end = box->start;
  while (next_box (source, box, limit))
    if (g_str_equal (box->type, type))
      return TRUE;
  return FALSE;
}

gboolean
mp4_is (Source *source)
{
  return source_has (source, 4, "ftyp") || source_has (source, 4, "moov")
      || source_has (source, 4, "mdat") || source_has (source, 4, "wide");
}

/* Cameras and tag editors append bytes that only look like a box. */
gint64
mp4_promised (Source *source)
{
  Box box = { 0 };
  gint64 end = 0;

  while (next_box (source, &box, source->size))
    if (av_match_name (box.type, "moov,mdat,moof"))
      end = box.end;
  return end;
}

static void
read_title (Source *source, AVFormatContext *demuxer, const Box *track)
{
  Box header = *track, name = *track;
  gchar title[MAX_TITLE + 1] = "";
  guint8 fields[24];
  gint id;

  if (!enter (source, &header, "tkhd") || !enter (source, &name, "udta")
      || !enter (source, &name, "name")
      || !source_peek (source, header.start, fields, sizeof fields)
      || !source_peek (
          source, name.start, title, MIN (name.end - name.start, MAX_TITLE))
      || !title[0] || !g_utf8_validate (title, -1, NULL))
    return;
  /* Version 1 of the header has times of 64 bits before the ID. */
  id = (gint) AV_RB32 (fields + (fields[0] == 1 ? 20 : 12));
  for (guint i = 0; i < demuxer->nb_streams; i++)
    if (demuxer->streams[i]->id == id)
      av_dict_set (&demuxer->streams[i]->metadata, "title", title, 0);
}

/* Moves on to the next track. The box starts as all zeros. */
static gboolean
next_track (Source *source, Box *track)
{
  Box movie = { .end = source->size };

  if (!enter (source, &movie, "moov"))
    return FALSE;
  track->end = MAX (track->end, movie.start);
  while (next_box (source, track, movie.end))
    if (g_str_equal (track->type, "trak"))
      return TRUE;
  return FALSE;
}

void
mp4_read_titles (Source *source, AVFormatContext *demuxer)
{
  for (Box track = { 0 }; next_track (source, &track);)
    read_title (source, demuxer, &track);
}

gboolean
mp4_disable_subtitles (gint fd)
{
  Source source = { fd, .seekable = TRUE, .size = lseek (fd, 0, SEEK_END) };

  for (Box track = { 0 }; next_track (&source, &track);) {
    Box header = track, handler = track;
    guint8 flags;

    if (!enter (&source, &header, "tkhd") || !enter (&source, &handler, "mdia")
        || !enter (&source, &handler, "hdlr")
        || !(source_has (&source, handler.start + 8, "sbtl")
            || source_has (&source, handler.start + 8, "subp"))
        || !source_peek (&source, header.start + 3, &flags, 1))
      continue;
    flags &= ~TRACK_ENABLED;
    if (pwrite (fd, &flags, 1, header.start + 3) != 1)
      return FALSE;
  }
  return TRUE;
}
