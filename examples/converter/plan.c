/* Decides what becomes of each stream of the input.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/plan.h"

#include "common/headphones.h"
#include "converter/choice.h"
#include "converter/keep/cover.h"
#include "converter/keep/extras.h"
#include "converter/keep/tags.h"

/* A film that begins later than this was cut from a longer one. */
#define MAX_LEAD (10 * SECOND)

static void
leave_out (Plan *plan, const AVStream *stream)
{
  g_autofree gchar *name =
      choice_describe (input_get_context (plan->input), stream);

  notes_leave_out (plan->notes, "%s", name);
}

static void
copy_tags (Plan *plan, const AVStream *from, AVStream *to, gboolean changed)
{
  tags_copy_stream (plan->input, from, plan->output, to, changed, plan->notes);
  extras_copy_track (plan->input, from, plan->output, to, changed, plan->notes);
}

static Track *
add_track (Plan *plan, const AVStream *stream, gboolean upmix, GError **error)
{
  const Options *options = plan->options;
  TrackSettings settings = { .with_picture = plan->has_picture };
  Track *track;

  if (upmix) {
    settings.upmix = common_new_upmix (&options->upmix, error);
    if (options->json || !options->quiet)
      settings.summary = plan->routes[stream->index].summary = summary_new ();
    settings.bitrate = options->bitrate;
    if (settings.upmix && options->upmix.headphones)
      settings.binaural =
          headphones_new (&options->upmix, settings.upmix, error);
    if (*error) {
      gst_clear_object (&settings.upmix);
      return NULL;
    }
  }
  track = track_new (
      plan->input, stream, plan->output, &settings, plan->notes, error);
  if (track)
    track_get_stream (track)->disposition = stream->disposition;
  return track;
}

static gboolean
add_upmix (Plan *plan, const AVStream *stream, GError **error)
{
  Track *track = add_track (plan, stream, TRUE, error);
  AVStream *to;

  if (!track)
    return FALSE;
  plan->routes[stream->index].upmixed = track;
  to = track_get_stream (track);
  /* Beside the original, it needs a name of its own. */
  if (plan->options->keep_original) {
    g_autofree gchar *layout = plan->options->upmix.headphones
        ? g_strdup ("binaural")
        : speakers_describe (track_get_speakers (track));
    const gchar *title = libav_get_tag (stream->metadata, "title");
    g_autofree gchar *own = title && !input_is (plan->input, "ogg")
        ? g_strdup_printf ("%s (%s)", title, layout)
        : g_strdup (layout);

    av_dict_set (&to->metadata, "title", own, 0);
  }
  copy_tags (plan, stream, to, TRUE);
  /* Only these two containers have flags for the default track. */
  if (!plan->sound && !input_is (plan->input, "matroska,mov"))
    to->disposition |= AV_DISPOSITION_DEFAULT;
  plan->sound = plan->sound ? plan->sound : stream;
  return TRUE;
}

/* Returns FALSE if the container cannot hold the stream as it is. */
static gboolean
add_copy (Plan *plan, const AVStream *stream)
{
  Copy *copy;

  if (!muxer_can_hold (output_get_format (plan->output), stream))
    return FALSE;
  copy = plan->routes[stream->index].copy =
      copy_new (plan->input, stream, plan->output, plan->notes);
  copy_tags (plan, stream, copy_get_stream (copy), FALSE);
  return TRUE;
}

/* Keeps sound as it is, or else in the container's own codec. */
static void
add_original (Plan *plan, const AVStream *stream)
{
  Route *route = &plan->routes[stream->index];
  g_autoptr (GError) error = NULL;
  g_autofree gchar *name = NULL;
  AVStream *to;

  if (add_copy (plan, stream)) {
    to = copy_get_stream (route->copy);
  } else if (stream->codecpar->ch_layout.nb_channels > 0
      && (route->recoded = add_track (plan, stream, FALSE, &error))) {
    to = track_get_stream (route->recoded);
    copy_tags (plan, stream, to, TRUE);
    name = choice_describe (input_get_context (plan->input), stream);
    notes_warn (plan->notes, _ ("%s was encoded as %s to fit the container"),
        name,
        codec_get_name (format_choose_codec (output_get_format (plan->output),
            track_get_speakers (route->recoded))));
  } else {
    leave_out (plan, stream);
    return;
  }
  if (route->upmixed)
    to->disposition &= ~AV_DISPOSITION_DEFAULT;
}

static gboolean
add_picture (Plan *plan, const AVStream *stream, GError **error)
{
  const Format *format = output_get_format (plan->output);
  const gchar *codec = avcodec_get_name (stream->codecpar->codec_id);

  if (add_copy (plan, stream))
    return TRUE;
  if (!format->for_film || stream->codecpar->width <= 0)
    leave_out (plan, stream);
  else if (format_is (format, "mp4"))
    return common_fail (error,
        _ ("an .mp4 file cannot hold its %s video; write .mkv, or .m4a for the "
           "sound alone"),
        codec);
  else
    return common_fail (error,
        _ ("an .mkv file cannot hold its %s video; write .mka for the sound "
           "alone"),
        codec);
  return TRUE;
}

static void
add_subtitles (Plan *plan, const AVStream *stream)
{
  Route *route = &plan->routes[stream->index];

  if (add_copy (plan, stream))
    return;
  route->subtitles = subtitles_new (stream, plan->output, plan->notes);
  if (!route->subtitles) {
    leave_out (plan, stream);
    return;
  }
  copy_tags (plan, stream, subtitles_get_stream (route->subtitles), TRUE);
  if (stream->codecpar->codec_id == AV_CODEC_ID_ASS)
    notes_leave_out (plan->notes, _ ("the styles of the subtitles"));
}

/* MP4 keeps chapters and a timecode in tracks, which its muxer makes anew. */
static gboolean
is_made_anew (Plan *plan, const AVStream *stream)
{
  return input_is (plan->input, "mov")
      && stream->codecpar->codec_type == AVMEDIA_TYPE_DATA
      && (stream->codecpar->codec_tag == MKTAG ('t', 'm', 'c', 'd')
          || (stream->codecpar->codec_id == AV_CODEC_ID_BIN_DATA
              && stream->discard == AVDISCARD_ALL));
}

static gboolean
add_stream (Plan *plan, const AVStream *stream, gboolean chosen, GError **error)
{
  const Format *format = output_get_format (plan->output);
  enum AVMediaType type = format_is_container (format)
      ? stream->codecpar->codec_type
      : AVMEDIA_TYPE_UNKNOWN;

  if (chosen && !add_upmix (plan, stream, error))
    return FALSE;
  if ((chosen && !plan->options->keep_original) || libav_is_cover (stream)
      || is_made_anew (plan, stream))
    return TRUE;
  if (type == AVMEDIA_TYPE_VIDEO && libav_is_film (stream))
    return add_picture (plan, stream, error);
  if (type == AVMEDIA_TYPE_AUDIO)
    add_original (plan, stream);
  else if (type == AVMEDIA_TYPE_SUBTITLE)
    add_subtitles (plan, stream);
  else if (type == AVMEDIA_TYPE_ATTACHMENT && format_is (format, "matroska"))
    copy_tags (plan, stream,
        muxer_add_copy (output_get_context (plan->output), stream), FALSE);
  else
    leave_out (plan, stream);
  return TRUE;
}

/* Returns the time of the input that becomes 0. A film keeps its own times if
 * the output can have them, and all else starts with its first sample. */
static gint64
find_origin (Plan *plan)
{
  AVFormatContext *input = input_get_context (plan->input);
  gboolean broadcast = input_is (plan->input, BROADCAST_FORMATS);
  gint64 first = G_MAXINT64;

  for (guint i = 0; i < plan->count; i++) {
    const Route *route = &plan->routes[i];
    const AVStream *stream = input->streams[i];
    gint64 start = AV_NOPTS_VALUE;

    /* Sound before 0 is an encoder's delay. */
    if ((route->upmixed || route->recoded)
        && stream->start_time != AV_NOPTS_VALUE)
      first = MIN (first,
          MAX (libav_to_time (stream, stream->start_time),
              broadcast ? G_MININT64 : 0));
    if (route->copy && stream->codecpar->codec_type != AVMEDIA_TYPE_SUBTITLE)
      start = copy_find_start (route->copy);
    first = start == AV_NOPTS_VALUE ? first : MIN (first, start);
  }
  if (first == G_MAXINT64
      || (plan->has_picture && !broadcast && first >= 0 && first < MAX_LEAD
          && format_is_container (output_get_format (plan->output))))
    return 0;
  return first;
}

static void
set_origin (Plan *plan)
{
  gint64 origin = find_origin (plan);
  guint streams = 0;

  for (guint i = 0; i < plan->count; i++)
    streams += route_count (&plan->routes[i]);
  /* A track on its own has nothing to keep in step with. */
  for (guint i = 0; i < plan->count && streams > 1; i++)
    route_set_origin (&plan->routes[i], origin);
  /* An MP3 counts its chapters from its first sample, which is not at 0. */
  tags_copy_chapters (plan->input, plan->output,
      input_is (plan->input, "mp3") ? 0 : origin, plan->notes);
  extras_copy_file (plan->input, plan->output, origin, plan->notes);
}

gboolean
plan_make (Plan *plan, GError **error)
{
  AVFormatContext *input = input_get_context (plan->input);
  g_autofree gboolean *chosen = choice_make (input, plan->options->tracks,
      !format_is_container (output_get_format (plan->output)), error);

  if (!chosen)
    return FALSE;
  plan->count = input->nb_streams;
  plan->routes = g_new0 (Route, plan->count);
  for (guint i = 0; i < plan->count; i++)
    plan->has_picture |= libav_is_film (input->streams[i]);
  for (guint i = 0; i < plan->count; i++) {
    if (!add_stream (plan, input->streams[i], chosen[i], error))
      return FALSE;
    if (route_count (&plan->routes[i]) == 0)
      input_skip (plan->input, input->streams[i]);
  }
  for (guint i = 0; i < plan->count; i++)
    if (libav_is_cover (input->streams[i])
        && !cover_add (input->streams[i], plan->output, &plan->routes[i].cover))
      leave_out (plan, input->streams[i]);
  tags_copy_file (plan->input, plan->sound, plan->output, plan->notes);
  set_origin (plan);
  return TRUE;
}

void
plan_clear (Plan *plan)
{
  for (guint i = 0; i < plan->count; i++)
    route_clear (&plan->routes[i]);
  g_free (plan->routes);
}
