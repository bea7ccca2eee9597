/* What is to go downstream, in its order: audio, its metas, and events.
 *
 * Audio leaves later than it came, and in other portions. So metas and events
 * wait here under the numbers of their frames, and the output is cut there. A
 * buffer with metas may leave in several pieces: waiting for its last frame
 * would make its first one later than the latency allows.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/gstupmixoutbox.h"

#include <gst/audio/audio.h>

typedef struct {
  guint64 start, end; /* an event lies between two frames, so they are equal */
  /* An event, or an empty buffer with the metas. The input itself may be one
   * of the few in a pool. */
  GstMiniObject *item;
} Mark;

static void
add_mark (GstUpmixOutbox *outbox, gpointer item, gsize frames)
{
  Mark *mark = g_new (Mark, 1);

  *mark = (Mark){ outbox->frames_in, outbox->frames_in + frames, item };
  g_queue_push_tail (&outbox->waiting, mark);
}

/* Events become ready, and metas are done with. */
static void
release_marks (GstUpmixOutbox *outbox, guint64 up_to)
{
  Mark *mark;

  while ((mark = g_queue_peek_head (&outbox->waiting)) && mark->end <= up_to) {
    if (GST_IS_EVENT (mark->item))
      g_queue_push_tail (&outbox->ready, mark->item);
    else
      gst_mini_object_unref (mark->item);
    g_free (g_queue_pop_head (&outbox->waiting));
  }
}

/* The rule of audioresample: any tag other than "audio" ties a meta to the
 * memory, the channels or something else that may change here. */
static gboolean
is_kept (const GstMetaInfo *info)
{
  const gchar *const *tags = gst_meta_api_type_get_tags (info->api);

  for (; tags && *tags; tags++)
    if (!g_str_equal (*tags, GST_META_TAG_AUDIO_STR))
      return FALSE;
  return info->transform_func != NULL;
}

void
gst_upmix_outbox_expect (GstUpmixOutbox *outbox, GstBuffer *input, gsize frames)
{
  GstBuffer *metas = NULL;
  gpointer state = NULL;
  GstMeta *meta;

  while (frames > 0 && (meta = gst_buffer_iterate_meta (input, &state))) {
    GstMetaTransformCopy whole = { FALSE, 0, -1 };

    if (!is_kept (meta->info))
      continue;
    if (!metas)
      metas = gst_buffer_new ();
    meta->info->transform_func (
        metas, meta, input, _gst_meta_transform_copy, &whole);
  }
  if (metas)
    add_mark (outbox, metas, frames);
  outbox->frames_in += frames;
}

gboolean
gst_upmix_outbox_hold_event (GstUpmixOutbox *outbox, GstEvent *event)
{
  if (outbox->frames_out == outbox->frames_in)
    return FALSE;
  add_mark (outbox, event, 0);
  return TRUE;
}

guint64
gst_upmix_outbox_room (const GstUpmixOutbox *outbox)
{
  const Mark *mark = outbox->waiting.head ? outbox->waiting.head->data : NULL;

  if (!mark)
    return G_MAXUINT64;
  return (mark->start > outbox->frames_out ? mark->start : mark->end)
      - outbox->frames_out;
}

/* A reference timestamp is that of a buffer's first frame, so a piece of
 * `frames` from `first` on gets its own. */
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
gst_upmix_outbox_put (
    GstUpmixOutbox *outbox, GstBuffer *buffer, gsize frames, gint rate)
{
  const Mark *mark = g_queue_peek_head (&outbox->waiting);

  if (mark && mark->start <= outbox->frames_out)
    copy_metas (buffer, mark, outbox->frames_out - mark->start, frames, rate);
  g_queue_push_tail (&outbox->ready, buffer);
  outbox->frames_out += frames;
  release_marks (outbox, outbox->frames_out);
}

void
gst_upmix_outbox_pass (GstUpmixOutbox *outbox, GstBuffer *buffer)
{
  g_queue_push_tail (&outbox->ready, buffer);
}

GstBuffer *
gst_upmix_outbox_next (GstUpmixOutbox *outbox, GstPad *pad)
{
  gpointer item;

  while ((item = g_queue_pop_head (&outbox->ready)) && GST_IS_EVENT (item))
    gst_pad_push_event (pad, item);
  return item;
}

GstFlowReturn
gst_upmix_outbox_push (GstUpmixOutbox *outbox, GstPad *pad, GstFlowReturn flow)
{
  GstBuffer *buffer;

  while ((buffer = gst_upmix_outbox_next (outbox, pad))) {
    if (flow == GST_FLOW_OK)
      flow = gst_pad_push (pad, buffer);
    else
      gst_buffer_unref (buffer);
  }
  return flow;
}

void
gst_upmix_outbox_clear (GstUpmixOutbox *outbox, GstPad *pad)
{
  gpointer item;

  release_marks (outbox, G_MAXUINT64);
  while ((item = g_queue_pop_head (&outbox->ready))) {
    if (GST_IS_EVENT (item) && GST_EVENT_IS_STICKY (item))
      gst_pad_store_sticky_event (pad, item);
    gst_mini_object_unref (item);
  }
  outbox->frames_in = outbox->frames_out = 0;
}
