/* The output file, and a thread that encodes and writes for it.
 *
 * Encoding takes as long as all the rest, so it runs beside that.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/write/output.h"

#include "converter/write/mp4.h"
#include "converter/write/sink.h"

#include <libavutil/threadmessage.h>

#define QUEUE_LENGTH 32

struct _Output {
  const Format *format;
  Target *target;
  AVFormatContext *context;
  Grafts *grafts;
  Sink sink;
  AVThreadMessageQueue *queue;
  GThread *thread;
  GError *error; /* why the thread has ended early */
};

/* Either a packet, or a frame for an encoder. */
typedef struct {
  AVPacket *packet;
  AVStream *stream;
  AVCodecContext *encoder;
  AVFrame *frame;
} Work;

Output *
output_new (const Format *format, Target *target)
{
  Output *output = g_new (Output, 1);

  *output = (Output){ format, target, muxer_new (format) };
  if (format_is (format, "matroska"))
    output->grafts = grafts_new (output->context);
  return output;
}

const Format *
output_get_format (Output *output)
{
  return output->format;
}

AVFormatContext *
output_get_context (Output *output)
{
  return output->context;
}

Grafts *
output_get_grafts (Output *output)
{
  return output->grafts;
}

static gboolean
check (Output *output, gint code, GError **error)
{
  return sink_check (&output->sink, error)
      && (code >= 0
          || common_fail (error, _ ("%s cannot be written (%s)"),
              output->format->suffix, libav_reason (code)));
}

static gint
encode (Output *output, const Work *work)
{
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  gint code = avcodec_send_frame (work->encoder, work->frame);

  while (code >= 0
      && (code = avcodec_receive_packet (work->encoder, packet)) >= 0) {
    packet->stream_index = work->stream->index;
    av_packet_rescale_ts (
        packet, work->encoder->time_base, work->stream->time_base);
    code = av_interleaved_write_frame (output->context, packet);
  }
  return code == AVERROR (EAGAIN) || code == AVERROR_EOF ? 0 : code;
}

static void
clear_work (void *data)
{
  Work *work = data;

  av_packet_free (&work->packet);
  av_frame_free (&work->frame);
}

static gpointer
run (gpointer data)
{
  Output *output = data;
  Work work;

  while (!output->error
      && av_thread_message_queue_recv (output->queue, &work, 0) >= 0) {
    libav_listen (NULL);
    check (output,
        work.packet ? av_interleaved_write_frame (output->context, work.packet)
                    : encode (output, &work),
        &output->error);
    clear_work (&work);
  }
  av_thread_message_queue_set_err_send (output->queue, AVERROR_EOF);
  return NULL;
}

static gboolean
release_header (Output *output, GError **error)
{
  if (!output->sink.header)
    return TRUE;
  if (!grafts_apply (output->grafts, output->sink.header))
    return check (output, AVERROR_BUG, error);
  sink_release_header (&output->sink);
  return sink_check (&output->sink, error);
}

/* In a file, the muxer comes back to its header at the end. */
static gboolean
write_header (Output *output, GError **error)
{
  AVFormatContext *context = output->context;
  gsize room = output->grafts ? grafts_get_room (output->grafts) : 0;

  sink_open (&output->sink, output->target, room > 0);
  context->pb = output->sink.io;
  context->flush_packets = !context->pb->seekable;
  if (room > 0)
    context->metadata_header_padding = (gint) room;
  if (!check (output, muxer_write_header (output->format, context), error))
    return FALSE;
  sink_end_header (&output->sink);
  return context->pb->seekable || release_header (output, error);
}

gboolean
output_start (Output *output, GError **error)
{
  /* MP4 goes back to its start when it ends, and cannot do without. */
  if (!target_open (output->target, format_is (output->format, "mp4"), error)
      || !write_header (output, error)
      || !libav_check (av_thread_message_queue_alloc (
                           &output->queue, QUEUE_LENGTH, sizeof (Work)),
          error))
    return FALSE;
  av_thread_message_queue_set_free_func (output->queue, clear_work);
  output->thread = g_thread_try_new ("writer", run, output, error);
  return output->thread != NULL;
}

void
output_stop (Output *output)
{
  if (!output->thread)
    return;
  av_thread_message_queue_set_err_recv (output->queue, AVERROR_EOF);
  g_thread_join (g_steal_pointer (&output->thread));
}

static gboolean
join (Output *output, GError **error)
{
  output_stop (output);
  if (output->error && !*error)
    *error = g_error_copy (output->error);
  return !output->error;
}

static gboolean
submit (Output *output, Work work, GError **error)
{
  if (av_thread_message_queue_send (output->queue, &work, 0) >= 0)
    return TRUE;
  clear_work (&work);
  return join (output, error);
}

gboolean
output_write (Output *output, AVPacket *packet, GError **error)
{
  return submit (output, (Work){ packet }, error);
}

gboolean
output_encode (Output *output, AVStream *stream, AVCodecContext *encoder,
    AVFrame *frame, GError **error)
{
  return submit (output, (Work){ NULL, stream, encoder, frame }, error);
}

gboolean
output_finish (Output *output, GError **error)
{
  if (!join (output, error))
    return FALSE;
  libav_listen (NULL);
  if (!check (output, av_write_trailer (output->context), error)
      || !release_header (output, error))
    return FALSE;
  return !format_is (output->format, "mp4")
      || mp4_correct_flags (output->target->fd, output->context)
      || target_fail (output->target, error);
}

void
output_free (Output *output)
{
  output_stop (output);
  av_thread_message_queue_free (&output->queue);
  sink_close (&output->sink);
  g_clear_pointer (&output->grafts, grafts_free);
  avformat_free_context (output->context);
  g_clear_error (&output->error);
  g_free (output);
}
