/* Keeps what Matroska holds but libavformat does not pass on, or names it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/keep/extras.h"

#include "converter/keep/tags.h"

#include <math.h>

#define MAX_NESTING 16

static void
copy_children (GByteArray *to, Element parent, guint32 id)
{
  Element child;

  while (ebml_next (&parent, &child))
    if (child.id == id)
      ebml_append (to, child);
}

/* The matrix turns the picture, and flips it first if its determinant is
 * negative. The muxer's own projection is for spherical video. */
static void
add_rotation (Grafts *grafts, AVStream *stream)
{
#if !LIBAV_WRITES_MATROSKA_ROTATION
  const gint32 *m = (gint32 *) av_stream_get_side_data (
      stream, AV_PKT_DATA_DISPLAYMATRIX, NULL);
  gboolean flipped = m && (gdouble) m[0] * m[4] < (gdouble) m[1] * m[3];
  gdouble roll = m ? 180 / G_PI * atan2 (m[3], m[4]) : 0;
  GByteArray *projection;

  if ((roll == 0 && !flipped)
      || av_stream_get_side_data (stream, AV_PKT_DATA_SPHERICAL, NULL))
    return;
  projection = g_byte_array_new ();
  if (flipped)
    ebml_append_float (projection, ID_PROJECTION_POSE_YAW, 180);
  ebml_append_float (projection, ID_PROJECTION_POSE_ROLL, roll);
  ebml_append_parent (
      grafts_get (grafts, ID_VIDEO, stream), ID_PROJECTION, projection);
#endif
}

static void
name_lost_parts (Element track, Notes *notes)
{
  Element language = ebml_find (track, ID_LANGUAGE_BCP47);
  Element enabled = ebml_find (track, ID_FLAG_ENABLED);
  Cropping cropping = matroska_get_cropping (track);

  /* Without a hyphen, it says no more than the code of three letters. */
  if (language.id && memchr (language.data, '-', language.size)) {
    g_autofree gchar *text = ebml_to_text (language);

    notes_leave_out (notes, _ ("the region or script of the language %s"),
        g_strcanon (text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-", '?'));
  }
  if (enabled.size > 0 && !ebml_to_uint (enabled))
    notes_leave_out (notes, _ ("the flag that disables a track"));
  if ((cropping.across || cropping.down) && !LIBAV_HAS_CROPPING)
    notes_leave_out (notes, _ ("the cropping"));
}

void
extras_copy_track (Input *input, const AVStream *from, Output *output,
    AVStream *to, gboolean changed, Notes *notes)
{
  Element track = matroska_find_track (input_get_matroska (input), from);
  Grafts *grafts = output_get_grafts (output);
  GByteArray *graft;

  if (!grafts) {
    name_lost_parts (track, notes);
    return;
  }
  if (!track.id) {
    add_rotation (grafts, to);
    return;
  }
  graft = grafts_get (grafts, ID_TRACK_ENTRY, to);
  ebml_append (graft, ebml_find (track, ID_LANGUAGE_BCP47));
  ebml_append (graft, ebml_find (track, ID_FLAG_ENABLED));
  ebml_append (graft, ebml_find (track, ID_FLAG_TEXT_DESCRIPTIONS));
  if (changed)
    return;
  ebml_append (graft, ebml_find (track, ID_VIDEO));
  copy_children (graft, track, ID_BLOCK_ADDITION_MAPPING);
}

/* NOLINTBEGIN(misc-no-recursion): MAX_NESTING bounds it. */

/* Returns the children of an edition or a chapter, with their times counted
 * from `origin`, in nanoseconds. The tracks have new IDs, so a chapter that
 * names some of them becomes one for all. */
static GByteArray *
move_chapters (Element parent, gint64 origin, gint depth)
{
  GByteArray *children = g_byte_array_new ();
  /* Such a chapter plays a part of another file, by that one's clock. */
  gint64 own = ebml_find (parent, ID_CHAPTER_SEGMENT_UUID).id ? 0 : origin;
  Element child;

  while (depth < MAX_NESTING && ebml_next (&parent, &child)) {
    if (child.id == ID_EDITION_ENTRY || child.id == ID_CHAPTER_ATOM)
      ebml_append_parent (
          children, child.id, move_chapters (child, origin, depth + 1));
    else if (child.id == ID_CHAPTER_TIME_START
        || child.id == ID_CHAPTER_TIME_END)
      ebml_append_uint (children, child.id,
          MAX (av_sat_sub64 ((gint64) ebml_to_uint (child), own), 0));
    else if (child.id != ID_CHAPTER_TRACK && child.id != ID_CRC
        && child.id != ID_VOID)
      ebml_append (children, child);
  }
  return children;
}
/* NOLINTEND(misc-no-recursion) */

static void
name_lost_chapters (Element chapters, guint kept, Notes *notes)
{
  guint editions = 0, count = 0;
  gboolean plain = TRUE;
  Element edition, chapter;

  while (ebml_next (&chapters, &edition)) {
    if (edition.id != ID_EDITION_ENTRY)
      continue;
    editions++;
    plain &= !ebml_to_uint (ebml_find (edition, ID_EDITION_FLAG_ORDERED));
    while (ebml_next (&edition, &chapter)) {
      if (chapter.id != ID_CHAPTER_ATOM)
        continue;
      count++;
      plain &= !ebml_find (chapter, ID_CHAPTER_ATOM).id
          && !ebml_to_uint (ebml_find (chapter, ID_CHAPTER_FLAG_HIDDEN));
    }
  }
  if (!plain || editions > 1 || count > kept)
    notes_leave_out (
        notes, _ ("the editions, nesting, hiding or order of the chapters"));
}

/* Tags for the file, its editions and its chapters keep their levels and their
 * repeats. Those for streams go through libavformat, for their new IDs. */
static void
copy_tags (GByteArray *to, Element tags)
{
  Element tag, child;

  while (ebml_next (&tags, &tag)) {
    g_autoptr (GByteArray) kept = g_byte_array_new ();

    if (tag.id != ID_TAG || ebml_tags_a_stream (tag))
      continue;
    while (ebml_next (&tag, &child)) {
      g_autofree gchar *name = ebml_to_text (ebml_find (child, ID_TAG_NAME));

      if (child.id == ID_TARGETS
          || (child.id == ID_SIMPLE_TAG && !tags_is_stale (name)))
        ebml_append (kept, child);
    }
    if (ebml_find (ebml_view (kept), ID_SIMPLE_TAG).id)
      ebml_append_parent (to, ID_TAG, g_steal_pointer (&kept));
  }
}

void
extras_copy_file (Input *input, Output *output, gint64 origin, Notes *notes)
{
  static const guint32 kept[] = { ID_TITLE, ID_SEGMENT_UUID, ID_PREV_UUID,
    ID_NEXT_UUID, ID_SEGMENT_FAMILY };
  const Matroska *matroska = input_get_matroska (input);
  Element info = ebml_view (matroska->info);
  Element chapters = ebml_view (matroska->chapters);
  Grafts *grafts = output_get_grafts (output);

  if (!grafts) {
    if (output_get_format (output)->chapters != CHAPTERS_NONE)
      name_lost_chapters (
          chapters, input_get_context (input)->nb_chapters, notes);
    if (ebml_find (info, ID_PREV_UUID).id || ebml_find (info, ID_NEXT_UUID).id)
      notes_leave_out (notes, _ ("the links to other files"));
    return;
  }
  /* With its own ID, the files of a series still find each other. */
  for (guint i = 0; matroska->info && i < G_N_ELEMENTS (kept); i++)
    copy_children (grafts_get (grafts, ID_INFO, NULL), info, kept[i]);
  if (matroska->tags)
    copy_tags (grafts_get (grafts, ID_TAGS, NULL), ebml_view (matroska->tags));
  if (ebml_find (chapters, ID_EDITION_ENTRY).id) {
    g_autoptr (GByteArray) moved =
        move_chapters (chapters, av_rescale (origin, GST_SECOND, SECOND), 0);

    g_byte_array_append (
        grafts_get (grafts, ID_CHAPTERS, NULL), moved->data, moved->len);
  }
}
