/* Reads and writes the elements of Matroska, in memory.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/ebml.h"

#include <libavutil/intfloat.h>

#define VOID_HEADER 9

/* The zeros that a number begins with tell how many more bytes it has. */
static gsize
measure_number (const guint8 *data, gsize size, gsize most)
{
  gsize length = size > 0 && data[0] ? 8 - av_log2 (data[0]) : 0;

  return length <= MIN (size, most) ? length : 0;
}

gsize
ebml_read_header (const guint8 *data, gsize size, guint32 *id, guint64 *length)
{
  gsize first = measure_number (data, size, 4);
  gsize second = first ? measure_number (data + first, size - first, 8) : 0;

  if (!second)
    return 0;
  *id = ebml_to_uint ((Element){ 0, data, first });
  *length =
      ebml_to_uint ((Element){ 0, data + first, second }) ^ 1ULL << 7 * second;
  return first + second;
}

Element
ebml_view (const GByteArray *bytes)
{
  return bytes ? (Element){ 0, bytes->data, bytes->len } : (Element){ 0 };
}

gboolean
ebml_next (Element *rest, Element *child)
{
  guint64 length = 0;
  guint32 id = 0;
  gsize header = ebml_read_header (rest->data, rest->size, &id, &length);

  if (!header || length > rest->size - header)
    return FALSE;
  *child = (Element){ id, rest->data + header, length };
  rest->data += header + length;
  rest->size -= header + length;
  return TRUE;
}

Element
ebml_find (Element parent, guint32 id)
{
  Element child;

  while (ebml_next (&parent, &child))
    if (child.id == id)
      return child;
  return (Element){ 0 };
}

guint64
ebml_to_uint (Element element)
{
  guint64 value = 0;

  for (gsize i = 0; i < element.size; i++)
    value = value << 8 | element.data[i];
  return value;
}

gchar *
ebml_to_text (Element element)
{
  return g_strndup (
      element.id ? (const gchar *) element.data : "", element.size);
}

gboolean
ebml_tags_a_stream (Element tag)
{
  Element targets = ebml_find (tag, ID_TARGETS);

  return ebml_to_uint (ebml_find (targets, ID_TAG_TRACK_UID))
      || ebml_to_uint (ebml_find (targets, ID_TAG_ATTACHMENT_UID));
}

static guint
count_bytes (guint64 value)
{
  guint count = 1;

  while (value >>= 8)
    count++;
  return count;
}

static void
append_number (GByteArray *bytes, guint64 value, guint count)
{
  value = GUINT64_TO_BE (value);
  g_byte_array_append (bytes, (guint8 *) &value + sizeof value - count, count);
}

static void
append_header (GByteArray *bytes, guint32 id, guint64 size)
{
  guint count = 1;

  /* A size of all ones would be an unknown one. */
  while ((size + 1) >> 7 * count)
    count++;
  append_number (bytes, id, count_bytes (id));
  append_number (bytes, size | 1ULL << 7 * count, count);
}

void
ebml_append (GByteArray *bytes, Element element)
{
  if (!element.id)
    return;
  append_header (bytes, element.id, element.size);
  g_byte_array_append (bytes, element.data, element.size);
}

void
ebml_append_parent (GByteArray *bytes, guint32 id, GByteArray *children)
{
  ebml_append (bytes, (Element){ id, children->data, children->len });
  g_byte_array_unref (children);
}

void
ebml_append_uint (GByteArray *bytes, guint32 id, guint64 value)
{
  append_header (bytes, id, count_bytes (value));
  append_number (bytes, value, count_bytes (value));
}

void
ebml_append_float (GByteArray *bytes, guint32 id, gdouble value)
{
  append_header (bytes, id, sizeof value);
  append_number (bytes, av_double2int (value), sizeof value);
}

gboolean
ebml_pad (GByteArray *bytes, gsize length)
{
  gsize start = bytes->len + VOID_HEADER;

  if (start > length)
    return FALSE;
  append_number (bytes, ID_VOID, 1);
  append_number (bytes, (length - start) | 1ULL << 56, 8);
  g_byte_array_set_size (bytes, length);
  memset (bytes->data + start, 0, length - start);
  return TRUE;
}
