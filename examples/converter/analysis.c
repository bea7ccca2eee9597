/* --analyze: how easily the words of one file can be made out.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/analysis.h"

#include "converter/choice.h"
#include "converter/json.h"
#include "converter/sound/meter.h"

#include <math.h>
#include <upmix.h>

typedef struct {
  guint track; /* counted from 1 */
  gchar *name; /* of the track, or NULL if the file has no other */
  GstStructure *message;
} Rating;

static void
clear_rating (gpointer data)
{
  Rating *rating = data;

  g_free (rating->name);
  gst_structure_free (rating->message);
}

static gboolean
read_all (Job *job, Input *input, Meter **meters, GError **error)
{
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  const AVStream *stream;

  while (!*error && input_read (input, packet, &stream, error)) {
    Meter *meter = meters[packet->stream_index];

    if (meter && meter_push (meter, stream, packet, error))
      job_set_progress (
          job, input_get_progress (input), meter_get_length (meter));
    av_packet_unref (packet);
  }
  return !*error;
}

static gboolean
finish_all (Job *job, Input *input, Meter **meters, guint count, GError **error)
{
  const AVFormatContext *context = input_get_context (input);
  guint tracks = 0;

  for (guint i = 0; i < count; i++) {
    const AVStream *stream = context->streams[i];
    Rating rating;

    tracks += stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
    if (!meters[i])
      continue;
    rating = (Rating){ tracks, .message = meter_finish (meters[i], error) };
    if (!rating.message)
      return FALSE;
    rating.name = choice_describe (context, stream);
    if (meter_get_length (meters[i]) > 0) {
      g_array_append_val (job->ratings, rating);
    } else {
      notes_warn (&job->notes, _ ("%s is empty"), rating.name);
      clear_rating (&rating);
    }
  }
  if (job->ratings->len == 0)
    return common_fail (error, _ ("it has no sound"));
  if (tracks == 1)
    g_clear_pointer (&g_array_index (job->ratings, Rating, 0).name, g_free);
  return TRUE;
}

static gboolean
check_channels (
    const AVFormatContext *input, const AVStream *stream, GError **error)
{
  g_autofree gchar *name = choice_describe (input, stream);

  return stream->codecpar->ch_layout.nb_channels <= UPMIX_MAX_SURROUND_INPUTS
      || common_fail (error, _ ("%s has more than %d channels"), name,
          UPMIX_MAX_SURROUND_INPUTS);
}

static void
rate_tracks (Job *job, Input *input, const gboolean *chosen, GError **error)
{
  AVFormatContext *context = input_get_context (input);
  guint count = context->nb_streams;
  Meter **meters = g_new0 (Meter *, count);

  for (guint i = 0; i < count && !*error; i++) {
    AVStream *stream = context->streams[i];

    if (!chosen[i])
      input_skip (input, stream);
    else if (check_channels (context, stream, error))
      meters[i] =
          meter_new (input, stream, &job->options->upmix, &job->notes, error);
  }
  if (!*error && read_all (job, input, meters, error))
    finish_all (job, input, meters, count, error);
  for (guint i = 0; i < count; i++)
    if (meters[i])
      meter_free (meters[i]);
  g_free (meters);
}

void
analysis_run (Job *job)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (Input) input = NULL;
  g_autofree gboolean *chosen = NULL;

  notes_init (&job->notes);
  job->ratings = g_array_new (FALSE, FALSE, sizeof (Rating));
  g_array_set_clear_func (job->ratings, clear_rating);
  input = input_open (job->input, job->options->salvage, &job->notes, &error);
  if (input)
    chosen = choice_make (
        input_get_context (input), job->options->tracks, FALSE, &error);
  if (chosen)
    rate_tracks (job, input, chosen, &error);

  if (error && error->domain == G_FILE_ERROR)
    job->error = g_steal_pointer (&error);
  else if (error)
    common_fail (
        &job->error, _ ("cannot analyze %s: %s"), job->input, error->message);
}

/* Returns NAN if the message lacks the field. */
static gdouble
number_of (const Rating *rating, const gchar *field)
{
  gdouble value = NAN;

  gst_structure_get_double (rating->message, field, &value);
  return value;
}

static void
print_json (const Rating *rating, const gchar *path)
{
  guint64 duration = 0;

  gst_structure_get_uint64 (rating->message, "duration", &duration);
  json_begin (stdout, "file", path);
  printf (", \"track\": %u, \"class\": \"%s\"", rating->track,
      gst_structure_get_string (rating->message, "class"));
  json_add_number (stdout, "score", "%.4f", number_of (rating, "score"));
  json_add_number (stdout, "voice-to-accompaniment", "%.2f",
      number_of (rating, "voice-to-accompaniment"));
  json_add_number (
      stdout, "voice-share", "%.3f", number_of (rating, "voice-share"));
  json_add_number (stdout, "seconds", "%.2f", (gdouble) duration / GST_SECOND);
  puts ("}");
}

static void
print_text (const Rating *rating, const gchar *path)
{
  const gchar *class = gst_structure_get_string (rating->message, "class");
  gdouble score = number_of (rating, "score");

  printf ("%s%s%s: ", path, rating->name ? ", " : "",
      rating->name ? rating->name : "");
  if (isnan (score))
    puts (_ ("no voice"));
  else
    printf (_ ("score %.2f (%s), voice-to-accompaniment ratio %.1f dB, voice "
               "%.0f %% of the time\n"),
        score,
        g_str_equal (class, "low")        ? _ ("low")
            : g_str_equal (class, "high") ? _ ("high")
                                          : _ ("moderate"),
        number_of (rating, "voice-to-accompaniment"),
        100 * number_of (rating, "voice-share"));
}

void
analysis_report (Job *job)
{
  if (job->error) {
    common_print_line ("%s", job->error->message);
  } else {
    notes_print (&job->notes, job->input, NULL);
    for (guint i = 0; i < job->ratings->len; i++)
      (job->options->json ? print_json : print_text) (
          &g_array_index (job->ratings, Rating, i), job->input);
    fflush (stdout);
  }
  g_clear_error (&job->error);
  g_clear_pointer (&job->ratings, g_array_unref);
  notes_clear (&job->notes);
}
