/* Decodes an audio stream into continuous sound.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/sound/decoder.h"

/* Beyond these, a timestamp is wrong and not to be followed. */
#define MAX_GAP (3600 * SECOND)
#define MAX_OVERLAP SECOND

gboolean
decoder_open (
    Decoder *decoder, Input *input, const AVStream *stream, GError **error)
{
  decoder->input = input;
  decoder->index = stream->index;
  decoder->stream = stream;
  decoder->timed =
      decoder->steady.exact || input_is (input, "matroska,mov,mpegts,flac");
  decoder->context = libav_open_decoder (stream, error);
  return decoder->context != NULL;
}

static void
complain (Decoder *decoder, gint code)
{
  g_autofree gchar *cause = g_strdup_printf (
      _ ("its sound cannot be decoded (%s)"), libav_reason (code));

  input_complain (decoder->input, decoder->index, cause);
}

static void
add_frame (Decoder *decoder, AVFrame *frame)
{
  gint64 time = decoder->timed || !decoder->steady.started
      ? libav_to_time (decoder->stream, frame->pts)
      : AV_NOPTS_VALUE;
  gint64 step;

  if (frame->decode_error_flags || (frame->flags & AV_FRAME_FLAG_CORRUPT))
    complain (decoder, AVERROR_INVALIDDATA);
  decoder->samples += frame->nb_samples;
  step = steady_add (&decoder->steady, frame, time);
  if (step > MAX_GAP || step < -MAX_OVERLAP) {
    input_complain (
        decoder->input, decoder->index, _ ("the timestamps of its sound jump"));
    steady_accept_last (&decoder->steady);
  }
}

/* A packet of NULL drains the decoder. */
static gboolean
decode (Decoder *decoder, const AVPacket *packet, GError **error)
{
  g_autoptr (AVFrame) frame = av_frame_alloc ();
  gint code;

  libav_listen (NULL);
  code = avcodec_send_packet (decoder->context, packet);
  while (code >= 0
      && (code = avcodec_receive_frame (decoder->context, frame)) >= 0)
    add_frame (decoder, frame);
  /* What follows the last sample that a FLAC file declares is a tag. */
  if (code != AVERROR (EAGAIN) && code != AVERROR_EOF
      && !(decoder->samples == decoder->stream->duration
          && input_is (decoder->input, "flac")))
    complain (decoder, code);
  return steady_flush (&decoder->steady, FALSE, error);
}

gboolean
decoder_push (Decoder *decoder, const AVStream *stream, const AVPacket *packet,
    GError **error)
{
  /* Each link of a chain has its own headers, and counts its time from 0. */
  if (stream != decoder->stream) {
    if (!decode (decoder, NULL, error))
      return FALSE;
    avcodec_free_context (&decoder->context);
    decoder->stream = stream;
    decoder->timed = FALSE;
    if (!(decoder->context = libav_open_decoder (stream, error)))
      return FALSE;
  }
  return packet->size == 0 || decode (decoder, packet, error);
}

gboolean
decoder_finish (Decoder *decoder, GError **error)
{
  const AVStream *stream = decoder->stream;

  if (!decode (decoder, NULL, error))
    return FALSE;
  /* MP4 tells where in the last frame the encoder's padding begins. */
  if (input_is (decoder->input, "mov") && stream->duration > 0
      && stream->start_time != AV_NOPTS_VALUE)
    steady_end_at (&decoder->steady,
        libav_to_time (stream, stream->start_time + stream->duration));
  return steady_flush (&decoder->steady, TRUE, error);
}

void
decoder_clear (Decoder *decoder)
{
  steady_clear (&decoder->steady);
  avcodec_free_context (&decoder->context);
}
