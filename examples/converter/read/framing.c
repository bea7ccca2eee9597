/* Follows a stream of frames or chunks by the length that each gives.
 *
 * Such a stream has no length of its own, and libavformat silently drops a last
 * unit that is incomplete, or skips a run of zeros. The walk sees the bytes as
 * the demuxer reads them, so it works on a pipe too. It gives up at bytes that
 * it does not know, and then claims nothing.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/framing.h"

#include "converter/read/extent.h"

/* This holds the header of any unit, and of any tag. */
#define WINDOW 32
#define FLV_TAG_HEADER 11
#define MXF_KEY 16
#define TRUEHD_SYNC 0xf8726f
#define TRUEHD_SYNC_INTERVAL 128
#define DV_SEQUENCE 12000

typedef struct _Walk Walk;

typedef struct {
  const gchar *demuxers;
  const gchar *magic; /* each unit begins with this many of these bytes */
  gint magic_size;
  gint header_size; /* no unit is shorter */
  /* Returns the length of the unit in the window, or 0 if it is none. */
  gint64 (*measure) (Walk *walk, const guint8 *header);
} Kind;

struct _Walk {
  const Kind *kind; /* NULL once it has lost its way */
  gint64 at; /* where the next unit begins */
  guint8 window[WINDOW];
  gint filled;
  gboolean begun; /* it has passed a unit */
  gint64 zeros; /* how many lie just before it */
  const gchar *fault; /* why it has stopped at that byte */
  gint credit; /* how many more units may lack a sync word */
};

static gint64
measure_adts (Walk *walk, const guint8 *header)
{
  return header[1] >> 4 == 0xf ? AV_RB24 (header + 3) >> 5 & 0x1fff : 0;
}

static gint64
measure_loas (Walk *walk, const guint8 *header)
{
  return header[1] >> 5 == 7 ? 3 + (AV_RB16 (header + 1) & 0x1fff) : 0;
}

/* Any bytes pass for a length, so only the sync words show the way is right. */
static gint64
measure_truehd (Walk *walk, const guint8 *header)
{
  if (AV_RB24 (header + 4) == TRUEHD_SYNC)
    walk->credit = TRUEHD_SYNC_INTERVAL;
  return walk->credit-- > 0 ? 2 * (AV_RB16 (header) & 0xfff) : 0;
}

/* The file's header and each tag are followed by four bytes of length. */
static gint64
measure_flv (Walk *walk, const guint8 *header)
{
  gint type = header[0] & 0x1f;

  if (memcmp (header, "FLV", 3) == 0) {
    walk->fault = walk->begun ? _ ("another file is joined to it") : NULL;
    return walk->begun ? 0 : (gint64) AV_RB32 (header + 5) + 4;
  }
  return type == 8 || type == 9 || type == 18
      ? FLV_TAG_HEADER + AV_RB24 (header + 1) + 4
      : 0;
}

/* A key is followed by a length, or by the count of that length's bytes. */
static gint64
measure_mxf (Walk *walk, const guint8 *header)
{
  gint count = header[MXF_KEY] & 0x80 ? header[MXF_KEY] & 0x7f : 0;
  guint64 length = count ? 0 : header[MXF_KEY];

  if (count > 8)
    return 0;
  for (gint i = 1; i <= count; i++)
    length = length << 8 | header[MXF_KEY + i];
  return length >> 48 ? 0 : MXF_KEY + 1 + count + (gint64) length;
}

/* The end code, the header of a pack in MPEG-2 or MPEG-1, or a packet. */
static gint64
measure_program (Walk *walk, const guint8 *header)
{
  if (header[3] == 0xb9)
    return 4;
  if (header[3] == 0xba)
    return header[4] >> 6 == 1 ? 14 + (header[13] & 7) : 12;
  return header[3] > 0xba ? 6 + AV_RB16 (header + 4) : 0;
}

/* Each channel of a picture has 12 sequences at 50 Hz, and 10 at 60 Hz. */
static gint64
measure_dv (Walk *walk, const guint8 *header)
{
  return header[1] >> 4 ? 0 : (header[3] & 0x80 ? 12 : 10) * DV_SEQUENCE;
}

static const Kind kinds[] = {
  { "aac", "\xff", 1, 7, measure_adts },
  { "loas", "\x56", 1, 3, measure_loas },
  { "truehd,mlp", "", 0, 4, measure_truehd },
  { "flv", "", 0, FLV_TAG_HEADER, measure_flv },
  { "mxf", "\x06\x0e\x2b\x34", 4, MXF_KEY + 1, measure_mxf },
  { "mpeg", "\0\0\1", 3, 4, measure_program },
  { "dv", "\x1f", 1, 4, measure_dv },
};

/* Until the demuxer is known, the stream is followed as each kind at once. */
struct _Framing {
  Source *source;
  Walk walks[G_N_ELEMENTS (kinds)];
};

/* At the end of the file, the window may have only the start of a header. */
static gint64
measure_unit (Walk *walk)
{
  const Kind *kind = walk->kind;
  gint64 length;

  if (memcmp (walk->window, kind->magic, MIN (kind->magic_size, walk->filled))
      != 0)
    return 0;
  if (walk->filled < kind->header_size)
    return walk->begun && walk->zeros == 0 ? kind->header_size : 0;
  length = kind->measure (walk, walk->window);
  return length >= kind->header_size ? length : 0;
}

/* Moves past a tag, a unit or a byte of padding. */
static void
step (Walk *walk)
{
  static const guint8 zeros[WINDOW];
  gint64 length = extent_of_tag (walk->window, walk->filled);
  gint used;

  if (!length && memcmp (walk->window, zeros, WINDOW) != 0) {
    length = measure_unit (walk);
    walk->begun |= length > 0;
  }
  if (!length && walk->window[0]) {
    walk->kind = NULL;
    return;
  }
  walk->zeros = length ? 0 : walk->zeros + 1;
  length = MAX (length, 1);
  walk->at += length;
  if (walk->begun && walk->zeros > MAX_PADDING) {
    walk->at -= walk->zeros;
    walk->fault = _ ("a part of it is blank");
    walk->kind = NULL;
  }
  used = MIN (length, walk->filled);
  walk->filled -= used;
  memmove (walk->window, walk->window + used, walk->filled);
  memset (walk->window + walk->filled, 0, used);
}

static void
feed (Walk *walk, gint64 position, const guint8 *data, gint size)
{
  while (walk->kind) {
    gint64 offset = walk->at + walk->filled - position;
    gint count;

    if (offset < 0 || offset >= size)
      return;
    count = MIN (WINDOW - walk->filled, size - offset);
    memcpy (walk->window + walk->filled, data + offset, count);
    walk->filled += count;
    if (walk->filled == WINDOW)
      step (walk);
  }
}

static void
on_read (gpointer data, gint64 position, const guint8 *bytes, gint size)
{
  Framing *framing = data;

  for (guint i = 0; i < G_N_ELEMENTS (kinds); i++)
    feed (&framing->walks[i], position, bytes, size);
}

Framing *
framing_new (Source *source)
{
  Framing *framing = g_new0 (Framing, 1);

  framing->source = source;
  for (guint i = 0; i < G_N_ELEMENTS (kinds); i++)
    framing->walks[i].kind = &kinds[i];
  source->watch = on_read;
  source->watcher = framing;
  return framing;
}

void
framing_choose (Framing *framing, const gchar *demuxer)
{
  for (guint i = 0; i < G_N_ELEMENTS (kinds); i++)
    if (!av_match_name (demuxer, kinds[i].demuxers))
      framing->walks[i] = (Walk){ NULL };
}

const gchar *
framing_get_fault (const Framing *framing, gint64 *position)
{
  for (guint i = 0; i < G_N_ELEMENTS (kinds); i++) {
    *position = framing->walks[i].at;
    if (framing->walks[i].fault)
      return framing->walks[i].fault;
  }
  return NULL;
}

static gboolean
finish_walk (Walk *walk, Source *source)
{
  /* In a file, the demuxer may have skipped where the walk had to look. */
  while (walk->kind && walk->at + walk->filled < source->size) {
    gint64 position = walk->at + walk->filled;
    gint count = MIN (WINDOW, source->size - position);
    guint8 data[WINDOW];

    if (!source_peek (source, position, data, count))
      return FALSE;
    feed (walk, position, data, count);
  }
  while (walk->kind && walk->filled > 0)
    step (walk);
  return walk->kind && walk->at > source->size;
}

gboolean
framing_finish (Framing *framing)
{
  gboolean cut = FALSE;

  for (guint i = 0; i < G_N_ELEMENTS (kinds) && framing->source->size >= 0; i++)
    cut |= finish_walk (&framing->walks[i], framing->source);
  return cut;
}

void
framing_free (Framing *framing)
{
  framing->source->watch = NULL;
  g_free (framing);
}
