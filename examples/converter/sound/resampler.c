/* Brings decoded sound to interleaved floats at one rate.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/sound/resampler.h"

#include <libavutil/opt.h>

#define FILTER_SIZE 192

gboolean
resampler_fits (const Resampler *resampler, const AVFrame *frame)
{
  return resampler->context && frame->format == resampler->format
      && frame->sample_rate == resampler->rate
      && av_channel_layout_compare (&frame->ch_layout, &resampler->layout) == 0;
}

gboolean
resampler_open (Resampler *resampler, const AVFrame *frame, Speakers speakers,
    gboolean gst_order, gint rate, GError **error)
{
  /* Without labels, libswresample leaves the channels alone. */
  AVChannelLayout plain =
      speakers_to_layout ((Speakers){ frame->ch_layout.nb_channels });

  resampler_clear (resampler);
  if (!speakers_map (&frame->ch_layout, speakers, resampler->map)) {
    g_autofree gchar *from = speakers_describe (speakers);
    g_autofree gchar *to =
        speakers_describe (speakers_from_layout (&frame->ch_layout));

    return common_fail (error,
        _ ("its sound changes midway to %s, which does not fit into %s"), to,
        from);
  }
  if (gst_order)
    speakers_sort_for_gst (speakers, resampler->map);
  resampler->format = frame->format;
  resampler->rate = frame->sample_rate;
  resampler->channels = speakers.count;
  resampler->out_rate = rate;
  resampler->taken = resampler->given = 0;
  resampler->reorders = speakers.count != plain.nb_channels;
  for (gint c = 0; c < speakers.count; c++)
    resampler->reorders |= resampler->map[c] != c;
  av_channel_layout_copy (&resampler->layout, &frame->ch_layout);

  libav_listen (NULL);
  if (!libav_check (
          swr_alloc_set_opts2 (&resampler->context, &plain, AV_SAMPLE_FMT_FLT,
              rate, &plain, frame->format, frame->sample_rate, 0, NULL),
          error))
    return FALSE;
  /* The default filter is short enough to let aliases through. */
  av_opt_set_int (resampler->context, "filter_size", FILTER_SIZE, 0);
  av_opt_set_double (resampler->context, "kaiser_beta", 12, 0);
  av_opt_set_double (resampler->context, "cutoff", 0.96, 0);
  return libav_check (swr_init (resampler->context), error);
}

static GstBuffer *
reorder (const Resampler *resampler, const gfloat *in, gsize frames)
{
  gint from = resampler->layout.nb_channels, to = resampler->channels;
  gfloat *out = g_new0 (gfloat, frames * to + 1);

  for (gint c = 0; c < to; c++)
    for (gsize i = 0; i < frames && resampler->map[c] >= 0; i++)
      out[i * to + c] = in[i * from + resampler->map[c]];
  return gst_buffer_new_wrapped (out, frames * to * sizeof *out);
}

/* libswresample's own draining gives nothing for sound that is shorter than its
 * filter. So silence pushes out just the frames that are still owed. */
static gint
prepare_drain (Resampler *resampler)
{
  gint64 owed =
      av_rescale (resampler->taken, resampler->out_rate, resampler->rate)
      - resampler->given;
  gint ratio = resampler->rate / resampler->out_rate + 1;

  if (owed > 0)
    swr_inject_silence (resampler->context, 2 * FILTER_SIZE * ratio);
  return (gint) MAX (owed, 0);
}

GstBuffer *
resampler_convert (Resampler *resampler, const AVFrame *frame, GError **error)
{
  gint taken = frame ? frame->nb_samples : 0;
  gint channels = resampler->layout.nb_channels;
  gint room = frame ? swr_get_out_samples (resampler->context, taken)
                    : prepare_drain (resampler);
  g_autofree gfloat *samples = g_new (gfloat, (gsize) MAX (room, 1) * channels);
  gint frames = swr_convert (resampler->context, (guint8 **) &samples, room,
      frame ? (const guint8 **) frame->extended_data : NULL, taken);

  resampler->taken += taken;
  resampler->given += frames;
  if (!libav_check (frames, error))
    return NULL;
  if (frames == 0)
    return gst_buffer_new ();
  if (resampler->reorders)
    return reorder (resampler, samples, frames);
  return gst_buffer_new_wrapped (
      g_steal_pointer (&samples), (gsize) frames * channels * sizeof (gfloat));
}

void
resampler_clear (Resampler *resampler)
{
  swr_free (&resampler->context);
  av_channel_layout_uninit (&resampler->layout);
}
