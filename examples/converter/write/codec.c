/* The encoders, and the layouts, rates and bit rates that each can meet.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/write/codec.h"

#include <upmix.h>

#define LFE AV_CH_LOW_FREQUENCY
/* Up to here WAV's mask is defined, which FLAC and WavPack use too. */
#define WAV_SPEAKERS 0x3ffff
#define FLAC_CHANNELS 8

typedef struct {
  const gchar *name, *encoder, *options;
  enum AVSampleFormat format;
  const guint64 *layouts; /* these lists end with 0; NULL allows any */
  const gint *rates;
  gint bitrate; /* the default for each channel, in kb/s */
} CodecInfo;

static const guint64 opus_layouts[] = { AV_CH_LAYOUT_MONO, AV_CH_LAYOUT_STEREO,
  AV_CH_LAYOUT_SURROUND, AV_CH_LAYOUT_QUAD, AV_CH_LAYOUT_5POINT0_BACK,
  AV_CH_LAYOUT_5POINT1_BACK, AV_CH_LAYOUT_6POINT1, AV_CH_LAYOUT_7POINT1, 0 };
/* The standard also has two fronts and two surrounds with an LFE, but the
 * encoder refuses that. */
static const guint64 ac3_layouts[] = { AV_CH_LAYOUT_MONO, AV_CH_LAYOUT_STEREO,
  AV_CH_LAYOUT_2POINT1, AV_CH_LAYOUT_2_1, AV_CH_LAYOUT_2_1 | LFE,
  AV_CH_LAYOUT_SURROUND, AV_CH_LAYOUT_3POINT1, AV_CH_LAYOUT_2_2,
  AV_CH_LAYOUT_4POINT0, AV_CH_LAYOUT_4POINT1, AV_CH_LAYOUT_5POINT0,
  AV_CH_LAYOUT_5POINT1, 0 };
/* The encoder takes more, but there it labels the LFE as another speaker, or
 * puts the centre after left and right. */
static const guint64 aac_layouts[] = { AV_CH_LAYOUT_MONO, AV_CH_LAYOUT_STEREO,
  AV_CH_LAYOUT_2POINT1, AV_CH_LAYOUT_2_1, AV_CH_LAYOUT_SURROUND,
  AV_CH_LAYOUT_QUAD, AV_CH_LAYOUT_4POINT0, AV_CH_LAYOUT_5POINT0_BACK,
  AV_CH_LAYOUT_5POINT1_BACK, AV_CH_LAYOUT_7POINT1, 0 };

static const gint opus_rates[] = { 48000, 0 };
static const gint ac3_rates[] = { 32000, 44100, 48000, 0 };
static const gint aac_rates[] = { 8000, 11025, 12000, 16000, 22050, 24000,
  32000, 44100, 48000, 64000, 88200, 96000, 0 };
static const gint ac3_bitrates[] = { 32, 40, 48, 56, 64, 80, 96, 112, 128, 160,
  192, 224, 256, 320, 384, 448, 512, 576, 640 };

static const CodecInfo codecs[] = {
  [CODEC_PCM] = { "WAV", "pcm_s24le", "", AV_SAMPLE_FMT_S32 },
  /* Finer partitions cost time, and save nothing. */
  [CODEC_FLAC] = { "FLAC", "flac", "max_partition_order=4", AV_SAMPLE_FMT_S32 },
  [CODEC_WAVPACK] = { "WavPack", "wavpack", "", AV_SAMPLE_FMT_S32P },
  [CODEC_OPUS] = { "Opus", "libopus", "", AV_SAMPLE_FMT_FLT, opus_layouts,
      opus_rates, 64 },
  /* A decoder's downmix is then the fold-down. */
  [CODEC_AC3] = { "AC-3", "ac3", "center_mixlev=0.707:surround_mixlev=0.707",
      AV_SAMPLE_FMT_FLTP, ac3_layouts, ac3_rates, 96 },
  /* Mid and side coding leaks between the speakers of a pair. */
  [CODEC_AAC] = { "AAC", "aac", "aac_ms=0", AV_SAMPLE_FMT_FLTP, aac_layouts,
      aac_rates, 80 },
};

const gchar *
codec_get_name (Codec codec)
{
  return codecs[codec].name;
}

gint
codec_choose_rate (Codec codec, gint rate)
{
  const gint *rates = codecs[codec].rates;

  if (!rates)
    return CLAMP (rate, UPMIX_MIN_RATE, UPMIX_MAX_RATE);
  while (rates[0] < rate && rates[1])
    rates++;
  return rates[0];
}

gboolean
codec_fit_speakers (Codec codec, Speakers *speakers)
{
  Speakers swapped = speakers_swap_surrounds (*speakers);

  if (!codecs[codec].layouts)
    return (speakers->mask & ~WAV_SPEAKERS) == 0
        && (codec == CODEC_PCM || speakers->mask)
        && (codec != CODEC_FLAC || speakers->count <= FLAC_CHANNELS);
  for (const guint64 *mask = codecs[codec].layouts; *mask; mask++) {
    if (*mask == speakers->mask || *mask == swapped.mask) {
      speakers->mask = *mask;
      return TRUE;
    }
  }
  return FALSE;
}

gboolean
codec_relies_on_tag (Codec codec, Speakers speakers)
{
  AVChannelLayout bare = speakers_to_layout ((Speakers){ speakers.count });
  guint64 usual = speakers_from_layout (&bare).mask;

  return codec == CODEC_FLAC && usual != speakers.mask
      && usual != speakers_swap_surrounds (speakers).mask;
}

static gint
nearest_ac3_bitrate (gint wanted)
{
  gint best = ac3_bitrates[0];

  for (guint i = 0; i < G_N_ELEMENTS (ac3_bitrates); i++)
    if (ABS (ac3_bitrates[i] - wanted) <= ABS (best - wanted))
      best = ac3_bitrates[i];
  return best;
}

/* Below the range, AC-3 runs out of bits in a frame with transients, and AAC
 * takes more than it is given. The highest are those of the standards. */
static void
get_bitrates (Codec codec, Speakers speakers, gint rate, gint *low, gint *high)
{
  gint full = speakers.count - ((speakers.mask & LFE) != 0);

  if (codec == CODEC_AC3) {
    *low = nearest_ac3_bitrate (12 * full + 24);
    *high = ac3_bitrates[G_N_ELEMENTS (ac3_bitrates) - 1];
  } else if (codec == CODEC_AAC) {
    *low = 16 * full * MIN (rate, 48000) / 48000;
    *high = 6 * speakers.count * rate / 1000;
  } else {
    *low = 5 * full;
    *high = 256 * speakers.count;
  }
}

gboolean
codec_fit_bitrate (
    Codec codec, Speakers speakers, gint rate, gint *bitrate, GError **error)
{
  g_autofree gchar *layout = speakers_describe (speakers);
  gint wanted = *bitrate, low, high;

  *bitrate = 0;
  if (!codecs[codec].bitrate)
    return TRUE;
  get_bitrates (codec, speakers, rate, &low, &high);
  *bitrate =
      wanted ? wanted : MIN (codecs[codec].bitrate * speakers.count, high);
  if (codec == CODEC_AC3)
    *bitrate = nearest_ac3_bitrate (*bitrate);
  return (*bitrate >= low && *bitrate <= high)
      || common_fail (error,
          _ ("%s cannot encode %s at %d Hz in %d kb/s; --bitrate %d works"),
          codecs[codec].name, layout, rate, wanted, CLAMP (wanted, low, high));
}

AVCodecContext *
codec_open (
    Codec codec, Speakers speakers, gint rate, gint bitrate, GError **error)
{
  const CodecInfo *info = &codecs[codec];
  const AVCodec *encoder = avcodec_find_encoder_by_name (info->encoder);
  g_autoptr (AVCodecContext) context = avcodec_alloc_context3 (encoder);
  g_autoptr (AVDictionary) options = NULL;

  if (!encoder) {
    common_fail (
        error, _ ("this libavcodec lacks the encoder %s"), info->encoder);
    return NULL;
  }
  context->ch_layout = speakers_to_layout (speakers);
  context->sample_fmt = info->format;
  context->sample_rate = rate;
  context->time_base = (AVRational){ 1, rate };
  context->bit_rate = 1000 * bitrate;
  context->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  if (av_get_packed_sample_fmt (info->format) == AV_SAMPLE_FMT_S32)
    context->bits_per_raw_sample = 24;
  av_dict_parse_string (&options, info->options, "=", ":", 0);
  /* Without this, the channels are not coded as those of a surround. */
  if (codec == CODEC_OPUS && speakers.count > 2)
    av_dict_set (&options, "mapping_family", "1", 0);
  /* FFmpeg's manual finds the slow search better only at lower rates. */
  if (codec == CODEC_AAC && bitrate >= 64 * speakers.count)
    av_dict_set (&options, "aac_coder", "fast", 0);
  libav_listen (NULL);
  if (!libav_check (avcodec_open2 (context, encoder, &options), error))
    return NULL;
  return g_steal_pointer (&context);
}

/* The encoder calls 7.1 the channel configuration 7. By ISO/IEC 14496-3 that
 * has two pairs in front, and configuration 12 has the same elements as sides
 * and rears. ADTS has only three bits for the number, so it gets 0 and a list
 * of the elements. */
void
codec_correct_labels (AVCodecParameters *parameters, gboolean adts)
{
  /* A single channel and a pair in front, two pairs behind, and an LFE. The
   * index of the rate belongs in bits 6 to 9. */
  static const guint8 elements[] = { 0x04, 0x08, 0x09, 0x00, 0x01, 0x08, 0xc8,
    0x00, 0x00 };
  guint8 *config = parameters->extradata;
  guint rate;

  if (parameters->codec_id != AV_CODEC_ID_AAC
      || parameters->ch_layout.nb_channels != 8)
    return;
  config[1] = (config[1] & 0x87) | (adts ? 0 : 12 << 3);
  if (!adts)
    return;
  rate = AV_RB16 (config) >> 7 & 0xf;
  parameters->extradata_size = 2 + sizeof elements;
  parameters->extradata =
      av_mallocz (parameters->extradata_size + AV_INPUT_BUFFER_PADDING_SIZE);
  memcpy (parameters->extradata, config, 2);
  memcpy (parameters->extradata + 2, elements, sizeof elements);
  parameters->extradata[2] |= rate >> 2;
  parameters->extradata[3] |= (rate & 3) << 6;
  av_free (config);
}

gboolean
codec_lists_speakers (const AVCodecParameters *parameters)
{
  return (parameters->extradata[1] >> 3 & 0xf) == 0;
}
