/* Finds the chunks that libavformat skips in a damaged AVI file.
 *
 * AVI has no timestamps, so all that follows a lost chunk would come too early.
 * Bytes are counted rather than packets, since parsers cut the chunks anew.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/avi.h"

gboolean
avi_follows_index (
    AviStream *state, const AVStream *stream, const AVPacket *packet)
{
  const AVIndexEntry *entry;

  state->missing -= packet->size;
  while ((entry = avformat_index_get_entry ((AVStream *) stream, state->next))
      && entry->pos <= packet->pos
      && (libav_is_film (stream) || entry->pos + entry->size < packet->pos)) {
    state->missing += entry->size;
    state->next++;
  }
  /* A packet of sound may be the first of several in its chunk. */
  return state->missing + (libav_is_film (stream) ? 0 : packet->size) <= 0;
}
