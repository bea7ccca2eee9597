/* An output file that appears whole or not at all, or else standard output.
 *
 * Where the system allows it, the file has no name until it is whole. So not
 * even a crash leaves it behind.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#define _GNU_SOURCE /* for O_TMPFILE */

#include "converter/write/target.h"

#include "converter/files.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

G_LOCK_DEFINE_STATIC (names);
static GSList *partials;
static guint committed;

static gboolean
is_stdout (const Target *target)
{
  return g_str_equal (target->path, "-");
}

gboolean
target_fail (const Target *target, GError **error)
{
  if (!*error)
    g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_FAILED,
        _ ("cannot write %s: %s"), target->path, g_strerror (errno));
  return FALSE;
}

gboolean
target_make_folder (const gchar *path, GError **error)
{
  return g_mkdir_with_parents (path, 0777) == 0
      || target_fail (&(Target){ path }, error);
}

gboolean
target_check (const Target *target, GError **error)
{
  GStatBuf status;

  if (is_stdout (target)) {
    if (isatty (STDOUT_FILENO))
      g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_FAILED,
          _ ("standard output is a terminal; send it to a file or a pipe"));
  } else if (g_lstat (target->path, &status) != 0) {
    return errno == ENOENT || target_fail (target, error);
  } else if (!S_ISREG (status.st_mode) && !S_ISLNK (status.st_mode)) {
    g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_FAILED,
        _ ("%s exists and is not a file"), target->path);
  } else if (!target->overwrite) {
    g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_EXIST,
        _ ("%s exists; --force overwrites it"), target->path);
  }
  return !*error;
}

static gint
open_nameless (const gchar *folder)
{
#ifdef O_TMPFILE
  /* Only through /proc can it get a name later. */
  if (g_access ("/proc/self/fd", X_OK) == 0)
    return open (folder, O_TMPFILE | O_RDWR, 0666);
#endif
  return -1;
}

/* Returns a hidden name beside the path. */
static gchar *
choose_partial (const Target *target)
{
  g_autofree gchar *folder = g_path_get_dirname (target->path);

  return g_strdup_printf (
      "%s/.gst-upmix-%08x%08x", folder, g_random_int (), g_random_int ());
}

static gint
open_partial (Target *target)
{
  g_autofree gchar *partial = choose_partial (target);
  gint fd;

  G_LOCK (names);
  fd = open (partial, O_CREAT | O_EXCL | O_RDWR, 0666);
  if (fd >= 0) {
    target->partial = g_steal_pointer (&partial);
    partials = g_slist_prepend (partials, target->partial);
  }
  G_UNLOCK (names);
  return fd;
}

gboolean
target_open (Target *target, gboolean must_seek, GError **error)
{
  g_autofree gchar *folder = g_path_get_dirname (target->path);

  if (is_stdout (target))
    target->fd = must_seek ? files_open_spool () : STDOUT_FILENO;
  else if ((target->fd = open_nameless (folder)) < 0)
    target->fd = open_partial (target);
  target->opened = target->fd >= 0;
  return target->opened || target_fail (target, error);
}

static gboolean
link_to (const Target *target, const gchar *path)
{
  g_autofree gchar *own = g_strdup_printf ("/proc/self/fd/%d", target->fd);

  return linkat (AT_FDCWD, target->partial ? target->partial : own, AT_FDCWD,
             path, AT_SYMLINK_FOLLOW)
      == 0;
}

/* Unlike a rename, a link fails if a file has appeared in the meantime. Some
 * file systems have no links, so a rename is the fallback. */
static gboolean
give_name (Target *target, GError **error)
{
  if (link_to (target, target->path))
    return TRUE;
  if (!target_check (target, error))
    return FALSE;
  if (!target->partial) {
    g_autofree gchar *partial = choose_partial (target);

    if (!link_to (target, partial))
      return target_fail (target, error);
    target->partial = g_steal_pointer (&partial);
    partials = g_slist_prepend (partials, target->partial);
  }
  return g_rename (target->partial, target->path) == 0
      || target_fail (target, error);
}

gboolean
target_commit (Target *target, GError **error)
{
  gboolean named;

  if (target->fd == STDOUT_FILENO) {
    /* Whatever writes there next should follow the end of our file. */
    lseek (STDOUT_FILENO, 0, SEEK_END);
    return TRUE;
  }
  if (is_stdout (target))
    return (lseek (target->fd, 0, SEEK_SET) == 0
               && files_copy (target->fd, STDOUT_FILENO))
        || target_fail (target, error);
  if (g_fsync (target->fd) != 0)
    return target_fail (target, error);
  G_LOCK (names);
  named = give_name (target, error);
  committed += named;
  G_UNLOCK (names);
  return named;
}

void
target_close (Target *target)
{
  if (target->opened && target->fd != STDOUT_FILENO)
    close (target->fd);
  target->opened = FALSE;
  if (!target->partial)
    return;
  G_LOCK (names);
  g_unlink (target->partial);
  partials = g_slist_remove (partials, target->partial);
  G_UNLOCK (names);
  g_clear_pointer (&target->partial, g_free);
}

guint
target_abandon_all (void)
{
  G_LOCK (names);
  for (GSList *item = partials; item; item = item->next)
    g_unlink (item->data);
  return committed;
}
