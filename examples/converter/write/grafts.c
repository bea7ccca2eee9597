/* Puts elements into a Matroska header that libavformat cannot write.
 *
 * The header grows into its padding, so no cluster moves and the cues stay
 * true.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/write/grafts.h"

#include <libavutil/crc.h>

/* This holds an entry for each kind of element in a segment. */
#define SEEK_HEAD_ROOM 192
/* The sizes of its parents may get longer. */
#define ROOM_PER_GRAFT (2 * EBML_MAX_HEADER)

typedef struct {
  guint32 parent;
  const AVStream *stream;
  GByteArray *elements;
} Graft;

struct _Grafts {
  const AVFormatContext *muxer;
  GArray *list;
};

static void
clear_graft (gpointer graft)
{
  g_byte_array_unref (((Graft *) graft)->elements);
}

Grafts *
grafts_new (const AVFormatContext *muxer)
{
  Grafts *grafts = g_new (Grafts, 1);

  *grafts = (Grafts){ muxer, g_array_new (FALSE, FALSE, sizeof (Graft)) };
  g_array_set_clear_func (grafts->list, clear_graft);
  return grafts;
}

static GByteArray *
find (const Grafts *grafts, guint32 parent, const AVStream *stream)
{
  for (guint i = 0; i < grafts->list->len; i++) {
    const Graft *graft = &g_array_index (grafts->list, Graft, i);

    if (graft->parent == parent && graft->stream == stream)
      return graft->elements;
  }
  return NULL;
}

GByteArray *
grafts_get (Grafts *grafts, guint32 parent, const AVStream *stream)
{
  Graft graft = { parent, stream, find (grafts, parent, stream) };

  if (!graft.elements) {
    graft.elements = g_byte_array_new ();
    g_array_append_val (grafts->list, graft);
  }
  return graft.elements;
}

gsize
grafts_get_room (const Grafts *grafts)
{
  gsize room = 0;

  for (guint i = 0; i < grafts->list->len; i++)
    room +=
        g_array_index (grafts->list, Graft, i).elements->len + ROOM_PER_GRAFT;
  return room ? room + SEEK_HEAD_ROOM : 0;
}

/* Returns the children that the graft does not replace, and then its own. */
static GByteArray *
merge (Element parent, Element graft)
{
  GByteArray *children = g_byte_array_new ();
  Element child;

  while (ebml_next (&parent, &child))
    if (child.id != ID_CRC && child.id != ID_VOID
        && (!ebml_find (graft, child.id).id
            || (child.id == ID_TAG && ebml_tags_a_stream (child))))
      ebml_append (children, child);
  return g_byte_array_append (children, graft.data, graft.size);
}

static GByteArray *
mend_track (const Grafts *grafts, Element track, const AVStream *stream)
{
  g_autoptr (GByteArray) graft =
      merge ((Element){ 0 }, ebml_view (find (grafts, ID_TRACK_ENTRY, stream)));
  const GByteArray *video = find (grafts, ID_VIDEO, stream);

  if (video)
    ebml_append_parent (graft, ID_VIDEO,
        merge (ebml_find (track, ID_VIDEO), ebml_view (video)));
  return merge (track, ebml_view (graft));
}

/* The muxer makes a track of each stream that is no attachment, in order. */
static GByteArray *
mend_tracks (const Grafts *grafts, Element tracks)
{
  GByteArray *children = g_byte_array_new ();
  AVStream **stream = grafts->muxer->streams;
  Element track;

  while (ebml_next (&tracks, &track)) {
    if (track.id != ID_TRACK_ENTRY)
      continue;
    while ((*stream)->codecpar->codec_type == AVMEDIA_TYPE_ATTACHMENT)
      stream++;
    ebml_append_parent (
        children, track.id, mend_track (grafts, track, *stream++));
  }
  return children;
}

/* Takes the children, and puts their checksum before them as the muxer does. */
static void
append_checked (GByteArray *bytes, guint32 id, GByteArray *children)
{
  guint8 checksum[6] = { ID_CRC, 0x84 };

  AV_WL32 (checksum + 2,
      ~av_crc (av_crc_get_table (AV_CRC_32_IEEE_LE), G_MAXUINT32,
          children->data, children->len));
  ebml_append_parent (
      bytes, id, g_byte_array_prepend (children, checksum, sizeof checksum));
}

static void
append_seek (GByteArray *seeks, guint32 id, guint64 position)
{
  GByteArray *seek = g_byte_array_new ();

  ebml_append_uint (seek, ID_SEEK_ID, id);
  ebml_append_uint (seek, ID_SEEK_POSITION, position);
  ebml_append_parent (seeks, ID_SEEK, seek);
}

/* Appends an element to the segment with its graft, and lists it in `seeks`. */
static void
append_mended (const Grafts *grafts, GByteArray *segment, GByteArray *seeks,
    Element element)
{
  const GByteArray *graft = find (grafts, element.id, NULL);

  append_seek (seeks, element.id, segment->len);
  if (element.id == ID_TRACKS)
    append_checked (segment, element.id, mend_tracks (grafts, element));
  else if (graft)
    append_checked (segment, element.id, merge (element, ebml_view (graft)));
  else
    ebml_append (segment, element);
}

/* The entries of what follows the clusters stay as they are. */
static void
keep_later_seeks (GByteArray *seeks, Element old)
{
  Element seek_head = ebml_find (old, ID_SEEK_HEAD), seek;

  while (ebml_next (&seek_head, &seek))
    if (ebml_to_uint (ebml_find (seek, ID_SEEK_POSITION)) >= old.size)
      ebml_append (seeks, seek);
}

/* Rewrites the contents of the segment, as far as the header has them. */
static gboolean
mend_segment (const Grafts *grafts, guint8 *data, gsize size)
{
  g_autoptr (GByteArray) segment = g_byte_array_new ();
  g_autoptr (GByteArray) front = g_byte_array_new ();
  GByteArray *seeks = g_byte_array_new ();
  Element old = { ID_SEGMENT, data, size }, rest = old, element;

  ebml_pad (segment, SEEK_HEAD_ROOM);
  while (ebml_next (&rest, &element))
    if (element.id != ID_SEEK_HEAD && element.id != ID_VOID)
      append_mended (grafts, segment, seeks, element);
  for (guint i = 0; i < grafts->list->len; i++) {
    const Graft *graft = &g_array_index (grafts->list, Graft, i);

    if (!graft->stream && graft->elements->len > 0
        && !ebml_find (old, graft->parent).id)
      append_mended (grafts, segment, seeks, (Element){ graft->parent });
  }
  keep_later_seeks (seeks, old);
  append_checked (front, ID_SEEK_HEAD, seeks);
  if (rest.size > 0 || !ebml_pad (front, SEEK_HEAD_ROOM)
      || !ebml_pad (segment, size))
    return FALSE;
  memcpy (data, segment->data, size);
  memcpy (data, front->data, front->len);
  return TRUE;
}

gboolean
grafts_apply (Grafts *grafts, GByteArray *header)
{
  Element rest = ebml_view (header), first;
  guint64 length;
  guint32 id = 0;
  gsize start;

  if (!ebml_next (&rest, &first))
    return FALSE;
  start = header->len - rest.size
      + ebml_read_header (rest.data, rest.size, &id, &length);
  return id == ID_SEGMENT
      && mend_segment (grafts, header->data + start, header->len - start);
}

void
grafts_free (Grafts *grafts)
{
  g_array_unref (grafts->list);
  g_free (grafts);
}
