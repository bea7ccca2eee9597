/* Keeps output buffers, their metas and events in the order of the input.
 *
 * Audio leaves later than it came, and in other portions. So metas and events
 * wait here under the numbers of their frames, and the output is cut at those
 * frames. A buffer with metas may leave in several pieces, because waiting for
 * its last frame would make its first one later than the latency allows.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixqueue.h"

#include <gst/audio/audio.h>

/* Something that belongs to the frames from `start` up to `end`. */
typedef struct {
  guint64 start, end; /* equal for an event, which lies between two frames */
  /* The event, or an empty buffer with copies of the metas. Keeping the input
   * buffer itself could starve the pool that it came from. */
  GstMiniObject *item;
} Mark;

static void
add_mark (GstUpmixQueue *queue, gpointer item, gsize frames)
{
  Mark *mark = g_new (Mark, 1);

  *mark = (Mark){ queue->frames_in, queue->frames_in + frames, item };
  g_queue_push_tail (&queue->waiting, mark);
}

/* The output has reached the frame `up_to`. So the events until there are
 * ready, and the metas until there are no longer needed. */
static void
release_marks (GstUpmixQueue *queue, guint64 up_to)
{
  Mark *mark;

  while ((mark = g_queue_peek_head (&queue->waiting)) && mark->end <= up_to) {
    if (GST_IS_EVENT (mark->item))
      g_queue_push_tail (&queue->ready, mark->item);
    else
      gst_mini_object_unref (mark->item);
    g_free (g_queue_pop_head (&queue->waiting));
  }
}

/* This is the rule of audioresample. Any tag other than "audio" ties a meta to
 * the memory, the channels or something else that may change here. */
static gboolean
should_keep_meta (const GstMetaInfo *info)
{
  const gchar *const *tags = gst_meta_api_type_get_tags (info->api);

  for (; tags && *tags; tags++)
    if (!g_str_equal (*tags, GST_META_TAG_AUDIO_STR))
      return FALSE;
  return info->transform_func != NULL;
}

void
gst_upmix_queue_add_input (GstUpmixQueue *queue, GstBuffer *input, gsize frames)
{
  GstBuffer *metas = NULL;
  gpointer state = NULL;
  GstMeta *meta;

  while (frames > 0 && (meta = gst_buffer_iterate_meta (input, &state))) {
    GstMetaTransformCopy whole = { FALSE, 0, -1 };

    if (!should_keep_meta (meta->info))
      continue;
    if (!metas)
      metas = gst_buffer_new ();
    meta->info->transform_func (
        metas, meta, input, _gst_meta_transform_copy, &whole);
  }
  if (metas)
    add_mark (queue, metas, frames);
  queue->frames_in += frames;
}

gboolean
gst_upmix_queue_hold_event (GstUpmixQueue *queue, GstEvent *event)
{
  if (queue->frames_out == queue->frames_in)
    return FALSE;
  add_mark (queue, event, 0);
  return TRUE;
}

guint64
gst_upmix_queue_frames_to_cut (const GstUpmixQueue *queue)
{
  const Mark *mark = queue->waiting.head ? queue->waiting.head->data : NULL;

  if (!mark)
    return G_MAXUINT64;
  return (mark->start > queue->frames_out ? mark->start : mark->end)
      - queue->frames_out;
}

/* The piece holds `frames` of an input buffer, from its frame `first` on. A
 * reference timestamp describes the first frame, so it has to move along. */
static void
copy_metas (
    GstBuffer *piece, const Mark *mark, guint64 first, gsize frames, gint rate)
{
  guint64 total = mark->end - mark->start;
  gpointer state = NULL;
  GstReferenceTimestampMeta *meta;

  gst_buffer_copy_into (
      piece, GST_BUFFER_CAST (mark->item), GST_BUFFER_COPY_META, 0, -1);
  while (
      (meta = (GstReferenceTimestampMeta *) gst_buffer_iterate_meta_filtered (
           piece, &state, GST_REFERENCE_TIMESTAMP_META_API_TYPE))) {
    if (GST_CLOCK_TIME_IS_VALID (meta->timestamp))
      meta->timestamp += GST_FRAMES_TO_CLOCK_TIME (first, rate);
    if (GST_CLOCK_TIME_IS_VALID (meta->duration))
      meta->duration =
          gst_util_uint64_scale_round (meta->duration, first + frames, total)
          - gst_util_uint64_scale_round (meta->duration, first, total);
  }
}

void
gst_upmix_queue_add_output (
    GstUpmixQueue *queue, GstBuffer *buffer, gsize frames, gint rate)
{
  const Mark *mark = g_queue_peek_head (&queue->waiting);

  if (mark && mark->start <= queue->frames_out)
    copy_metas (buffer, mark, queue->frames_out - mark->start, frames, rate);
  g_queue_push_tail (&queue->ready, buffer);
  queue->frames_out += frames;
  release_marks (queue, queue->frames_out);
}

void
gst_upmix_queue_add_passthrough (GstUpmixQueue *queue, GstBuffer *buffer)
{
  g_queue_push_tail (&queue->ready, buffer);
}

GstBuffer *
gst_upmix_queue_next (GstUpmixQueue *queue, GstPad *pad)
{
  gpointer item;

  while ((item = g_queue_pop_head (&queue->ready)) && GST_IS_EVENT (item))
    gst_pad_push_event (pad, item);
  return item;
}

GstFlowReturn
gst_upmix_queue_push (GstUpmixQueue *queue, GstPad *pad, GstFlowReturn flow)
{
  GstBuffer *buffer;

  while ((buffer = gst_upmix_queue_next (queue, pad))) {
    if (flow == GST_FLOW_OK)
      flow = gst_pad_push (pad, buffer);
    else
      gst_buffer_unref (buffer);
  }
  return flow;
}

void
gst_upmix_queue_clear (GstUpmixQueue *queue, GstPad *pad)
{
  gpointer item;

  release_marks (queue, G_MAXUINT64);
  while ((item = g_queue_pop_head (&queue->ready))) {
    if (GST_IS_EVENT (item) && GST_EVENT_IS_STICKY (item))
      gst_pad_store_sticky_event (pad, item);
    gst_mini_object_unref (item);
  }
  queue->frames_in = queue->frames_out = 0;
}
