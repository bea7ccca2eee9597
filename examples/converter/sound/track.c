/* An audio track on its way from the decoder, through the upmix, to the
 * encoder.
 *
 * The resampler comes before the upmix, so that the guard sees the peaks that
 * it adds.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/sound/track.h"

#include "converter/sound/decoder.h"
#include "converter/sound/filter.h"
#include "converter/sound/resampler.h"
#include "converter/write/encoder.h"

#include "base/gstupmixlayout.h"

#include <math.h>

/* Muxers leave shorter gaps in whole files, mostly after the first frame. */
#define NOTABLE_GAPS (100 * MILLISECOND)

struct _Track {
  Notes *notes;
  Decoder decoder;
  Resampler resampler;
  Filter *filter; /* NULL if the sound is not upmixed */
  Filter *binaural; /* after that one, or NULL */
  Encoder *encoder;
  /* What the track begins with, what the upmix gives, and what is encoded. */
  Speakers first, mixed, out;
  gint rate;
  gint64 origin;
  gboolean placed;
  gboolean processes; /* the element brings surround to the layout too */
};

/* Takes the buffer. */
static gboolean
encode (gpointer data, GstBuffer *samples, GError **error)
{
  Track *track = data;
  GstMapInfo map;
  gboolean done;

  gst_buffer_map (samples, &map, GST_MAP_READ);
  done = encoder_push (track->encoder, (const gfloat *) map.data,
      map.size / sizeof (gfloat) / track->out.count, error);
  gst_buffer_unmap (samples, &map);
  gst_buffer_unref (samples);
  return done;
}

static gboolean
render (gpointer data, GstBuffer *samples, GError **error)
{
  return filter_push (((Track *) data)->binaural, samples, error);
}

/* A frame of NULL drains the resampler. */
static gboolean
process (Track *track, const AVFrame *frame, GError **error)
{
  GstBuffer *samples = resampler_convert (&track->resampler, frame, error);

  if (samples && gst_buffer_get_size (samples) == 0) {
    gst_buffer_unref (samples);
    return TRUE;
  }
  return samples
      && (track->filter ? filter_push (track->filter, samples, error)
                        : encode (track, samples, error));
}

static gchar *
explain_unplaceable (Speakers speakers)
{
  g_autofree gchar *name = speakers_describe (speakers);

  return g_strdup_printf (
      _ ("surround-input=process takes up to %d channels with known speakers, "
         "but it has %s"),
      UPMIX_MAX_SURROUND_INPUTS, name);
}

static gboolean
asks_for_speech (GstElement *upmix)
{
  gdouble gain, ratio;

  g_object_get (upmix, "dialogue-gain", &gain, "dialogue-ratio", &ratio, NULL);
  return gain != 0 || ratio != 0;
}

static gboolean
refuse_unplaceable (Speakers speakers, GError **error)
{
  g_autofree gchar *reason = explain_unplaceable (speakers);

  return common_fail (error, "%s", reason);
}

/* Surround that the element cannot place passes unchanged. That will not do if
 * other channels were asked for. */
static gboolean
choose_processing (Track *track, const TrackSettings *settings, GError **error)
{
  gint surround_input, layout, output;
  gboolean asked;

  g_object_get (settings->upmix, "surround-input", &surround_input, "layout",
      &layout, "output", &output, NULL);
  asked = surround_input == UPMIX_SURROUND_INPUT_PROCESS;
  if (filter_can_place (track->first, track->rate)) {
    track->processes = asked;
    if (!asked && settings->summary && track->first.count > 2
        && (asks_for_speech (settings->upmix)
            || (layout != UPMIX_LAYOUT_AUTO
                && speakers_to_gst (track->first)
                    != (guint64) upmix_layout_speakers (layout))))
      summary_set_missed_settings (settings->summary);
  } else if (track->binaural) {
    g_autofree gchar *name = speakers_describe (track->first);

    return common_fail (error,
        _ ("--headphones takes up to %d channels with known speakers, but it "
           "has %s"),
        UPMIX_MAX_SURROUND_INPUTS, name);
  } else if (asked) {
    g_autofree gchar *reason = explain_unplaceable (track->first);

    if (layout != UPMIX_LAYOUT_AUTO || output != UPMIX_OUTPUT_SPEAKERS)
      return refuse_unplaceable (track->first, error);
    notes_warn (track->notes, _ ("%s; it passed unchanged"), reason);
  }
  return TRUE;
}

/* A broadcast changes between stereo and surround, but a file cannot. If the
 * element processes surround, it gets each part as it is. Otherwise stereo is
 * upmixed if the element can make the track's layout, and all else is put into
 * the channels of that layout. */
static gboolean
follow_format (Track *track, const AVFrame *frame, GError **error)
{
  Speakers in = speakers_from_layout (&frame->ch_layout), out = track->mixed;
  gboolean upmixed = track->filter && in.count <= 2
      && (track->first.count <= 2
          || gst_upmix_layout_from_speakers ((gint) speakers_to_gst (out))
              != UPMIX_LAYOUT_AUTO);

  if (track->resampler.context && !process (track, NULL, error))
    return FALSE;
  if (track->processes && !filter_can_place (in, track->rate))
    return refuse_unplaceable (in, error);
  in = upmixed || track->processes ? in : out;
  if (!resampler_open (
          &track->resampler, frame, in, track->processes, track->rate, error)
      || (track->filter
          && !filter_set_format (track->filter, in, track->rate, &out, error)))
    return FALSE;
  return (out.count == track->mixed.count && out.mask == track->mixed.mask)
      || common_fail (error, _ ("its streams change midway"));
}

static gboolean
on_frame (gpointer data, const AVFrame *frame, GError **error)
{
  Track *track = data;

  if (!track->placed && track->origin != AV_NOPTS_VALUE)
    encoder_set_start (
        track->encoder, track->decoder.steady.start - track->origin);
  track->placed = TRUE;
  return (resampler_fits (&track->resampler, frame)
             || follow_format (track, frame, error))
      && process (track, frame, error);
}

/* A layout that the input already had is nobody's choice. */
static void
warn_of_tag (Track *track, const Format *format)
{
  g_autofree gchar *name = speakers_describe (track->out);

  if (track->out.mask != track->first.mask
      && codec_relies_on_tag (
          format_choose_codec (format, track->out), track->out))
    notes_warn (track->notes,
        _ ("FLAC labels %s with a tag that not every player reads; .wav is "
           "safer"),
        name);
}

static gboolean
open_filters (Track *track, const TrackSettings *settings, GError **error)
{
  if (track->filter
      && (!choose_processing (track, settings, error)
          || !filter_set_format (
              track->filter, track->first, track->rate, &track->mixed, error)))
    return FALSE;
  track->out = track->mixed;
  return !track->binaural
      || filter_set_format (
          track->binaural, track->mixed, track->rate, &track->out, error);
}

Track *
track_new (Input *input, const AVStream *stream, Output *output,
    const TrackSettings *settings, Notes *notes, GError **error)
{
  const AVChannelLayout *layout = &stream->codecpar->ch_layout;
  g_autoptr (Track) track = g_new0 (Track, 1);

  track->notes = notes;
  track->origin = AV_NOPTS_VALUE;
  track->first = track->mixed = speakers_from_layout (layout);
  track->rate = codec_choose_rate (
      output_get_format (output)->codec, stream->codecpar->sample_rate);
  track->decoder.steady = (Steady){ on_frame, track, settings->with_picture };
  if (settings->binaural)
    track->binaural = filter_new (
        settings->binaural, settings->summary, notes, encode, track);
  if (settings->upmix)
    track->filter = filter_new (settings->upmix, settings->summary, notes,
        track->binaural ? render : encode, track);
  if (layout->nb_channels > SPEAKERS_MAX) {
    common_fail (error, _ ("it has more than %d channels"), SPEAKERS_MAX);
    return NULL;
  }
  if (layout->order == AV_CHANNEL_ORDER_UNSPEC && track->first.count > 2
      && track->first.mask) {
    g_autofree gchar *name = speakers_describe (track->first);

    notes_warn (
        notes, _ ("its channels have no labels, and were taken for %s"), name);
  }
  if (!decoder_open (&track->decoder, input, stream, error)
      || !open_filters (track, settings, error))
    return NULL;
  track->encoder = encoder_new (
      output, track->out, track->rate, settings->bitrate, notes, error);
  if (!track->encoder)
    return NULL;
  warn_of_tag (track, output_get_format (output));
  return g_steal_pointer (&track);
}

AVStream *
track_get_stream (Track *track)
{
  return encoder_get_stream (track->encoder);
}

Speakers
track_get_speakers (Track *track)
{
  return track->out;
}

void
track_set_origin (Track *track, gint64 origin)
{
  track->origin = origin;
}

gboolean
track_push (Track *track, const AVStream *stream, const AVPacket *packet,
    GError **error)
{
  return decoder_push (&track->decoder, stream, packet, error);
}

gboolean
track_finish (Track *track, GError **error)
{
  if (!decoder_finish (&track->decoder, error)
      || (track->resampler.context && !process (track, NULL, error))
      || (track->filter && !filter_finish (track->filter, error))
      || (track->binaural && !filter_finish (track->binaural, error)))
    return FALSE;
  if (track->decoder.steady.filled >= NOTABLE_GAPS)
    notes_warn (track->notes,
        _ ("gaps of %.2f s in its sound were filled with silence"),
        (gdouble) track->decoder.steady.filled / SECOND);
  if (track->decoder.steady.cut >= NOTABLE_GAPS)
    notes_warn (track->notes, _ ("overlaps of %.2f s in its sound were cut"),
        (gdouble) track->decoder.steady.cut / SECOND);
  return encoder_finish (track->encoder, error);
}

gint64
track_get_length (Track *track)
{
  return llrint (track->decoder.steady.received);
}

void
track_free (Track *track)
{
  decoder_clear (&track->decoder);
  resampler_clear (&track->resampler);
  g_clear_pointer (&track->filter, filter_free);
  g_clear_pointer (&track->binaural, filter_free);
  g_clear_pointer (&track->encoder, encoder_free);
  g_free (track);
}
