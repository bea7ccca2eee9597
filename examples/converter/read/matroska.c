/* The header of a Matroska file, of which libavformat passes on only a part.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/matroska.h"

#define MAX_ELEMENT (16 << 20)
#define MAX_POSITION (G_MAXINT64 / 4)
/* A second index of the elements is at the end, and there is no third. */
#define MAX_SEEK_HEADS 2

typedef struct {
  guint32 id;
  gint64 start, end; /* of its contents */
} Place;

typedef struct {
  Matroska *matroska;
  Source *source;
  gint64 segment; /* positions count from here */
  GByteArray *seek_heads[MAX_SEEK_HEADS];
  gint64 last_tags; /* both seek heads may list them */
  gboolean unreached;
} Search;

static gboolean
look_at (Source *source, gint64 at, Place *place)
{
  guint8 header[EBML_MAX_HEADER];
  guint64 length = 0;
  gsize size = source_peek (source, at, header, sizeof header)
      ? ebml_read_header (header, sizeof header, &place->id, &length)
      : 0;

  place->start = at + (gint64) size;
  place->end = place->start + (gint64) length;
  return size > 0 && at < MAX_POSITION;
}

/* Tags add up, but of the other kinds only the first element counts. */
static void
load (Search *search, const Place *place)
{
  Matroska *matroska = search->matroska;
  gint64 size = place->end - place->start;
  GByteArray **bytes = NULL;
  g_autofree guint8 *contents = NULL;

  if (place->id == ID_INFO)
    bytes = &matroska->info;
  else if (place->id == ID_TRACKS)
    bytes = &matroska->tracks;
  else if (place->id == ID_CHAPTERS)
    bytes = &matroska->chapters;
  else if (place->id == ID_TAGS && place->start != search->last_tags)
    bytes = &matroska->tags;
  else if (place->id == ID_SEEK_HEAD)
    bytes = &search->seek_heads[search->seek_heads[0] != NULL];
  if (!bytes || size == 0 || size > MAX_ELEMENT
      || (*bytes && (place->id != ID_TAGS || (*bytes)->len > MAX_ELEMENT)))
    return;
  contents = g_malloc (size);
  if (!source_peek (search->source, place->start, contents, size))
    return;
  *bytes = g_byte_array_append (
      *bytes ? *bytes : g_byte_array_new (), contents, size);
  search->last_tags = place->id == ID_TAGS ? place->start : search->last_tags;
}

/* Looks at what lies beyond the byte that the search has reached in order. */
static void
follow (Search *search, Element seek_head, gint64 reached)
{
  Element seek;

  while (ebml_next (&seek_head, &seek)) {
    guint64 id = ebml_to_uint (ebml_find (seek, ID_SEEK_ID));
    guint64 position = ebml_to_uint (ebml_find (seek, ID_SEEK_POSITION));
    gint64 at = search->segment + (gint64) MIN (position, MAX_POSITION);
    Place place;

    if (at < reached || !id || id == ID_CUES || id == ID_CLUSTER)
      continue;
    if (!search->source->seekable)
      search->unreached = TRUE;
    else if (look_at (search->source, at, &place) && place.id == id)
      load (search, &place);
  }
}

gboolean
matroska_read_header (Matroska *matroska, Source *source)
{
  Search search = { matroska, source };
  Place place;
  gint64 at;

  *matroska = (Matroska){ NULL };
  if (!look_at (source, 0, &place) || place.id != ID_EBML
      || !look_at (source, place.end, &place) || place.id != ID_SEGMENT)
    return TRUE;
  search.segment = place.start;
  for (at = place.start; look_at (source, at, &place) && place.id != ID_CLUSTER;
       at = place.end)
    load (&search, &place);
  for (gint i = 0; i < MAX_SEEK_HEADS; i++)
    follow (&search, ebml_view (search.seek_heads[i]), at);
  for (gint i = 0; i < MAX_SEEK_HEADS; i++)
    g_clear_pointer (&search.seek_heads[i], g_byte_array_unref);
  return source->seekable || (!search.unreached && place.id == ID_CLUSTER);
}

static enum AVMediaType
get_type (Element track)
{
  switch (track.id == ID_TRACK_ENTRY
          ? ebml_to_uint (ebml_find (track, ID_TRACK_TYPE))
          : 0) {
    case 0x01:
      return AVMEDIA_TYPE_VIDEO;
    case 0x02:
      return AVMEDIA_TYPE_AUDIO;
    case 0x11:
    case 0x21:
      return AVMEDIA_TYPE_SUBTITLE;
    default:
      return AVMEDIA_TYPE_UNKNOWN;
  }
}

/* libavformat makes a stream of each track of a known type, in order. */
Element
matroska_find_track (const Matroska *matroska, const AVStream *stream)
{
  Element tracks = ebml_view (matroska->tracks), track;
  gint index = 0;

  while (ebml_next (&tracks, &track))
    if (get_type (track) != AVMEDIA_TYPE_UNKNOWN && index++ == stream->index)
      return get_type (track) == stream->codecpar->codec_type ? track
                                                              : (Element){ 0 };
  return (Element){ 0 };
}

Cropping
matroska_get_cropping (Element track)
{
  Element video = ebml_find (track, ID_VIDEO);

  return (Cropping){
    ebml_to_uint (ebml_find (video, ID_PIXEL_CROP_LEFT))
        + ebml_to_uint (ebml_find (video, ID_PIXEL_CROP_RIGHT)),
    ebml_to_uint (ebml_find (video, ID_PIXEL_CROP_TOP))
        + ebml_to_uint (ebml_find (video, ID_PIXEL_CROP_BOTTOM)),
  };
}

/* The size on the screen is that of the cropped picture, but has been taken
 * for the whole one's. Where it gave square pixels, it was meant so. */
void
matroska_correct_aspects (const Matroska *matroska, AVFormatContext *demuxer)
{
  for (guint i = 0; i < demuxer->nb_streams && !LIBAV_HAS_CROPPING; i++) {
    AVStream *stream = demuxer->streams[i];
    Cropping cropping =
        matroska_get_cropping (matroska_find_track (matroska, stream));
    gint width = stream->codecpar->width, height = stream->codecpar->height;
    AVRational *aspect = &stream->sample_aspect_ratio;

    if (aspect->num <= 0 || aspect->num == aspect->den
        || cropping.across >= (guint) width || cropping.down >= (guint) height)
      continue;
    *aspect =
        av_mul_q (*aspect, av_make_q (height - (gint) cropping.down, height));
    *aspect =
        av_mul_q (*aspect, av_make_q (width, width - (gint) cropping.across));
  }
}

static void
join_values (Element tag, AVDictionary **tags)
{
  g_autoptr (AVDictionary) seen = NULL;
  Element simple;

  while (ebml_next (&tag, &simple)) {
    g_autofree gchar *name = ebml_to_text (ebml_find (simple, ID_TAG_NAME));
    g_autofree gchar *value = ebml_to_text (ebml_find (simple, ID_TAG_STRING));
    g_autofree gchar *language =
        ebml_to_text (ebml_find (simple, ID_TAG_LANGUAGE));
    const gchar *earlier = libav_get_tag (seen, name);
    g_autofree gchar *all =
        earlier ? g_strjoin (";", earlier, value, NULL) : g_strdup (value);

    /* A tag in a language gets a key of its own. */
    if (!*name || (*language && !g_str_equal (language, "und")))
      continue;
    if (earlier && libav_get_tag (*tags, name))
      av_dict_set (tags, name, all, 0);
    av_dict_set (&seen, name, all, 0);
  }
}

void
matroska_join_tags (const Matroska *matroska, AVDictionary **tags)
{
  Element rest = ebml_view (matroska->tags), tag;

  while (ebml_next (&rest, &tag)) {
    Element targets = ebml_find (tag, ID_TARGETS);

    if (!ebml_tags_a_stream (tag) && !ebml_find (targets, ID_TARGET_TYPE).id
        && !ebml_to_uint (ebml_find (targets, ID_TAG_CHAPTER_UID)))
      join_values (tag, tags);
  }
}

void
matroska_clear (Matroska *matroska)
{
  g_clear_pointer (&matroska->info, g_byte_array_unref);
  g_clear_pointer (&matroska->tracks, g_byte_array_unref);
  g_clear_pointer (&matroska->chapters, g_byte_array_unref);
  g_clear_pointer (&matroska->tags, g_byte_array_unref);
}
