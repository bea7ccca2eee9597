/* The header of a WAV file, where libavformat misreads or distrusts it.
 *
 * libavformat takes big-endian samples for little-endian ones, and 24 bits in
 * four bytes for floats.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/wav.h"

#include "converter/read/extent.h"

#define CHUNK_HEADER 8
#define SIGNATURE 12 /* the header of a chunk, and its first field */
#define CUE_POINT 24
#define TAG_PCM 1
#define TAG_EXTENSIBLE 0xfffe
/* Less than this after the sound is padding, or a tag of some kind. */
#define MAX_TRAILER 65536

static guint32
read_number (Source *source, gint64 offset, gint size, gboolean big_endian)
{
  guint8 data[4] = { 0 };

  source_peek (source, offset, data + (big_endian ? 4 - size : 0), size);
  return big_endian ? AV_RB32 (data) : AV_RL32 (data);
}

static gboolean
read_format (Wav *wav, Source *source, gint64 at, gboolean big, GError **error)
{
  static const enum AVCodecID codecs[][2] = {
    [1] = { AV_CODEC_ID_PCM_U8, AV_CODEC_ID_PCM_U8 },
    [2] = { AV_CODEC_ID_PCM_S16LE, AV_CODEC_ID_PCM_S16BE },
    [3] = { AV_CODEC_ID_PCM_S24LE, AV_CODEC_ID_PCM_S24BE },
    [4] = { AV_CODEC_ID_PCM_S32LE, AV_CODEC_ID_PCM_S32BE },
    [8] = { AV_CODEC_ID_PCM_S64LE, AV_CODEC_ID_PCM_S64BE },
  };
  guint tag = read_number (source, at, 2, big);
  guint channels = read_number (source, at + 2, 2, big);
  guint block = read_number (source, at + 12, 2, big);
  guint bits = read_number (source, at + 14, 2, big);
  guint width = MAX (block / MAX (channels, 1), (bits + 7) / 8);

  if (big && (tag != TAG_PCM || read_number (source, at - 4, 4, big) > 16))
    return common_fail (
        error, _ ("big-endian WAV can be read only with a plain PCM header"));
  if (tag == TAG_EXTENSIBLE)
    tag = read_number (source, at + 24, 2, big);
  if (tag != TAG_PCM || width == 0)
    return TRUE;
  if (width >= G_N_ELEMENTS (codecs) || !codecs[width][big])
    return common_fail (error,
        _ ("its samples of %u bits in %u bytes cannot be read"), bits, width);
  if (read_number (source, at, 2, big) == TAG_EXTENSIBLE)
    bits = read_number (source, at + 18, 2, big);
  wav->codec = codecs[width][big];
  wav->padded = wav->codec == AV_CODEC_ID_PCM_S32LE && bits > 0 && bits <= 24;
  return TRUE;
}

/* RF64 has its sizes in a chunk of their own. No true one needs the top byte.
 */
static gint64
read_long_size (Source *source, gint64 at)
{
  guint32 high = read_number (source, at + 4, 4, FALSE);

  return high >> 24
      ? 0
      : ((gint64) high << 32) + read_number (source, at, 4, FALSE);
}

static void
read_length (Wav *wav, Source *source, gint64 at, gboolean big)
{
  gint64 size = read_number (source, at - 4, 4, big);
  gint64 file_end = CHUNK_HEADER + (gint64) read_number (source, 4, 4, big);

  if (source_has (source, 12, "ds64")) {
    file_end = CHUNK_HEADER + read_long_size (source, 20);
    size = read_long_size (source, 28);
    wav->endless = size == 0;
  } else {
    /* A true size can look like an unknown one, but then the file's fits. */
    wav->endless = extent_is_unknown (size) && file_end != source->size;
  }
  if (!wav->endless) {
    wav->end = at + size;
    wav->file_end = MAX (file_end, wav->end);
  }
}

gboolean
wav_read_header (Wav *wav, Source *source, GError **error)
{
  gboolean big = source_has (source, 0, "RIFX");
  guint8 name[4];

  *wav = (Wav){ 0 };
  if (!source_has (source, 8, "WAVE"))
    return TRUE;
  for (gint64 at = 12; source_peek (source, at, name, sizeof name);) {
    gint64 size = read_number (source, at + 4, 4, big);

    at += CHUNK_HEADER;
    if (memcmp (name, "data", 4) == 0) {
      read_length (wav, source, at, big);
      break;
    }
    if (memcmp (name, "fmt ", 4) == 0
        && !read_format (wav, source, at, big, error))
      return FALSE;
    at += GST_ROUND_UP_2 (size);
  }
  return TRUE;
}

/* A recorder that dies leaves an old length, and one above 4 GB may wrap. */
gboolean
wav_check_length (const Wav *wav, Source *source, GError **error)
{
  static const gchar *const trailers[] = { "ID3", "id3 ", "APETAGEX", "LIST" };
  gint64 size = source->seekable ? source->size : source->position;

  if (!wav->end || size - wav->file_end <= MAX_TRAILER)
    return TRUE;
  for (guint i = 0; i < G_N_ELEMENTS (trailers); i++)
    if (source_has (source, wav->file_end, trailers[i])
        || source_has (source, GST_ROUND_UP_2 (wav->end), trailers[i]))
      return TRUE;
  return common_fail (error,
      _ ("its header ends the sound at byte %lld, but more follows; --salvage "
         "reads it all"),
      (long long) wav->end);
}

/* Sound holds these eight bytes by chance less than once in a million years. */
static gboolean
is_trailing_chunk (const guint8 *data)
{
  if (memcmp (data, "LIST", 4) == 0)
    return memcmp (data + 8, "INFO", 4) == 0
        || memcmp (data + 8, "adtl", 4) == 0;
  return memcmp (data, "cue ", 4) == 0
      && AV_RL32 (data + 4) == 4 + CUE_POINT * AV_RL32 (data + 8);
}

/* GStreamer's wavenc writes its tags after the sound, even into a pipe. */
gboolean
wav_trim_packet (AVPacket *packet, const AVPacket *next, gint block_size)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  gboolean found = FALSE;
  guint at = 0;

  g_byte_array_append (bytes, packet->data, packet->size);
  if (next)
    g_byte_array_append (bytes, next->data, MIN (next->size, SIGNATURE - 1));
  while (!found && at + SIGNATURE <= bytes->len)
    found = is_trailing_chunk (bytes->data + at++);
  if (found)
    packet->size = (gint) at - 1;
  packet->size -= packet->size % block_size;
  return found;
}

/* Some programs put the 24 bits into the low bytes, and some mean floats. */
gboolean
wav_check_packet (const Wav *wav, const AVPacket *packet, GError **error)
{
  for (gint i = 0; wav->padded && i < packet->size; i += 4)
    if (packet->data[i])
      return common_fail (error,
          _ ("its header promises 24 bits at the top of 32, but the samples "
             "are stored in another way"));
  return TRUE;
}
