/* Reads a chained Ogg file one link at a time, and checks its pages.
 *
 * libavformat cannot follow a change of channels from one link to the next, and
 * notices neither a missing page nor a missing end.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/ogg.h"

#include <libavutil/crc.h>

/* The offsets in the header of a page, by RFC 3533. */
#define FLAGS 5
#define GRANULE 6
#define SERIAL 14
#define SEQUENCE 18
#define CHECKSUM 22
#define SEGMENTS 26
#define HEADER 27

#define FIRST_PAGE 0x02
#define LAST_PAGE 0x04

struct _Ogg {
  Source *source;
  guint8 page[HEADER + 255 + 255 * 255];
  gint size, served; /* of that page */
  gboolean in_body; /* the link is past its first pages */
  gboolean held; /* the page is the first of the next link */
  GHashTable *open; /* from a stream's serial to its next sequence number */
  gboolean has_sound; /* the link is past its headers */
  gboolean skipped; /* bytes were no page, or a faulty one */
  gint64 hole;
};

Ogg *
ogg_new (Source *source)
{
  Ogg *ogg;

  if (!source_has (source, 0, "OggS"))
    return NULL;
  ogg = g_new0 (Ogg, 1);
  ogg->source = source;
  ogg->open = g_hash_table_new (NULL, NULL);
  return ogg;
}

static gboolean
fill (Ogg *ogg, gint size)
{
  while (ogg->size < size) {
    gint count =
        source_read (ogg->source, ogg->page + ogg->size, size - ogg->size);

    if (count < 0)
      return FALSE;
    ogg->size += count;
  }
  return TRUE;
}

/* Skips whatever lies between pages. */
static gboolean
read_page (Ogg *ogg)
{
  gint size;

  ogg->size = ogg->served = 0;
  while (fill (ogg, HEADER) && memcmp (ogg->page, "OggS", 4) != 0) {
    memmove (ogg->page, ogg->page + 1, --ogg->size);
    ogg->skipped = TRUE;
  }
  size = HEADER + ogg->page[SEGMENTS];
  if (!fill (ogg, size))
    return FALSE;
  for (gint i = 0; i < ogg->page[SEGMENTS]; i++)
    size += ogg->page[HEADER + i];
  return fill (ogg, size);
}

static gboolean
is_intact (Ogg *ogg)
{
  guint32 sum = AV_RB32 (ogg->page + CHECKSUM), found;

  AV_WB32 (ogg->page + CHECKSUM, 0);
  found = av_crc (av_crc_get_table (AV_CRC_32_IEEE), 0, ogg->page, ogg->size);
  AV_WB32 (ogg->page + CHECKSUM, sum);
  ogg->skipped |= found != sum;
  return found == sum;
}

static void
count_page (Ogg *ogg)
{
  gpointer serial = GUINT_TO_POINTER (AV_RL32 (ogg->page + SERIAL));
  guint sequence = AV_RL32 (ogg->page + SEQUENCE);
  guint expected = GPOINTER_TO_UINT (g_hash_table_lookup (ogg->open, serial));
  gboolean has_time = AV_RL64 (ogg->page + GRANULE) + 1 > 1;

  /* A capture of a live stream jumps from its headers to its first sound. */
  if ((ogg->has_sound || ogg->skipped) && sequence != expected && !ogg->hole)
    ogg->hole = ogg->source->position - ogg->size;
  ogg->has_sound |= has_time;
  if (ogg->page[FLAGS] & LAST_PAGE)
    g_hash_table_remove (ogg->open, serial);
  else
    g_hash_table_insert (ogg->open, serial, GUINT_TO_POINTER (sequence + 1));
}

int
ogg_read (void *opaque, uint8_t *data, int size)
{
  Ogg *ogg = opaque;

  if (!ogg->held && ogg->served == ogg->size) {
    do {
      if (!read_page (ogg)) {
        ogg->size = 0;
        return AVERROR_EOF;
      }
    } while (!is_intact (ogg));
    ogg->held = ogg->in_body && (ogg->page[FLAGS] & FIRST_PAGE);
    ogg->in_body = !(ogg->page[FLAGS] & FIRST_PAGE);
    if (!ogg->held)
      count_page (ogg);
  }
  if (ogg->held)
    return AVERROR_EOF;
  size = MIN (size, ogg->size - ogg->served);
  memcpy (data, ogg->page + ogg->served, size);
  ogg->served += size;
  return size;
}

gboolean
ogg_next_link (Ogg *ogg)
{
  if (!ogg->held)
    return FALSE;
  ogg->held = FALSE;
  ogg->has_sound = FALSE;
  g_hash_table_remove_all (ogg->open);
  count_page (ogg);
  return TRUE;
}

gboolean
ogg_is_whole (const Ogg *ogg)
{
  return g_hash_table_size (ogg->open) == 0;
}

gint64
ogg_take_hole (Ogg *ogg)
{
  gint64 hole = ogg->hole;

  ogg->hole = 0;
  return hole;
}

void
ogg_free (Ogg *ogg)
{
  g_hash_table_unref (ogg->open);
  g_free (ogg);
}
