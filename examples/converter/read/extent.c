/* How long a file says that it is, and whether it begins properly.
 *
 * Most of libavformat's demuxers take an early end of the file for its true
 * end.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/extent.h"

#include "converter/read/mp4.h"

#define ID3V1_SIZE 128
#define ID3V2_HEADER 10
#define APE_HEADER 32
#define LATM_SYNC 0x2b7

gboolean
extent_is_unknown (guint32 size)
{
  /* SoX, GStreamer, LAME and arecord write about 2 GB, and FFmpeg 4 GB. */
  return size == 0 || size >= 0xffff0000
      || (size >= 0x7ffe0000 && size <= 0x80010000);
}

/* A large AVI file is a row of RIFF chunks. */
static gint64
promised_by_avi (Source *source)
{
  guint8 size[4];
  gint64 end = 0;

  while (source_has (source, end, "RIFF")
      && source_peek (source, end + 4, size, sizeof size)
      && !extent_is_unknown (AV_RL32 (size)))
    end += 8 + (gint64) AV_RL32 (size);
  return end;
}

/* In CAF the sound is the last chunk, and a size of -1 means an unknown one. */
static gint64
promised_by_caf (Source *source)
{
  guint8 chunk[12];
  gint64 end = 8;

  while (source_peek (source, end, chunk, sizeof chunk)
      && AV_RB64 (chunk + 4) < G_MAXINT64 / 2)
    end += (gint64) (sizeof chunk + AV_RB64 (chunk + 4));
  return end;
}

/* The file's size is in the object of file properties, which is one of those in
 * the header. A broadcast has 0 there. */
static gint64
promised_by_asf (Source *source)
{
  guint8 object[48];

  for (gint64 at = 30;
       at < G_MAXINT32 && source_peek (source, at, object, sizeof object)
       && AV_RL32 (object + 16) > 0;
       at += AV_RL32 (object + 16))
    if (source_has (source, at, "\xa1\xdc\xab\x8c\x47\xa9"))
      return (gint64) AV_RL64 (object + 40);
  return 0;
}

gint64
extent_promised (Source *source)
{
  guint8 head[24];

  if (!source_peek (source, 0, head, sizeof head))
    return 0;
  if (mp4_is (source))
    return mp4_promised (source);
  if (source_has (source, 8, "AVI "))
    return promised_by_avi (source);
  if (source_has (source, 0, "caff"))
    return promised_by_caf (source);
  if (source_has (source, 0, "\x30\x26\xb2\x75\x8e\x66"))
    return promised_by_asf (source);
  /* Wave64 */
  if (source_has (source, 0, "riff") && AV_RL64 (head + 16) < G_MAXINT64 / 2)
    return (gint64) AV_RL64 (head + 16);
  /* AIFF. Its writers disagree on whether the size counts the first 8 bytes. */
  if (source_has (source, 0, "FORM") && !extent_is_unknown (AV_RB32 (head + 4)))
    return AV_RB32 (head + 4);
  if (source_has (source, 0, ".snd") && !extent_is_unknown (AV_RB32 (head + 8)))
    return (gint64) AV_RB32 (head + 4) + AV_RB32 (head + 8);
  return 0;
}

gint64
extent_find_second (Source *source)
{
  gint64 end = source->seekable ? extent_promised (source) : 0;
  gchar magic[5] = "";

  if (mp4_is (source))
    return mp4_find_second (source);
  if (end <= 0 || !source_peek (source, 0, magic, 4))
    return 0;
  /* AIFF's size may leave out eight bytes, and a byte of padding. */
  for (gint extra = 0; extra <= 9; extra++)
    if (source_has (source, end + extra, magic))
      return end + extra;
  return 0;
}

gint64
extent_of_tag (const guint8 *data, gsize size)
{
  if (size >= ID3V2_HEADER && memcmp (data, "ID3", 3) == 0) {
    gboolean footer = (data[5] & 0x10) != 0;

    return ID3V2_HEADER * (1 + footer)
        + ((data[6] & 0x7f) << 21 | (data[7] & 0x7f) << 14
            | (data[8] & 0x7f) << 7 | (data[9] & 0x7f));
  }
  if (size >= APE_HEADER && memcmp (data, "APETAGEX", 8) == 0)
    return APE_HEADER + (gint64) AV_RL32 (data + 12);
  return size >= 3 && memcmp (data, "TAG", 3) == 0 ? ID3V1_SIZE : 0;
}

gint64
extent_find_ape_tag (Source *source)
{
  gint64 end = source->size;
  guint8 footer[APE_HEADER];

  if (source_has (source, end - ID3V1_SIZE, "TAG"))
    end -= ID3V1_SIZE;
  if (!source_has (source, end - APE_HEADER, "APETAGEX")
      || !source_peek (source, end - APE_HEADER, footer, sizeof footer))
    return G_MAXINT64;
  /* The highest flag says that the tag has a header too. */
  return end - AV_RL32 (footer + 12) - (footer[23] >> 7) * APE_HEADER;
}

gboolean
extent_starts_with_frame (Source *source)
{
  guint8 data[APE_HEADER];
  gint64 at = 0;

  while (source_peek (source, at, data, sizeof data)) {
    gint64 tag = extent_of_tag (data, sizeof data);
    guint sync = AV_RB16 (data);

    /* Zeros may pad a tag. */
    if (!tag && (data[0] || at == 0))
      return sync >= 0xffe0 || sync == 0x0b77 || sync == 0x7ffe
          || sync >> 5 == LATM_SYNC;
    at += MAX (tag, 1);
  }
  return TRUE;
}
