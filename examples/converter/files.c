/* Whole reads and writes, and a file to stand in for a pipe.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/files.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

gssize
files_read (gint fd, guint8 *data, gsize size)
{
  gsize done = 0;

  while (done < size) {
    gssize count = read (fd, data + done, size - done);

    if (count == 0)
      break;
    if (count < 0 && errno != EINTR)
      return -1;
    done += MAX (count, 0);
  }
  return done;
}

gboolean
files_write (gint fd, const guint8 *data, gsize size)
{
  for (gsize done = 0; done < size;) {
    gssize count = write (fd, data + done, size - done);

    if (count < 0 && errno != EINTR)
      return FALSE;
    done += MAX (count, 0);
  }
  return TRUE;
}

gboolean
files_copy (gint from, gint to)
{
  guint8 data[1 << 16];
  gssize count;

  do
    count = files_read (from, data, sizeof data);
  while (count > 0 && files_write (to, data, count));
  return count == 0;
}

/* A film may be larger than /tmp, which is often kept in memory. */
gint
files_open_spool (void)
{
  const gchar *folder = g_getenv ("TMPDIR");
  g_autofree gchar *path = g_build_filename (
      folder && *folder ? folder : "/var/tmp", "gst-upmix-XXXXXX", NULL);
  gint fd = g_mkstemp (path);

  if (fd >= 0)
    g_unlink (path);
  return fd;
}

gboolean
files_can_seek (gint fd)
{
  struct stat status;

  return fstat (fd, &status) == 0 && S_ISREG (status.st_mode)
      && !(fcntl (fd, F_GETFL) & O_APPEND) && lseek (fd, 0, SEEK_CUR) == 0;
}
