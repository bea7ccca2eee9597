/* What libavformat does not read in an MP4 or QuickTime file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/mp4.h"

#include "converter/boxes.h"

#define MAX_TITLE 4096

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
  Box box = { source->fd };
  gint64 end = 0;

  while (box_next (&box, source->size))
    if (av_match_name (box.type, "moov,mdat,moof"))
      end = box.end;
  return end;
}

gint64
mp4_find_second (Source *source)
{
  gboolean has_movie = FALSE;
  gint64 start = 0;

  for (Box box = { source->fd }; box_next (&box, source->size);) {
    if (has_movie && !start && g_str_equal (box.type, "ftyp"))
      start = box.start - 8;
    if (start && g_str_equal (box.type, "mdat"))
      return start;
    has_movie |= g_str_equal (box.type, "moov");
  }
  return 0;
}

static void
read_title (AVFormatContext *demuxer, const Box *track)
{
  gchar title[MAX_TITLE + 1] = "";
  guint8 fields[24];
  Box header, name;
  gint id;

  if (!box_find (track, "tkhd", &header)
      || !box_find (track, "udta/name", &name)
      || !box_read (&header, 0, fields, sizeof fields)
      || !box_read (&name, 0, title, MIN (name.end - name.start, MAX_TITLE))
      || !title[0] || !g_utf8_validate (title, -1, NULL))
    return;
  /* Version 1 of the header has times of 64 bits before the ID. */
  id = (gint) AV_RB32 (fields + (fields[0] == 1 ? 20 : 12));
  for (guint i = 0; i < demuxer->nb_streams; i++)
    if (demuxer->streams[i]->id == id)
      av_dict_set (&demuxer->streams[i]->metadata, "title", title, 0);
}

void
mp4_read_titles (Source *source, AVFormatContext *demuxer)
{
  for (Box track = { source->fd }; box_next_track (&track);)
    read_title (demuxer, &track);
}
