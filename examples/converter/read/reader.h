/* Opens an input, and gets its packets in order, through all links of a chain.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/notes.h"
#include "converter/read/demuxer.h"
#include "converter/read/framing.h"
#include "converter/read/matroska.h"

typedef struct {
  const gchar *path;
  Notes *notes;

  Source source;
  Wav wav;
  Matroska matroska;
  Ogg *ogg; /* NULL for another kind of file */
  Framing *framing;
  gint64 promised; /* the least size of a whole file */
  gint64 second; /* where another file begins within this one, or 0 */
  gboolean starts_with_frame;

  Demuxer first;
  guint count; /* of the streams that were there from the start */
  /* A later link of a chain, and the one before it, which a decoder may still
   * refer to. */
  Demuxer links[2];
  Demuxer *demuxer; /* the one that is being read */
  gboolean link_used; /* that one has given a packet */

  GQueue ahead; /* packets that have been read early */
  gsize bytes_ahead;
  gboolean ended; /* what is left of the file is no sound */
} Reader;

/* With `salvage`, a WAV file is read past a length that is too short. */
gboolean reader_open (Reader *reader, const gchar *path, gboolean salvage,
    Notes *notes, GError **error);
/* Returns NULL at the end of the file or link. A failure becomes the demuxer's
 * complaint. */
AVPacket *reader_next (Reader *reader);
/* Returns the packet that comes next, but keeps it. */
const AVPacket *reader_peek (Reader *reader);
/* Returns the earliest presentation time of the stream's next packets, in its
 * own time base, or AV_NOPTS_VALUE. This reads ahead. */
gint64 reader_find_start (Reader *reader, const AVStream *stream);
/* Returns FALSE if there is no other link, or if it cannot be read. */
gboolean reader_next_link (Reader *reader, GError **error);
/* Returns whether the file has ended before its headers say. */
gboolean reader_is_cut (const Reader *reader);
/* Replaces the error, if the system has failed to read. */
gboolean reader_check (const Reader *reader, GError **error);
void reader_close (Reader *reader);
