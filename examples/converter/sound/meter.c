/* An audio track on its way from the decoder to audiointelligibility.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/sound/meter.h"

#include "converter/sound/decoder.h"
#include "converter/sound/filter.h"
#include "converter/sound/resampler.h"

#include <math.h>
#include <upmix.h>

struct _Meter {
  Notes *notes;
  Decoder decoder;
  Resampler resampler;
  Filter *upmix; /* or NULL */
  Filter *rater;
  gboolean processes; /* the upmix works on surround too */
};

static gboolean
discard (gpointer data, GstBuffer *samples, GError **error)
{
  gst_buffer_unref (samples);
  return TRUE;
}

static gboolean
rate (gpointer data, GstBuffer *samples, GError **error)
{
  return filter_push (((Meter *) data)->rater, samples, error);
}

/* A frame of NULL drains the resampler. */
static gboolean
process (Meter *meter, const AVFrame *frame, GError **error)
{
  GstBuffer *samples;

  if (!meter->resampler.context)
    return TRUE;
  samples = resampler_convert (&meter->resampler, frame, error);
  return samples
      && filter_push (
          meter->upmix ? meter->upmix : meter->rater, samples, error);
}

/* Nothing is written, so the format may change as it likes. */
static gboolean
follow_format (Meter *meter, const AVFrame *frame, GError **error)
{
  gint rate = CLAMP (frame->sample_rate, UPMIX_MIN_RATE, UPMIX_MAX_RATE);
  Speakers in, mixed;

  if (frame->ch_layout.nb_channels > UPMIX_MAX_SURROUND_INPUTS)
    return common_fail (
        error, _ ("it has more than %d channels"), UPMIX_MAX_SURROUND_INPUTS);
  in = mixed = speakers_from_layout (&frame->ch_layout);
  if (meter->upmix && in.count > 2 && !meter->processes)
    notes_warn (meter->notes,
        _ ("its surround was rated as it is; the settings apply to it only "
           "with surround-input=process"));
  return process (meter, NULL, error)
      && resampler_open (&meter->resampler, frame, in, TRUE, rate, error)
      && (!meter->upmix
          || filter_set_format (meter->upmix, in, rate, &mixed, error))
      && filter_set_format (meter->rater, mixed, rate, &mixed, error);
}

static gboolean
on_frame (gpointer data, const AVFrame *frame, GError **error)
{
  Meter *meter = data;

  return (resampler_fits (&meter->resampler, frame)
             || follow_format (meter, frame, error))
      && process (meter, frame, error);
}

Meter *
meter_new (Input *input, const AVStream *stream, const CommonOptions *options,
    Notes *notes, GError **error)
{
  g_autoptr (Meter) meter = g_new0 (Meter, 1);

  meter->notes = notes;
  meter->decoder.steady = (Steady){ on_frame, meter };
  meter->rater =
      filter_new (gst_element_factory_make_full (
                      "audiointelligibility", "interval", (guint64) 0, NULL),
          NULL, notes, discard, NULL);
  if (options->preset || options->layout || options->settings[0]) {
    GstElement *upmix = common_new_upmix (options, error);
    gint surround_input;

    if (!upmix)
      return NULL;
    g_object_get (upmix, "surround-input", &surround_input, NULL);
    meter->processes = surround_input == UPMIX_SURROUND_INPUT_PROCESS;
    meter->upmix = filter_new (upmix, NULL, notes, rate, meter);
  }
  return decoder_open (&meter->decoder, input, stream, error)
      ? g_steal_pointer (&meter)
      : NULL;
}

gboolean
meter_push (Meter *meter, const AVStream *stream, const AVPacket *packet,
    GError **error)
{
  return decoder_push (&meter->decoder, stream, packet, error);
}

GstStructure *
meter_finish (Meter *meter, GError **error)
{
  return decoder_finish (&meter->decoder, error) && process (meter, NULL, error)
          && (!meter->upmix || filter_finish (meter->upmix, error))
          && filter_finish (meter->rater, error)
      ? filter_take_rating (meter->rater)
      : NULL;
}

gint64
meter_get_length (Meter *meter)
{
  return llrint (meter->decoder.steady.received);
}

void
meter_free (Meter *meter)
{
  decoder_clear (&meter->decoder);
  resampler_clear (&meter->resampler);
  g_clear_pointer (&meter->upmix, filter_free);
  g_clear_pointer (&meter->rater, filter_free);
  g_free (meter);
}
