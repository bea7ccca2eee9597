/* Reads and writes the elements of Matroska, in memory.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

/* An element begins with an ID of up to 4 bytes and a size of up to 8. */
#define EBML_MAX_HEADER 12

/* These are from RFC 8794 and RFC 9559. */
enum {
  ID_EBML = 0x1a45dfa3,
  ID_CRC = 0xbf,
  ID_VOID = 0xec,
  ID_SEGMENT = 0x18538067,
  ID_CLUSTER = 0x1f43b675,
  ID_CUES = 0x1c53bb6b,

  ID_SEEK_HEAD = 0x114d9b74,
  ID_SEEK = 0x4dbb,
  ID_SEEK_ID = 0x53ab,
  ID_SEEK_POSITION = 0x53ac,

  ID_INFO = 0x1549a966,
  ID_TITLE = 0x7ba9,
  ID_SEGMENT_UUID = 0x73a4,
  ID_PREV_UUID = 0x3cb923,
  ID_NEXT_UUID = 0x3eb923,
  ID_SEGMENT_FAMILY = 0x4444,

  ID_TRACKS = 0x1654ae6b,
  ID_TRACK_ENTRY = 0xae,
  ID_TRACK_TYPE = 0x83,
  ID_FLAG_ENABLED = 0xb9,
  ID_FLAG_TEXT_DESCRIPTIONS = 0x55ad,
  ID_LANGUAGE_BCP47 = 0x22b59d,
  ID_BLOCK_ADDITION_MAPPING = 0x41e4,
  ID_VIDEO = 0xe0,
  ID_PIXEL_CROP_BOTTOM = 0x54aa,
  ID_PIXEL_CROP_TOP = 0x54bb,
  ID_PIXEL_CROP_LEFT = 0x54cc,
  ID_PIXEL_CROP_RIGHT = 0x54dd,
  ID_PROJECTION = 0x7670,
  ID_PROJECTION_POSE_YAW = 0x7673,
  ID_PROJECTION_POSE_ROLL = 0x7675,

  ID_CHAPTERS = 0x1043a770,
  ID_EDITION_ENTRY = 0x45b9,
  ID_EDITION_FLAG_ORDERED = 0x45dd,
  ID_CHAPTER_ATOM = 0xb6,
  ID_CHAPTER_TIME_START = 0x91,
  ID_CHAPTER_TIME_END = 0x92,
  ID_CHAPTER_FLAG_HIDDEN = 0x98,
  ID_CHAPTER_SEGMENT_UUID = 0x6e67,
  ID_CHAPTER_TRACK = 0x8f,

  ID_TAGS = 0x1254c367,
  ID_TAG = 0x7373,
  ID_TARGETS = 0x63c0,
  ID_TARGET_TYPE = 0x63ca,
  ID_TAG_TRACK_UID = 0x63c5,
  ID_TAG_CHAPTER_UID = 0x63c4,
  ID_TAG_ATTACHMENT_UID = 0x63c6,
  ID_SIMPLE_TAG = 0x67c8,
  ID_TAG_NAME = 0x45a3,
  ID_TAG_LANGUAGE = 0x447a,
  ID_TAG_STRING = 0x4487,
};

/* An element that is missing has the ID 0 and no contents. */
typedef struct {
  guint32 id;
  const guint8 *data; /* its contents */
  gsize size;
} Element;

/* Returns the length of the header that the bytes begin with, or 0. */
gsize ebml_read_header (
    const guint8 *data, gsize size, guint32 *id, guint64 *length);
/* Returns an element that has the bytes as its contents. They may be NULL. */
Element ebml_view (const GByteArray *bytes);
/* Takes the first child off `rest`. Fails at the end, and at faulty bytes. */
gboolean ebml_next (Element *rest, Element *child);
/* Returns the first child with that ID. */
Element ebml_find (Element parent, guint32 id);
guint64 ebml_to_uint (Element element);
gchar *ebml_to_text (Element element);
/* Returns whether the element is a tag for a track or for an attachment. */
gboolean ebml_tags_a_stream (Element tag);

/* Does nothing if the element is missing. */
void ebml_append (GByteArray *bytes, Element element);
/* Takes the children. */
void ebml_append_parent (GByteArray *bytes, guint32 id, GByteArray *children);
void ebml_append_uint (GByteArray *bytes, guint32 id, guint64 value);
void ebml_append_float (GByteArray *bytes, guint32 id, gdouble value);
/* Fills the bytes up to that length. Fails unless there is room for a header.
 */
gboolean ebml_pad (GByteArray *bytes, gsize length);
