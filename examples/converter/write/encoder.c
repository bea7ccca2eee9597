/* Cuts sound into the frames that an encoder takes.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/write/encoder.h"

#include <math.h>

#define PCM_FRAME_SIZE 4096
#define FULL_SCALE 8388608.0f /* of 24 bits */
/* Lossy codecs hold peaks above full scale, but not of any height. */
#define MAX_FLOAT 8.0f
/* Clipping by less than 0.1 dB is not worth a warning. */
#define NOTABLE_PEAK 1.012f

struct _Encoder {
  Output *output;
  AVStream *stream;
  Notes *notes;
  AVCodecContext *context;
  /* The writing thread uses the context, so these are copies. */
  Speakers speakers;
  gint format, rate, frame_size;

  gint map[SPEAKERS_MAX];
  AVFrame *frame; /* the one that is being filled */
  gint filled;
  gint64 position; /* of the next sample */
};

static gboolean
refuse_speakers (const Format *format, Speakers speakers, GError **error)
{
  g_autofree gchar *name = speakers_describe (speakers);
  g_autofree gchar *others = format_list (&speakers);

  if (!*others)
    return common_fail (error, _ ("no format can label %s"), name);
  return common_fail (error, _ ("%s cannot label %s; write a %s file"),
      codec_get_name (format->codec), name, g_strdelimit (others, " ", '/'));
}

Encoder *
encoder_new (Output *output, Speakers speakers, gint rate, gint bitrate,
    Notes *notes, GError **error)
{
  const Format *format = output_get_format (output);
  Codec codec = format_choose_codec (format, speakers);
  AVChannelLayout given = speakers_to_layout (speakers);
  AVCodecContext *context;
  Encoder *encoder;
  gint fitted = bitrate;

  if (!codec_fit_speakers (codec, &speakers)) {
    refuse_speakers (format, speakers, error);
    return NULL;
  }
  if (!codec_fit_bitrate (codec, speakers, rate, &fitted, error)
      || !(context = codec_open (codec, speakers, rate, fitted, error)))
    return NULL;
  if (bitrate && fitted && fitted != bitrate)
    notes_warn (notes, _ ("%s has no rate of %d kb/s, and got %d"),
        codec_get_name (codec), bitrate, fitted);
  if (codec == CODEC_WAVPACK)
    notes_warn (notes,
        _ ("FLAC cannot hold %d channels, so they were encoded as WavPack, "
           "which not every player reads"),
        speakers.count);

  encoder = g_new (Encoder, 1);
  *encoder = (Encoder){ output,
    avformat_new_stream (output_get_context (output), NULL), notes, context,
    speakers, context->sample_fmt, rate,
    context->frame_size ? context->frame_size : PCM_FRAME_SIZE };
  speakers_map (&given, speakers, encoder->map);
  avcodec_parameters_from_context (encoder->stream->codecpar, context);
  codec_correct_labels (encoder->stream->codecpar, format_is (format, "adts"));
  if (format_is (format, "adts")
      && codec_lists_speakers (encoder->stream->codecpar))
    notes_warn (notes,
        _ ("not every player reads this layout from .aac; .m4a is safer"));
  encoder->stream->time_base = context->time_base;
  return encoder;
}

AVStream *
encoder_get_stream (Encoder *encoder)
{
  return encoder->stream;
}

void
encoder_set_start (Encoder *encoder, gint64 start)
{
  encoder->position = av_rescale (start, encoder->rate, SECOND);
}

/* Surround that passes through the element may hold anything, even NaN. */
static inline gfloat
clip (gfloat x, gfloat low, gfloat high)
{
  x = isnan (x) ? 0 : x;
  return CLAMP (x, low, high);
}

static inline gint32
to_integer (gfloat sample)
{
  gfloat x = clip (sample * FULL_SCALE, -FULL_SCALE, FULL_SCALE - 1);

  return 256 * (gint32) (x + copysignf (0.5f, x));
}

/* The codecs of integers take every layout in its own order. */
static void
store_integers (Encoder *encoder, const gfloat *samples, gint frames)
{
  gint channels = encoder->speakers.count;
  gint32 **planes = (gint32 **) encoder->frame->extended_data;
  gint clipped = 0;

  if (encoder->format == AV_SAMPLE_FMT_S32) {
    gint32 *out = planes[0] + encoder->filled * channels;

    for (gint i = 0; i < frames * channels; i++)
      out[i] = to_integer (samples[i]);
  } else {
    for (gint c = 0; c < channels; c++) {
      gint32 *out = planes[c] + encoder->filled;

      for (gint i = 0; i < frames; i++)
        out[i] = to_integer (samples[i * channels + c]);
    }
  }
  for (gint i = 0; i < frames * channels; i++)
    clipped += fabsf (samples[i]) > NOTABLE_PEAK;
  if (clipped > 0)
    notes_warn (encoder->notes, _ ("peaks above full scale were clipped"));
}

static void
store_floats (Encoder *encoder, const gfloat *samples, gint frames)
{
  gint channels = encoder->speakers.count;
  gboolean planar = encoder->format == AV_SAMPLE_FMT_FLTP;
  gint stride = planar ? 1 : channels;

  for (gint c = 0; c < channels; c++) {
    const gfloat *in = samples + encoder->map[c];
    gfloat *out = (gfloat *) encoder->frame->extended_data[planar ? c : 0]
        + encoder->filled * stride + (planar ? 0 : c);

    for (gint i = 0; i < frames; i++)
      out[i * stride] = clip (in[i * channels], -MAX_FLOAT, MAX_FLOAT);
  }
}

static gboolean
begin_frame (Encoder *encoder, GError **error)
{
  AVFrame *frame = encoder->frame = av_frame_alloc ();

  frame->format = encoder->format;
  frame->sample_rate = encoder->rate;
  frame->ch_layout = speakers_to_layout (encoder->speakers);
  frame->nb_samples = encoder->frame_size;
  frame->pts = encoder->position;
  encoder->filled = 0;
  return libav_check (av_frame_get_buffer (frame, 0), error);
}

/* Without a frame, this drains the encoder. */
static gboolean
send_frame (Encoder *encoder, GError **error)
{
  if (encoder->frame)
    encoder->frame->nb_samples = encoder->filled;
  return output_encode (encoder->output, encoder->stream, encoder->context,
      g_steal_pointer (&encoder->frame), error);
}

gboolean
encoder_push (
    Encoder *encoder, const gfloat *samples, gsize frames, GError **error)
{
  while (frames > 0) {
    gint count;

    if (encoder->position < 0) {
      count = MIN ((gint64) frames, -encoder->position);
    } else {
      if (!encoder->frame && !begin_frame (encoder, error))
        return FALSE;
      count = MIN ((gint64) frames, encoder->frame_size - encoder->filled);
      if (av_get_packed_sample_fmt (encoder->format) == AV_SAMPLE_FMT_S32)
        store_integers (encoder, samples, count);
      else
        store_floats (encoder, samples, count);
      encoder->filled += count;
      if (encoder->filled == encoder->frame_size
          && !send_frame (encoder, error))
        return FALSE;
    }
    encoder->position += count;
    samples += count * encoder->speakers.count;
    frames -= count;
  }
  return TRUE;
}

gboolean
encoder_finish (Encoder *encoder, GError **error)
{
  return (!encoder->frame || send_frame (encoder, error))
      && send_frame (encoder, error);
}

void
encoder_free (Encoder *encoder)
{
  av_frame_free (&encoder->frame);
  avcodec_free_context (&encoder->context);
  g_free (encoder);
}
