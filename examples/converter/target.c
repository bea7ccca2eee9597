/* An output file that appears whole or not at all.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "target.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

gboolean
target_fail (const Target *target, GError **error)
{
  return common_fail (
      error, _ ("cannot write %s: %s"), target->path, g_strerror (errno));
}

static gboolean
may_write (const Target *target, GError **error)
{
  GStatBuf status;

  if (g_lstat (target->path, &status) != 0)
    return errno == ENOENT || target_fail (target, error);
  if (!S_ISREG (status.st_mode) && !S_ISLNK (status.st_mode))
    return common_fail (error, _ ("%s exists and is not a file"), target->path);
  return target->overwrite
      || common_fail (
          error, _ ("%s exists; --force overwrites it"), target->path);
}

gboolean
target_open (Target *target, GError **error)
{
  g_autofree gchar *folder = g_path_get_dirname (target->path);
  g_autofree gchar *partial =
      g_build_filename (folder, ".gst-upmix-XXXXXX", NULL);

  if (!may_write (target, error))
    return FALSE;
  target->fd = g_mkstemp_full (partial, O_RDWR, 0666);
  if (target->fd < 0)
    return target_fail (target, error);
  target->partial = g_steal_pointer (&partial);
  return TRUE;
}

gboolean
target_commit (Target *target, GError **error)
{
  if (g_fsync (target->fd) != 0)
    return target_fail (target, error);
  /* Unlike a rename, a link fails if a file has appeared in the meantime.
   * Some file systems have no links, so a rename is the fallback. */
  if (!target->overwrite && link (target->partial, target->path) == 0)
    return TRUE;
  return may_write (target, error)
      && (g_rename (target->partial, target->path) == 0
          || target_fail (target, error));
}

void
target_close (Target *target)
{
  if (!target->partial)
    return;
  close (target->fd);
  g_unlink (target->partial);
  g_clear_pointer (&target->partial, g_free);
}
