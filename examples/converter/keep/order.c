/* Gives pictures their times where the container knows only their decoding
 * order.
 *
 * That is AVI and ASF. libavformat can work the times out for MPEG-2 and
 * MPEG-4, but H.264 and H.265 reorder freely. Their pictures carry a count of
 * the order in which they are shown, which starts again at some key frames.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/keep/order.h"

typedef struct {
  AVPacket *packet;
  gint64 rank;
} Picture;

struct _Order {
  AVCodecParserContext *parser;
  AVCodecContext *context;
  gint64 delay; /* from decoding the first picture to showing it */
  gint64 base, highest; /* the rank of the count 0, and the highest so far */
  GArray *waiting; /* of Picture */
  GArray *times; /* the decoding times of as many pictures, oldest first */
};

Order *
order_new (const AVStream *stream)
{
  const AVCodecParameters *parameters = stream->codecpar;
  Order *order;

  if (parameters->video_delay == 0 || stream->r_frame_rate.num == 0
      || (parameters->codec_id != AV_CODEC_ID_H264
          && parameters->codec_id != AV_CODEC_ID_HEVC))
    return NULL;
  order = g_new0 (Order, 1);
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
  Picture picture = { packet };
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

void
order_assign (Order *order)
{
  Picture *pictures = (Picture *) order->waiting->data;
  guint first = 0;

  for (guint i = 1; i < order->waiting->len; i++)
    if (pictures[i].rank < pictures[first].rank)
      first = i;
  pictures[first].packet->pts =
      g_array_index (order->times, gint64, 0) + order->delay;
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
