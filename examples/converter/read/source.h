/* The bytes of an input, which may be a file or a pipe.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

typedef struct {
  gint fd;
  gboolean seekable;
  gint64 position;
  gint64 size; /* of a pipe, -1 until it has ended */
  gint cause; /* the errno of a read that has failed */
  GByteArray *head; /* the first bytes of a pipe, as far as they were peeked */
  gboolean recording; /* what is read goes there too, to be read again */
  gboolean rewinding; /* a seek may go back into that */
  /* If set, this is shown all that source_read() gets. */
  void (*watch) (
      gpointer watcher, gint64 position, const guint8 *data, gint size);
  gpointer watcher;
} Source;

/* The path "-" is standard input. Sets errno on failure. */
gboolean source_open (Source *source, const gchar *path);
/* Turns a pipe that has only been peeked at into a file. Sets errno too. */
gboolean source_spool (Source *source);
/* Reads without moving the position, and fails unless all bytes are there. In
 * a pipe this reaches the first few megabytes, until the first read. */
gboolean source_peek (Source *source, gint64 offset, gpointer data, gsize size);
/* Returns whether the bytes at the offset are those of the text. */
gboolean source_has (Source *source, gint64 offset, const gchar *text);
void source_close (Source *source);

/* These are the callbacks of an AVIOContext. */
int source_read (void *source, uint8_t *data, int size);
int64_t source_seek (void *source, int64_t offset, int whence);
