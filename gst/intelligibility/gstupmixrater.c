/* Runs the core on a stream that passes by, and posts its ratings.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "intelligibility/gstupmixrater.h"

#include "base/gstupmixcomplaints.h"
#include "base/gstupmixmessages.h"
#include "base/gstupmixsamples.h"
#include "base/gstupmixsettings.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* A gap up to this long counts as silence, so that lost packets do not cut the
 * intervals short. A longer one is left out. */
#define LONGEST_SILENT_GAP (10 * GST_SECOND)

struct _GstUpmixRater {
  GstBaseTransform *element;
  GstAudioInfo info;
  UpmixConfig config;
  Upmix *core; /* NULL until there is a format */
  gboolean post;

  gboolean in_stream, in_interval; /* whether these have begun */
  GstUpmixMessageTimes stream_start, interval_start;
  GstClockTime next; /* the timestamp for a buffer that has none */
  gboolean warned_of_bad_samples;
};

GstUpmixRater *
gst_upmix_rater_new (GstBaseTransform *element)
{
  GstUpmixRater *self = g_new0 (GstUpmixRater, 1);

  self->element = element;
  self->next = GST_CLOCK_TIME_NONE;
  upmix_config_init (
      &self->config, sizeof self->config, UPMIX_KIND_INTELLIGIBILITY);
  self->config.cpu = gst_upmix_settings_forced_cpu ();
  /* The intervals are read even if they are not posted. So the first that is
   * posted after a change covers no more than its own time. */
  self->config.report = TRUE;
  return self;
}

void
gst_upmix_rater_free (GstUpmixRater *self)
{
  upmix_destroy (self->core);
  g_free (self);
}

void
gst_upmix_rater_configure (
    GstUpmixRater *self, gboolean post, GstClockTime interval)
{
  gdouble seconds = (gdouble) interval / GST_SECOND;

  self->post = post;
  if (seconds == self->config.report_interval)
    return;
  self->config.report_interval = seconds;
  if (self->core)
    upmix_update (self->core, &self->config);
}

static void
post (GstUpmixRater *self, const UpmixIntelligibility *result,
    const GstUpmixMessageTimes *start, gboolean whole_stream)
{
  if (self->post)
    gst_upmix_message_post_at (GST_ELEMENT (self->element),
        gst_upmix_message_new_intelligibility (result, whole_stream), start,
        (GstClockTime) llround (result->duration * GST_SECOND));
}

/* Returns whether an interval has ended. */
static gboolean
report (GstUpmixRater *self)
{
  UpmixIntelligibility result;

  if (!upmix_read_intelligibility (self->core, &result, sizeof result))
    return FALSE;
  if (self->config.report_interval > 0)
    post (self, &result, &self->interval_start, FALSE);
  return TRUE;
}

static void
end_interval (GstUpmixRater *self, UpmixEdge edge)
{
  if (!self->core)
    return;
  upmix_drain (self->core, edge, NULL);
  report (self);
  self->in_interval = FALSE;
}

/* The time of a frame that may lie before the one at `time`. */
static GstClockTime
time_of (const GstUpmixRater *self, GstClockTime time, gint64 frame)
{
  GstClockTime distance =
      GST_FRAMES_TO_CLOCK_TIME (ABS (frame), self->info.rate);

  if (!GST_CLOCK_TIME_IS_VALID (time))
    return time;
  return frame < 0 ? time - MIN (distance, time) : time + distance;
}

/* This goes hop by hop, so that the messages do not depend on how the input was
 * cut into buffers. NULL samples are silence. */
static void
analyze (GstUpmixRater *self, const GstUpmixSamples *samples, gsize frames,
    GstClockTime time)
{
  const GstSegment *segment = &self->element->segment;

  time = GST_CLOCK_TIME_IS_VALID (time) ? time : self->next;
  /* In reverse playback, each buffer lies before the one that came earlier. */
  if (!self->in_interval || segment->rate < 0)
    self->interval_start = gst_upmix_message_times (segment, time);
  if (!self->in_stream || segment->rate < 0)
    self->stream_start = self->interval_start;
  self->in_interval = self->in_stream = TRUE;

  for (gsize done = 0; done < frames;) {
    gsize step = MIN (frames - done, upmix_frames_to_hop (self->core));
    UpmixBuffer from;

    if (samples)
      from = gst_upmix_samples_at (samples, done);
    done += step;
    if (upmix_process (self->core, samples ? &from : NULL, step, NULL) > 0
        && report (self))
      self->interval_start = gst_upmix_message_times (segment,
          time_of (self, time,
              (gint64) done - (gint64) upmix_held_frames (self->core)));
  }
  self->next = time_of (self, time, (gint64) frames);
}

gboolean
gst_upmix_rater_add_buffer (GstUpmixRater *self, GstBuffer *buffer)
{
  GstUpmixSamples samples;

  if (gst_buffer_get_size (buffer) == 0)
    return TRUE;
  if (!gst_upmix_samples_map (&samples, &self->info, buffer)) {
    gst_upmix_complain_of_buffer (
        GST_ELEMENT (self->element), &self->info, buffer);
    return FALSE;
  }
  analyze (self,
      GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) ? NULL : &samples,
      samples.frames, GST_BUFFER_PTS (buffer));
  gst_buffer_unref (gst_upmix_samples_unmap (&samples));

  if (!self->warned_of_bad_samples && upmix_bad_samples (self->core)) {
    self->warned_of_bad_samples = TRUE;
    gst_upmix_complain_of_bad_samples (GST_ELEMENT (self->element));
  }
  return TRUE;
}

void
gst_upmix_rater_add_gap (
    GstUpmixRater *self, GstClockTime time, GstClockTime duration)
{
  if (self->core && duration <= LONGEST_SILENT_GAP)
    analyze (
        self, NULL, GST_CLOCK_TIME_TO_FRAMES (duration, self->info.rate), time);
  else
    end_interval (self, UPMIX_EDGE_END);
}

void
gst_upmix_rater_end_segment (GstUpmixRater *self)
{
  end_interval (self, UPMIX_EDGE_SEAM);
  self->next = GST_CLOCK_TIME_NONE;
}

gboolean
gst_upmix_rater_set_format (GstUpmixRater *self, const GstAudioInfo *info)
{
  UpmixConfig config = self->config;
  UpmixStatus status;
  Upmix *core;

  if (self->core && gst_audio_info_is_equal (info, &self->info))
    return TRUE;
  gst_upmix_samples_describe (info, &config);
  status = upmix_create (&config, &core);
  if (status != UPMIX_OK) {
    gst_upmix_complain_of_status (GST_ELEMENT (self->element), &config, status,
        _ ("audiointelligibility takes up to 12 channels."));
    return FALSE;
  }

  end_interval (self, UPMIX_EDGE_SEAM);
  if (self->core)
    upmix_continue_from (core, self->core);
  upmix_destroy (self->core);
  self->core = core;
  self->config = config;
  self->info = *info;
  return TRUE;
}

gboolean
gst_upmix_rater_has_begun (const GstUpmixRater *self)
{
  return self->in_stream;
}

void
gst_upmix_rater_end_stream (GstUpmixRater *self)
{
  UpmixIntelligibility result = { .rating = UPMIX_RATING_NO_VOICE };

  end_interval (self, UPMIX_EDGE_END);
  if (self->in_stream)
    upmix_read_total_intelligibility (self->core, &result, sizeof result);
  else
    self->stream_start =
        gst_upmix_message_times (&self->element->segment, GST_CLOCK_TIME_NONE);
  post (self, &result, &self->stream_start, TRUE);
  gst_upmix_rater_flush (self);
}

void
gst_upmix_rater_flush (GstUpmixRater *self)
{
  if (self->core)
    upmix_reset (self->core);
  self->in_stream = self->in_interval = FALSE;
  self->next = GST_CLOCK_TIME_NONE;
}
