/* The bytes of an input, which may be a file or a pipe.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/source.h"

#include "converter/files.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#define MAX_HEAD (4 << 20)
#define MAX_RECORDED (64 << 20)

static gboolean
measure (Source *source)
{
  source->seekable = files_can_seek (source->fd);
  source->size = source->seekable ? lseek (source->fd, 0, SEEK_END) : -1;
  return !source->seekable || source->size >= 0;
}

gboolean
source_open (Source *source, const gchar *path)
{
  *source = (Source){ .head = g_byte_array_new () };
  source->fd =
      g_str_equal (path, "-") ? dup (STDIN_FILENO) : open (path, O_RDONLY);
  return source->fd >= 0 && measure (source);
}

gboolean
source_spool (Source *source)
{
  gint spool = files_open_spool ();
  gboolean copied = spool >= 0
      && files_write (spool, source->head->data, source->head->len)
      && files_copy (source->fd, spool) && lseek (spool, 0, SEEK_SET) == 0;

  close (source->fd);
  source->fd = spool;
  return copied && measure (source);
}

static void
grow_head (Source *source, guint size)
{
  GByteArray *head = source->head;
  guint had = head->len;
  gssize count;

  g_byte_array_set_size (head, size);
  count = files_read (source->fd, head->data + had, size - had);
  g_byte_array_set_size (head, had + MAX (count, 0));
  if (count < 0)
    source->cause = errno;
  else if (head->len < size)
    source->size = head->len;
}

gboolean
source_peek (Source *source, gint64 offset, gpointer data, gsize size)
{
  guint64 end = (guint64) offset + size;

  if (offset < 0)
    return FALSE;
  if (source->seekable)
    return pread (source->fd, data, size, offset) == (gssize) size;
  if (end > source->head->len && end <= MAX_HEAD && source->position == 0)
    grow_head (source, end);
  if (end > source->head->len)
    return FALSE;
  memcpy (data, source->head->data + offset, size);
  return TRUE;
}

gboolean
source_has (Source *source, gint64 offset, const gchar *text)
{
  gsize length = strlen (text);
  gchar *found = g_alloca (length);

  return source_peek (source, offset, found, length)
      && memcmp (found, text, length) == 0;
}

int
source_read (void *opaque, uint8_t *data, int size)
{
  Source *source = opaque;
  gssize count;

  if (!source->seekable && source->position < source->head->len) {
    count = MIN (size, source->head->len - source->position);
    memcpy (data, source->head->data + source->position, count);
  } else {
    do
      count = source->seekable
          ? pread (source->fd, data, size, source->position)
          : read (source->fd, data, size);
    while (count < 0 && errno == EINTR);
    source->recording &= source->head->len < MAX_RECORDED;
    if (count > 0 && source->recording)
      g_byte_array_append (source->head, data, count);
  }
  if (count < 0) {
    source->cause = errno;
    return AVERROR (errno);
  }
  if (source->watch)
    source->watch (source->watcher, source->position, data, (gint) count);
  source->position += count;
  if (count == 0 && !source->seekable)
    source->size = source->position;
  return count > 0 ? count : AVERROR_EOF;
}

int64_t
source_seek (void *opaque, int64_t offset, int whence)
{
  Source *source = opaque;

  /* The MP3 demuxer would take an error for a huge size. */
  if (whence == AVSEEK_SIZE)
    return source->seekable ? source->size : 0;
  if (!source->seekable && !source->rewinding)
    return AVERROR (ESPIPE);
  if (whence != SEEK_SET || offset < 0)
    return AVERROR (EINVAL);
  source->position = offset;
  return offset;
}

void
source_close (Source *source)
{
  if (!source->head)
    return;
  if (source->fd >= 0)
    close (source->fd);
  g_clear_pointer (&source->head, g_byte_array_unref);
}
