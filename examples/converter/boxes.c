/* Walks the boxes of an MP4 or QuickTime file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/boxes.h"

#include <unistd.h>

gboolean
box_next (Box *box, gint64 limit)
{
  gint64 at = box->end;
  guint8 header[16];
  guint64 size;
  gint length = 8;

  if (at >= limit || pread (box->fd, header, length, at) != length)
    return FALSE;
  for (gint i = 4; i < 8; i++)
    if (!g_ascii_isprint (header[i]) && header[i] != 0xa9)
      return FALSE;
  size = AV_RB32 (header);
  if (size == 1 && pread (box->fd, header, length = 16, at) == 16)
    size = AV_RB64 (header + 8);
  /* A size of 0 means all the rest. */
  if (size < (guint) length || size > (guint64) (G_MAXINT64 - at))
    return FALSE;
  *box = (Box){ box->fd, .start = at + length, .end = at + (gint64) size };
  memcpy (box->type, header + 4, 4);
  return TRUE;
}

static gboolean
next_of_type (Box *box, const gchar *type, gint64 limit)
{
  while (box_next (box, limit))
    if (memcmp (box->type, type, 4) == 0)
      return TRUE;
  return FALSE;
}

gboolean
box_next_track (Box *track)
{
  Box movie = { track->fd };

  if (!next_of_type (&movie, "moov", G_MAXINT64))
    return FALSE;
  track->end = MAX (track->end, movie.start);
  return next_of_type (track, "trak", movie.end);
}

gboolean
box_find (const Box *parent, const gchar *path, Box *found)
{
  *found = *parent;
  for (; *path; path += path[4] ? 5 : 4) {
    gint64 limit = found->end;

    found->end = found->start;
    if (!next_of_type (found, path, limit))
      return FALSE;
  }
  return TRUE;
}

gboolean
box_read (const Box *box, gint64 offset, gpointer data, gsize size)
{
  return (gint64) size <= box->end - box->start - offset
      && pread (box->fd, data, size, box->start + offset) == (gssize) size;
}
