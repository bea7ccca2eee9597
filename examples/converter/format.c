/* The file formats, and how to get each layout into each unharmed.
 *
 * GStreamer 1.22's encoders mislabel, misorder or mix down some layouts without
 * a word. So the channels reach each through an explicit matrix, under a mask
 * that it is known to take. The tests read every pair back with FFmpeg.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "format.h"

#include "base/gstupmixlayout.h"

#include <errno.h>
#include <unistd.h>

static const Format formats[] = {
  { ".wav", CODEC_PCM, "identity" },
  { ".flac", CODEC_FLAC, "identity" },
  { ".opus", CODEC_OPUS, "oggmux" },
  { ".ac3", CODEC_AC3, "identity" },
  { ".aac", CODEC_AAC, "aacparse ! audio/mpeg,stream-format=adts ! identity" },
  { ".m4a", CODEC_AAC, "identity", "mp4mux" },
  { ".mp4", CODEC_AAC, "identity", "mp4mux" },
  { ".mka", CODEC_FLAC, "flacparse", "matroskamux" },
  { ".mkv", CODEC_FLAC, "flacparse", "matroskamux" },
};

static const struct {
  const gchar *name;
  gint max_channels;
  gint bitrate; /* in kb/s for each channel */
} codecs[] = {
  [CODEC_PCM] = { "WAV", 8 },
  [CODEC_FLAC] = { "FLAC", 8 },
  [CODEC_OPUS] = { "Opus", 8, 64 },
  [CODEC_AC3] = { "AC-3", 6, 96 },
  [CODEC_AAC] = { "AAC", 6, 80 },
};

/* These encoders put the channels in the wrong order. To make up for that,
 * their input i gets our channel order[i]. */
static const struct {
  Codec codec;
  gint channels;
  gint order[UPMIX_MAX_OUTPUTS];
} reorderings[] = {
  { CODEC_FLAC, 8, { 0, 1, 4, 5, 2, 3, 6, 7 } },
  { CODEC_OPUS, 5, { 0, 1, 4, 2, 3 } },
  { CODEC_OPUS, 8, { 0, 1, 6, 7, 2, 3, 4, 5 } },
};

const Format *
format_for (const gchar *path, GError **error)
{
  g_autofree gchar *lower = g_ascii_strdown (path, -1);
  g_autoptr (GString) known = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (g_str_has_suffix (lower, formats[i].suffix))
      return &formats[i];
    g_string_append_printf (known, " %s", formats[i].suffix);
  }
  common_fail (error, _ ("%s must end in one of:%s"), path, known->str);
  return NULL;
}

static const gint *
order_for (Codec codec, gint channels)
{
  for (guint i = 0; i < G_N_ELEMENTS (reorderings); i++)
    if (reorderings[i].codec == codec && reorderings[i].channels == channels)
      return reorderings[i].order;
  return NULL;
}

static void
append_matrix (GString *line, Codec codec, const Track *track)
{
  const gint *order = order_for (codec, track->channels);
  gint speakers = track->speakers;

  /* The codecs know one pair of surrounds in 5.1, whatever it is called. */
  if (speakers == upmix_layout_speakers (UPMIX_LAYOUT_5_1_SIDE))
    speakers = upmix_layout_speakers (UPMIX_LAYOUT_5_1);
  g_string_append (line, "audioconvert dithering=none mix-matrix=\"<");
  for (gint to = 0; to < track->channels; to++) {
    for (gint from = 0; from < track->channels; from++)
      g_string_append_printf (line, "%s(float)%d",
          from     ? ","
              : to ? ">,<"
                   : "<",
          from == (order ? order[to] : to));
  }
  g_string_append_printf (line,
      ">>\" ! audio/x-raw,channels=%d,channel-mask=(bitmask)0x%x",
      track->channels, speakers);
}

static gboolean
check_track (const Format *format, const Track *track, GError **error)
{
  Codec codec = format->codec;
  guint major, minor, micro, nano;

  /* Another release of GStreamer may have fixed the order, which our reordering
   * would then break. */
  gst_version (&major, &minor, &micro, &nano);
  if (order_for (codec, track->channels) && minor != 22)
    return common_fail (error,
        _ ("the %s encoder's order for %d channels is known only in GStreamer "
           "1.22; write a .wav file"),
        codecs[codec].name, track->channels);
  if (codec != CODEC_PCM
      && gst_upmix_layout_from_speakers (track->speakers) == UPMIX_LAYOUT_AUTO)
    return common_fail (error,
        _ ("%s cannot label these %d channels (mask 0x%x); write a .wav file"),
        codecs[codec].name, track->channels, track->speakers);
  if (codec == CODEC_AAC && !format->muxer && track->channels == 4)
    return common_fail (
        error, _ ("an .aac file cannot label quad; write an .m4a file"));
  if (track->channels > codecs[codec].max_channels)
    return common_fail (error,
        _ ("the %s encoder takes at most %d channels, not %d"),
        codecs[codec].name, codecs[codec].max_channels, track->channels);
  return TRUE;
}

gchar *
format_encoder (const Format *format, const Track *track, GError **error)
{
  gint bitrate = 1000
      * (track->bitrate ? track->bitrate
                        : codecs[format->codec].bitrate * track->channels);
  GString *line;

  if (!check_track (format, track, error))
    return NULL;
  line = g_string_new (NULL);
  append_matrix (line, format->codec, track);
  switch (format->codec) {
    case CODEC_PCM:
      g_string_append_printf (line, ",format=S24LE ! wavenc ! audio/x-%s",
          track->large ? "rf64" : "wav");
      break;
    case CODEC_FLAC:
      g_string_append (line, ",format=S24_32LE ! flacenc");
      break;
    case CODEC_OPUS:
      g_string_append_printf (line, " ! opusenc bitrate=%d", bitrate);
      break;
    case CODEC_AC3:
      g_string_append_printf (line, " ! avenc_ac3 bitrate=%d", bitrate);
      break;
    case CODEC_AAC:
      /* Forced mid and side coding leaks between the speakers of a pair. */
      g_string_append_printf (
          line, " ! avenc_aac aac-ms=false bitrate=%d", bitrate);
  }
  g_string_append_printf (line, " ! %s", format->after_encoder);
  return g_string_free (line, FALSE);
}

/* wavenc leaves the channel mask at 0, so this writes it into the header. WAV
 * has GStreamer's bits, except for the second LFE at bit 9. So the bits above
 * that one move down by one. */
gboolean
format_finish (const Format *format, const Track *track, gint fd)
{
  enum {
    CHUNK_HEADER = 8,
    MASK_OFFSET = 20,
    EXTENSIBLE = 0xfffe
  };
  guint32 mask = GUINT32_TO_LE (
      (track->speakers & 0x1ff) | (track->speakers >> 1 & 0x600));
  guint8 chunk[CHUNK_HEADER + 2];

  if (format->codec != CODEC_PCM || track->channels <= 2)
    return TRUE;
  for (off_t at = 12; pread (fd, chunk, sizeof chunk, at) == sizeof chunk;
       at += CHUNK_HEADER + GST_ROUND_UP_2 (GST_READ_UINT32_LE (chunk + 4)))
    if (memcmp (chunk, "fmt ", 4) == 0
        && GST_READ_UINT16_LE (chunk + CHUNK_HEADER) == EXTENSIBLE)
      return pwrite (fd, &mask, sizeof mask, at + CHUNK_HEADER + MASK_OFFSET)
          == sizeof mask;
  errno = EINVAL;
  return FALSE;
}
