/* Takes a muxer's bytes to the target, and lets its header be changed on the
 * way.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/write/sink.h"

#include "converter/files.h"

#include <errno.h>
#include <unistd.h>

#define BUFFER_SIZE (1 << 18)

#if LIBAVFORMAT_VERSION_MAJOR < 61
typedef uint8_t *WriteData;
#else
typedef const uint8_t *WriteData;
#endif

static void
write_at (Sink *sink, gint64 position, const guint8 *data, gsize size)
{
  gint fd = sink->target->fd;

  if (!sink->cause
      && ((sink->io->seekable && lseek (fd, position, SEEK_SET) < 0)
          || !files_write (fd, data, size)))
    sink->cause = errno;
}

static int
on_write (void *opaque, WriteData data, int size)
{
  Sink *sink = opaque;
  gint held = 0;

  if (sink->in_header && sink->position + size > sink->header->len)
    g_byte_array_set_size (sink->header, sink->position + size);
  if (sink->header && sink->position < sink->header->len) {
    held = MIN (size, sink->header->len - sink->position);
    memcpy (sink->header->data + sink->position, data, held);
  }
  write_at (sink, sink->position + held, data + held, size - held);
  sink->position += size;
  return sink->cause ? AVERROR (sink->cause) : size;
}

static int64_t
on_seek (void *opaque, int64_t offset, int whence)
{
  Sink *sink = opaque;

  if (whence != SEEK_SET)
    return AVERROR (ENOSYS);
  sink->position = offset;
  return offset;
}

void
sink_open (Sink *sink, Target *target, gboolean hold)
{
  *sink = (Sink){ target, .header = hold ? g_byte_array_new () : NULL,
    .in_header = hold };
  sink->io = avio_alloc_context (av_malloc (BUFFER_SIZE), BUFFER_SIZE, TRUE,
      sink, NULL, on_write, files_can_seek (target->fd) ? on_seek : NULL);
}

void
sink_end_header (Sink *sink)
{
  avio_flush (sink->io);
  sink->in_header = FALSE;
}

void
sink_release_header (Sink *sink)
{
  write_at (sink, 0, sink->header->data, sink->header->len);
  g_clear_pointer (&sink->header, g_byte_array_unref);
}

gboolean
sink_check (const Sink *sink, GError **error)
{
  errno = sink->cause;
  return !sink->cause || target_fail (sink->target, error);
}

void
sink_close (Sink *sink)
{
  libav_clear_io (&sink->io);
  g_clear_pointer (&sink->header, g_byte_array_unref);
}
