/* Gives pictures their times where the container knows only their decoding
 * order, or only some of the times.
 *
 * The first is AVI and ASF, and the second MPEG's streams. libavformat can work
 * the times out for MPEG-2 and MPEG-4, but H.264 and H.265 reorder freely.
 * Their pictures carry a count of the order in which they are shown, which
 * starts again at some key frames.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/keep/order.h"

typedef struct {
  AVPacket *packet;
  gint64 rank;
  gint64 pts; /* the one that it came with */
} Picture;

struct _Order {
  AVCodecParserContext *parser;
  AVCodecContext *context;
  gboolean timed;
  gint64 period; /* of a picture that has no duration */
  gint64 next; /* when the last picture that has got a time ends */
  gint64 delay; /* from decoding the first picture to showing it */
  gint64 base, highest; /* the rank of the count 0, and the highest so far */
  GArray *waiting; /* of Picture */
  GArray *times; /* the decoding times of as many pictures, oldest first */
};

Order *
order_new (const AVStream *stream, gboolean timed)
{
  const AVCodecParameters *parameters = stream->codecpar;
  Order *order;

  if ((parameters->video_delay == 0 && !timed) || stream->r_frame_rate.num == 0
      || (parameters->codec_id != AV_CODEC_ID_H264
          && parameters->codec_id != AV_CODEC_ID_HEVC))
    return NULL;
  order = g_new0 (Order, 1);
  order->timed = timed;
  order->period =
      av_rescale_q (1, av_inv_q (stream->r_frame_rate), stream->time_base);
  order->next = AV_NOPTS_VALUE;
  order->parser = av_parser_init (parameters->codec_id);
  order->parser->flags |= PARSER_FLAG_COMPLETE_FRAMES;
  order->context = avcodec_alloc_context3 (NULL);
  avcodec_parameters_to_context (order->context, parameters);
  order->delay = av_rescale_q (parameters->video_delay,
      av_inv_q (stream->r_frame_rate), stream->time_base);
  order->waiting = g_array_new (FALSE, FALSE, sizeof (Picture));
  order->times = g_array_new (FALSE, FALSE, sizeof (gint64));
  return order;
}

void
order_add (Order *order, AVPacket *packet)
{
  Picture picture = { packet, .pts = packet->pts };
  guint8 *frame;
  gint size;

  av_parser_parse2 (order->parser, order->context, &frame, &size, packet->data,
      packet->size, AV_NOPTS_VALUE, AV_NOPTS_VALUE, -1);
  picture.rank = order->base + order->parser->output_picture_number;
  /* A key frame is shown after all that was decoded before it. */
  if (order->parser->key_frame == 1 && picture.rank <= order->highest) {
    order->base += G_MAXINT32;
    picture.rank += G_MAXINT32;
  }
  order->highest = MAX (order->highest, picture.rank);
  packet->pts = AV_NOPTS_VALUE;
  g_array_append_val (order->waiting, picture);
  g_array_append_val (order->times, packet->dts);
  if (order->waiting->len > MAX_REORDERING)
    order_assign (order);
}

static gint64
length_of (const Order *order, const Picture *picture)
{
  return picture->packet->duration > 0 ? picture->packet->duration
                                       : order->period;
}

/* Counts back to the first picture from one that has a time. */
static gint64
find_start (const Order *order)
{
  const Picture *pictures = (Picture *) order->waiting->data;

  for (guint i = 0; i < order->waiting->len; i++) {
    gint64 start = pictures[i].pts;

    if (start == AV_NOPTS_VALUE)
      continue;
    for (guint j = 0; j < order->waiting->len; j++)
      start -= pictures[j].rank < pictures[i].rank
          ? length_of (order, &pictures[j])
          : 0;
    return start;
  }
  return 0;
}

static gint64
choose_time (const Order *order, const Picture *picture)
{
  if (!order->timed)
    return g_array_index (order->times, gint64, 0) + order->delay;
  if (picture->pts != AV_NOPTS_VALUE)
    return picture->pts;
  return order->next != AV_NOPTS_VALUE ? order->next : find_start (order);
}

void
order_assign (Order *order)
{
  Picture *pictures = (Picture *) order->waiting->data;
  guint first = 0;

  for (guint i = 1; i < order->waiting->len; i++)
    if (pictures[i].rank < pictures[first].rank)
      first = i;
  pictures[first].packet->pts = choose_time (order, &pictures[first]);
  order->next =
      pictures[first].packet->pts + length_of (order, &pictures[first]);
  g_array_remove_index (order->waiting, first);
  g_array_remove_index (order->times, 0);
}

void
order_free (Order *order)
{
  av_parser_close (order->parser);
  avcodec_free_context (&order->context);
  g_array_unref (order->waiting);
  g_array_unref (order->times);
  g_free (order);
}
