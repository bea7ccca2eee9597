/* Copies the packets of a stream, each to be presented at its own time.
 *
 * Muxers also need decoding times that rise, and that are never later than the
 * presentation. Matroska stores none, and libavformat's guesses have holes and
 * can be wrong. So packets wait here until those that follow them are known.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/keep/copy.h"

#include "converter/keep/order.h"

#define WINDOW (2 * MAX_REORDERING)

struct _Copy {
  Input *input;
  Output *output;
  Notes *notes;
  const AVStream *from;
  AVStream *to;
  Order *order; /* may be NULL */
  gint64 origin; /* in the input's time base */
  gboolean needs_key; /* what comes before a key frame cannot be decoded */
  GQueue packets; /* with their times still in the input's time base */
  gint64 last_dts; /* in the output's time base */
  gint64 next_sample; /* the state of av_rescale_delta() */
};

Copy *
copy_new (Input *input, const AVStream *stream, Output *output, Notes *notes)
{
  gboolean broadcast = input_is (input, BROADCAST_FORMATS);
  Copy *copy = g_new (Copy, 1);

  *copy = (Copy){ input, output, notes, stream,
    muxer_add_copy (output_get_context (output), stream),
    broadcast || input_is (input, "avi,asf") ? order_new (stream, broadcast)
                                             : NULL,
    .last_dts = AV_NOPTS_VALUE, .next_sample = AV_NOPTS_VALUE };
  if (libav_is_film (stream)) {
    copy->needs_key = broadcast;
    /* Without reordering, the guess would make each picture one late. */
    if (!copy->order && stream->codecpar->video_delay > 0)
      input_get_context (input)->flags |= AVFMT_FLAG_GENPTS;
  }
  return copy;
}

AVStream *
copy_get_stream (Copy *copy)
{
  return copy->to;
}

/* Matroska counts the time of Opus from before the encoder's delay. */
static gint64
get_codec_delay (const Copy *copy)
{
  const AVCodecParameters *parameters = copy->from->codecpar;

  return parameters->codec_id == AV_CODEC_ID_OPUS
          && format_is (output_get_format (copy->output), "matroska")
      ? av_rescale (parameters->initial_padding, SECOND, 48000)
      : 0;
}

gint64
copy_find_start (Copy *copy)
{
  gint64 start = input_find_start (copy->input, copy->from);

  if (start == AV_NOPTS_VALUE)
    return start;
  /* An edit list in MP4 hides what is before 0, as the input's did. */
  if (format_is (output_get_format (copy->output), "mp4")
      && !input_is (copy->input, BROADCAST_FORMATS))
    return MAX (start, 0);
  return start + get_codec_delay (copy);
}

void
copy_set_origin (Copy *copy, gint64 origin)
{
  /* The muxer adds that delay itself only from FFmpeg 6.0 on. */
  if (LIBAVFORMAT_VERSION_MAJOR < 60)
    origin -= get_codec_delay (copy);
  copy->origin = av_rescale_q (origin, AV_TIME_BASE_Q, copy->from->time_base);
}

static gint64
to_output (const Copy *copy, gint64 timestamp)
{
  return av_rescale_q (
      timestamp - copy->origin, copy->from->time_base, copy->to->time_base);
}

/* Returns the decoding time of the first packet: the one that it has or that
 * leads up to the next known one, but early enough for all that follow. */
static gint64
choose_dts (const Copy *copy)
{
  gint64 latest = G_MAXINT64, known = AV_NOPTS_VALUE, elapsed = 0, count = 0;

  for (GList *item = copy->packets.head; item; item = item->next, count++) {
    const AVPacket *packet = item->data;

    if (packet->pts != AV_NOPTS_VALUE)
      latest = MIN (latest, to_output (copy, packet->pts) - count);
    if (known == AV_NOPTS_VALUE && packet->dts != AV_NOPTS_VALUE)
      known = to_output (copy, packet->dts - elapsed);
    elapsed += packet->duration;
  }
  return known == AV_NOPTS_VALUE ? latest : MIN (known, latest);
}

/* Frames of sound follow each other exactly, whatever the container rounds. */
static gint64
place_sound (Copy *copy, const AVPacket *packet)
{
  AVCodecParameters *parameters = copy->from->codecpar;
  gint samples = av_get_audio_frame_duration2 (parameters, packet->size);

  return av_rescale_delta (copy->from->time_base, packet->pts - copy->origin,
      (AVRational){ 1, parameters->sample_rate },
      samples > 0 ? samples : parameters->frame_size, &copy->next_sample,
      copy->to->time_base);
}

/* An edit list in MP4 leaves it out, but it may be needed to decode others. */
static gboolean
is_hidden (const AVPacket *packet)
{
  return (packet->flags & AV_PKT_FLAG_DISCARD) != 0;
}

static gboolean
write_first (Copy *copy, GError **error)
{
  AVPacket *packet = g_queue_peek_head (&copy->packets);
  gboolean strict =
      !(output_get_context (copy->output)->oformat->flags & AVFMT_TS_NONSTRICT);
  gint64 pts, dts;

  while (copy->order && packet->pts == AV_NOPTS_VALUE)
    order_assign (copy->order);
  if (packet->pts == AV_NOPTS_VALUE)
    packet->pts = packet->dts != AV_NOPTS_VALUE ? packet->dts : copy->origin;
  if (copy->from->codecpar->codec_type == AVMEDIA_TYPE_AUDIO) {
    pts = dts = place_sound (copy, packet);
  } else {
    pts = to_output (copy, packet->pts);
    dts = choose_dts (copy);
  }
  if (is_hidden (packet) && pts >= 0 && libav_is_film (copy->from))
    notes_warn (
        copy->notes, _ ("some pictures that its edit list hid now show"));
  if (copy->last_dts != AV_NOPTS_VALUE)
    dts = MAX (dts, copy->last_dts + strict);
  packet->dts = copy->last_dts = dts;
  packet->pts = MAX (pts, dts);
  /* MP4 hides a last subtitle of no length, and refuses an endless one. */
  if (strict && copy->from->codecpar->codec_id == AV_CODEC_ID_DVD_SUBTITLE
      && (packet->duration <= 0 || packet->duration >= G_MAXINT32))
    packet->duration =
        av_rescale_q (SECOND, AV_TIME_BASE_Q, copy->from->time_base);
  packet->duration = av_rescale_q (
      packet->duration, copy->from->time_base, copy->to->time_base);
  packet->stream_index = copy->to->index;
  return output_write (copy->output, g_queue_pop_head (&copy->packets), error);
}

static gboolean
write_down_to (Copy *copy, guint length, GError **error)
{
  while (copy->packets.length > length)
    if (!write_first (copy, error))
      return FALSE;
  return TRUE;
}

/* Only Matroska holds these, and its muxer only the kind that has the ID 1. */
static void
check_additions (const Copy *copy, const AVPacket *packet)
{
  gboolean matroska = format_is (output_get_format (copy->output), "matroska");
  gsize size = 0;
  const guint8 *addition = av_packet_get_side_data (
      packet, AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL, &size);

  if ((size >= 8 && !(matroska && AV_RB64 (addition) == 1))
      || (!matroska
          && av_packet_get_side_data (
              packet, AV_PKT_DATA_DYNAMIC_HDR10_PLUS, NULL)))
    notes_leave_out (copy->notes,
        _ ("data beside the frames, such as transparency or HDR10+"));
}

gboolean
copy_push (
    Copy *copy, const AVStream *stream, const AVPacket *packet, GError **error)
{
  AVPacket *own;

  if (stream != copy->from)
    return common_fail (error, _ ("its streams change midway"));
  copy->needs_key &= !(packet->flags & AV_PKT_FLAG_KEY);
  if (copy->needs_key)
    return TRUE;
  check_additions (copy, packet);
  own = av_packet_clone (packet);
  g_queue_push_tail (&copy->packets, own);
  if (copy->order)
    order_add (copy->order, own);
  /* Hidden packets wait to see whether one that is shown depends on them. */
  return is_hidden (own)
      || write_down_to (copy, libav_is_film (stream) ? WINDOW : 0, error);
}

gboolean
copy_finish (Copy *copy, GError **error)
{
  if (copy->needs_key)
    return common_fail (error, _ ("its video has no key frame"));
  while (copy->packets.tail && is_hidden (copy->packets.tail->data))
    libav_free_AVPacket (g_queue_pop_tail (&copy->packets));
  return write_down_to (copy, 0, error);
}

void
copy_free (Copy *copy)
{
  g_queue_clear_full (&copy->packets, (GDestroyNotify) libav_free_AVPacket);
  g_clear_pointer (&copy->order, order_free);
  g_free (copy);
}
