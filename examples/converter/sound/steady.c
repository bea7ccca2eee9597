/* Makes decoded sound continuous, with each sample at its own time.
 *
 * Encoders take no gaps, so a gap is filled with silence and an overlap is cut.
 * But timestamps also jitter and drift, and each correction is a click. So a
 * frame is moved only if the frames after it agree.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/sound/steady.h"

#include <math.h>

/* Matroska rounds to milliseconds, so two frames can differ by almost two. */
#define MIN_STEP (2 * MILLISECOND)
#define MAX_DRIFT (40 * MILLISECOND)
#define PATIENCE (500 * MILLISECOND)
#define MIN_PROOF (100 * MILLISECOND)
#define SILENCE_FRAMES 4096

/* While a frame waits, its `pts` is how late it is without any correction. */
#define LATENESS(steady, frame) \
  (((const AVFrame *) (frame))->pts - total_correction (steady))

static gint64
total_correction (const Steady *steady)
{
  return steady->filled - steady->cut;
}

static gdouble
length_of (const AVFrame *frame)
{
  return (gdouble) frame->nb_samples * SECOND / frame->sample_rate;
}

gint64
steady_add (Steady *steady, AVFrame *frame, gint64 time)
{
  const AVFrame *before = g_queue_peek_tail (&steady->frames);
  gint64 due = steady->start + llrint (steady->received);
  gint64 lateness = before ? before->pts : total_correction (steady);
  AVFrame *own = av_frame_alloc ();

  av_frame_move_ref (own, frame);
  if (!steady->started && time != AV_NOPTS_VALUE)
    steady->start = due = time;
  steady->started = TRUE;
  own->pts = time == AV_NOPTS_VALUE ? lateness : time - due;
  steady->received += length_of (own);
  g_queue_push_tail (&steady->frames, own);
  return own->pts - lateness;
}

void
steady_accept_last (Steady *steady)
{
  GList *last = steady->frames.tail;
  AVFrame *frame = last->data;
  gint64 lateness = last->prev ? ((AVFrame *) last->prev->data)->pts
                               : total_correction (steady);

  steady->received += (gdouble) (frame->pts - lateness);
  frame->pts = lateness;
}

void
steady_end_at (Steady *steady, gint64 end)
{
  AVFrame *last = g_queue_peek_tail (&steady->frames);
  gint64 excess;

  if (!last)
    return;
  excess = llrint ((steady->start + steady->received + last->pts - end)
      * last->sample_rate / SECOND);
  if (excess > 0 && excess < last->nb_samples)
    last->nb_samples -= (gint) excess;
}

/* Finds how far the first frame has to move. Returns FALSE if that depends on
 * frames that are yet to come. */
static gboolean
find_correction (const Steady *steady, gboolean all, gint64 *correction)
{
  gint64 first = LATENESS (steady, steady->frames.head->data);
  gint64 low = first, high = first;
  gboolean stepped = steady->exact && ABS (first) > MIN_STEP
      && ABS (first - steady->previous) > MIN_STEP;
  gdouble seen = 0;

  *correction = 0;
  if (!stepped && ABS (first) <= MAX_DRIFT)
    return TRUE;
  for (GList *item = steady->frames.head; item && seen < PATIENCE;
       item = item->next) {
    low = MIN (low, LATENESS (steady, item->data));
    high = MAX (high, LATENESS (steady, item->data));
    seen += length_of (item->data);
  }
  /* The last frames alone are no proof: their padding confuses demuxers. */
  if (high - low <= MIN_STEP && seen > MIN_PROOF)
    *correction = first;
  else if (low > MAX_DRIFT || high < -MAX_DRIFT)
    *correction = low > 0 ? low : high;
  return all || seen >= PATIENCE;
}

static gboolean
emit_silence (Steady *steady, const AVFrame *like, gint64 count, GError **error)
{
  g_autoptr (AVFrame) silence = av_frame_alloc ();

  silence->format = like->format;
  silence->sample_rate = like->sample_rate;
  silence->nb_samples = SILENCE_FRAMES;
  av_channel_layout_copy (&silence->ch_layout, &like->ch_layout);
  if (!libav_check (av_frame_get_buffer (silence, 0), error))
    return FALSE;
  av_samples_set_silence (silence->extended_data, 0, SILENCE_FRAMES,
      like->ch_layout.nb_channels, like->format);
  for (; count > 0; count -= SILENCE_FRAMES) {
    silence->nb_samples = MIN (count, SILENCE_FRAMES);
    if (!steady->emit (steady->data, silence, error))
      return FALSE;
  }
  return TRUE;
}

static void
drop_start (AVFrame *frame, gint count)
{
  gint channels = frame->ch_layout.nb_channels;
  gint planes = av_sample_fmt_is_planar (frame->format) ? channels : 1;
  gint size = av_get_bytes_per_sample (frame->format) * channels / planes;

  for (gint plane = 0; plane < planes; plane++)
    frame->extended_data[plane] += count * size;
  frame->nb_samples -= count;
}

gboolean
steady_flush (Steady *steady, gboolean all, GError **error)
{
  gint64 correction;

  /* The last frame waits for steady_end_at(). */
  while (steady->frames.length > (all ? 0 : 1)
      && find_correction (steady, all, &correction)) {
    g_autoptr (AVFrame) frame = g_queue_pop_head (&steady->frames);
    gint64 wanted = av_rescale (correction, frame->sample_rate, SECOND);
    gint64 count = MAX (wanted, -frame->nb_samples);
    gint64 moved = av_rescale (count, SECOND, frame->sample_rate);

    steady->filled += MAX (moved, 0);
    steady->cut += MAX (-moved, 0);
    /* What is left of a long overlap is a step of the next frame. */
    steady->previous = count == wanted ? LATENESS (steady, frame) : 0;
    if (count < 0)
      drop_start (frame, (gint) -count);
    if ((count > 0 && !emit_silence (steady, frame, count, error))
        || (frame->nb_samples > 0
            && !steady->emit (steady->data, frame, error)))
      return FALSE;
  }
  return TRUE;
}

void
steady_clear (Steady *steady)
{
  g_queue_clear_full (&steady->frames, (GDestroyNotify) libav_free_AVFrame);
}
