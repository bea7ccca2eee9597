/* An element in a GstHarness, whose input and output are Sounds.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

const Subject subjects[] = {
  { "audioupmix", 2 },
  { "audioupmix method=geometric layout=7.1 frame-size=512", 2 },
  { "audioupmix method=multishift-pca layout=quad", 2 },
  { "audioupmix detect=true", 6 },
  { "audioupmix surround-input=process layout=7.1.4 method=pca", 6 },
  { "audioupmix align=true layout=6.1 wrap=1 matrix-decode=auto method=pca", 2,
      25 * GST_MSECOND },
  { "audiocenter", 2 },
  { "audiocenter phase-compensation=true diffuseness=2", 6 },
  { "audiounmix", 6 },
  { "audiounmix frame-size=512", 8 },
#ifdef IDEAL_HEAD
  { "audiobinaural room=0 equalize=false sofa=\"" IDEAL_HEAD "\"", 2,
      40 * GST_SECOND / RATE },
  { "audiobinaural", 6, 40 * GST_SECOND / RATE },
#define COLOURING 1
#else
#define COLOURING 0
#endif
};
const gint subject_count = G_N_ELEMENTS (subjects);
const gint restoring_count = G_N_ELEMENTS (subjects) - COLOURING;

void
fixture_assert_within (
    double value, double low, double high, const gchar *what, gint line)
{
  fail_unless (value >= low && value <= high,
      "line %d: %s is %g, not in [%g, %g]", line, what, value, low, high);
}

Fixture *
fixture_new (const gchar *description, gint channels)
{
  Fixture *fixture = g_new0 (Fixture, 1);
  g_autoptr (GError) error = NULL;

  fixture->element =
      gst_object_ref_sink (gst_parse_launch (description, &error));
  fail_if (error, "%s", error ? error->message : "");
  fixture->bus = gst_bus_new ();
  gst_element_set_bus (fixture->element, fixture->bus);
  fixture->harness =
      gst_harness_new_with_element (fixture->element, "sink", "src");
  if (channels)
    fixture_set_format (fixture, GST_AUDIO_FORMAT_F32,
        GST_AUDIO_LAYOUT_INTERLEAVED, RATE, channels);
  return fixture;
}

Fixture *
fixture_for (gint subject)
{
  return fixture_new (
      subjects[subject].description, subjects[subject].channels);
}

void
fixture_free (Fixture *fixture)
{
  gst_harness_teardown (fixture->harness);
  gst_bus_set_flushing (fixture->bus, TRUE);
  gst_object_unref (fixture->bus);
  gst_object_unref (fixture->element);
  g_free (fixture);
}

void
fixture_set (Fixture *fixture, const gchar *property, const gchar *value)
{
  gst_util_set_object_arg (G_OBJECT (fixture->element), property, value);
}

static GstClockTime
next_time (const Fixture *fixture)
{
  return fixture->origin
      + (fixture->pushed ? gst_util_uint64_scale_int_round (
             fixture->pushed, GST_SECOND, fixture->info.rate)
                         : 0);
}

void
fixture_set_format (Fixture *fixture, GstAudioFormat format,
    GstAudioLayout layout, gint rate, gint channels)
{
  GstAudioChannelPosition positions[64];
  gboolean first = fixture->info.rate == 0;
  g_autoptr (GstCaps) caps = NULL;

  fixture->origin = next_time (fixture);
  fixture->pushed = 0;
  gst_audio_channel_positions_from_mask (
      channels, gst_audio_channel_get_fallback_mask (channels), positions);
  gst_audio_info_set_format (&fixture->info, format, rate, channels, positions);
  fixture->info.layout = layout;
  caps = gst_audio_info_to_caps (&fixture->info);
  if (first)
    gst_harness_set_src_caps (fixture->harness, gst_caps_ref (caps));
  else
    fixture_event (fixture, gst_event_new_caps (caps));
}

void
fixture_event (Fixture *fixture, GstEvent *event)
{
  fail_unless (gst_harness_push_event (fixture->harness, event));
}

void
fixture_segment (Fixture *fixture, GstClockTime start, gdouble rate)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = segment.time = fixture->origin = start;
  segment.rate = rate;
  segment.stop = rate < 0 ? start + 10 * GST_SECOND : GST_CLOCK_TIME_NONE;
  fixture->pushed = 0;
  fixture_event (fixture, gst_event_new_segment (&segment));
}

void
fixture_flush (Fixture *fixture, GstClockTime start)
{
  fixture_event (fixture, gst_event_new_flush_start ());
  fixture_event (fixture, gst_event_new_flush_stop (TRUE));
  fixture_segment (fixture, start, 1);
}

static gpointer
locate (GstAudioBuffer *map, gsize frame, gint channel)
{
  gboolean planar = map->n_planes > 1;

  return (guint8 *) map->planes[planar ? channel : 0]
      + GST_AUDIO_BUFFER_BPS (map)
      * (planar ? frame : frame * map->info.channels + channel);
}

static void
write_sample (GstAudioFormat format, gpointer to, gdouble x)
{
  if (format == GST_AUDIO_FORMAT_F32)
    *(gfloat *) to = x;
  else if (format == GST_AUDIO_FORMAT_F64)
    *(gdouble *) to = x;
  else if (format == GST_AUDIO_FORMAT_S16)
    *(gint16 *) to = CLAMP (round (x * 0x1p15), G_MININT16, G_MAXINT16);
  else
    *(gint32 *) to = CLAMP (round (x * 0x1p31), G_MININT32, G_MAXINT32);
}

static gdouble
read_sample (GstAudioFormat format, gpointer from)
{
  return format == GST_AUDIO_FORMAT_F32 ? *(gfloat *) from
      : format == GST_AUDIO_FORMAT_F64  ? *(gdouble *) from
      : format == GST_AUDIO_FORMAT_S16  ? *(gint16 *) from * 0x1p-15
                                        : *(gint32 *) from * 0x1p-31;
}

GstBuffer *
fixture_buffer (Fixture *fixture, Sound sound)
{
  GstBuffer *buffer =
      gst_buffer_new_allocate (NULL, sound.frames * fixture->info.bpf, NULL);
  GstAudioBuffer map;

  fail_unless_equals_int (sound.channels, fixture->info.channels);
  if (sound.frames > 0) {
    if (fixture->info.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
      gst_buffer_add_audio_meta (buffer, &fixture->info, sound.frames, NULL);
    fail_unless (
        gst_audio_buffer_map (&map, &fixture->info, buffer, GST_MAP_WRITE));
    for (gsize i = 0; i < sound.frames; i++)
      for (gint c = 0; c < sound.channels; c++)
        write_sample (
            fixture->info.finfo->format, locate (&map, i, c), AT (sound, i, c));
    gst_audio_buffer_unmap (&map);
  }
  GST_BUFFER_PTS (buffer) = next_time (fixture);
  fixture->pushed += sound.frames;
  GST_BUFFER_DURATION (buffer) = next_time (fixture) - GST_BUFFER_PTS (buffer);
  return buffer;
}

void
fixture_push_buffer (Fixture *fixture, GstBuffer *buffer)
{
  fail_unless_equals_int (
      gst_harness_push (fixture->harness, buffer), GST_FLOW_OK);
}

void
fixture_push (Fixture *fixture, Sound sound, gsize block)
{
  for (gsize at = 0; at < sound.frames; at += block)
    fixture_push_buffer (fixture,
        fixture_buffer (
            fixture, sound_slice (sound, at, MIN (block, sound.frames - at))));
}

GstAudioInfo
fixture_output_info (Fixture *fixture)
{
  g_autoptr (GstCaps) caps =
      gst_pad_get_current_caps (fixture->harness->sinkpad);
  GstAudioInfo info;

  fail_unless (caps && gst_audio_info_from_caps (&info, caps));
  return info;
}

Sound
fixture_read (const GstAudioInfo *info, GstBuffer *buffer)
{
  GstAudioBuffer map;
  Sound sound;

  fail_unless (gst_audio_buffer_map (&map, info, buffer, GST_MAP_READ));
  sound = sound_new (map.n_samples, info->channels);
  for (gsize i = 0; i < sound.frames; i++)
    for (gint c = 0; c < sound.channels; c++)
      AT (sound, i, c) = read_sample (info->finfo->format, locate (&map, i, c));
  gst_audio_buffer_unmap (&map);
  return sound;
}

Sound
fixture_pull (Fixture *fixture, GstClockTime start)
{
  GstAudioInfo info = fixture_output_info (fixture);
  g_autoptr (GArray) samples = g_array_new (FALSE, FALSE, sizeof (gfloat));
  GstBuffer *buffer;
  Sound sound;

  while ((buffer = gst_harness_try_pull (fixture->harness))) {
    gdouble frame = (gdouble) GST_SECOND / info.rate;
    Sound part = fixture_read (&info, buffer);

    if (GST_CLOCK_TIME_IS_VALID (start)) {
      assert_near (GST_BUFFER_PTS (buffer),
          start + frame * samples->len / info.channels, 2);
      assert_near (GST_BUFFER_DURATION (buffer), frame * part.frames, 2);
    }
    g_array_append_vals (samples, part.samples, part.frames * part.channels);
    gst_buffer_unref (buffer);
  }
  sound = sound_new (samples->len / info.channels, info.channels);
  if (samples->len)
    memcpy (sound.samples, samples->data, samples->len * sizeof (gfloat));
  return sound;
}

Sound
fixture_run (Fixture *fixture, Sound sound)
{
  GstClockTime start = next_time (fixture);
  Sound out;

  fixture_push (fixture, sound, 1920);
  fixture_event (fixture, gst_event_new_eos ());
  out = fixture_pull (fixture, start);
  fail_unless_equals_int (out.frames, sound.frames);
  return out;
}

static gchar *
text_of (GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *debug = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, &debug);
  else
    gst_message_parse_warning (message, &error, &debug);
  return g_strconcat (error->message, "\n", debug, NULL);
}

gchar *
fixture_complaint (GstBus *bus, GstMessageType type)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, type);

  return message ? text_of (message) : NULL;
}

gchar *
fixture_play (GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GstMessage) message = NULL;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (
      bus, 60 * GST_SECOND, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (!message)
    return g_strdup ("the pipeline stalled");
  return GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS ? NULL
                                                       : text_of (message);
}

Sound
fixture_restore (Sound output, gint channels)
{
  Sound out;

  if (output.channels == channels)
    return output;
  if (channels == 2)
    return sound_fold_down (output);
  /* From 7.1.4 to 5.1. */
  out = sound_new (output.frames, channels);
  for (gsize i = 0; i < out.frames; i++) {
    memcpy (&AT (out, i, 0), &AT (output, i, 0), channels * sizeof (gfloat));
    for (gint side = 0; side < 2; side++) {
      AT (out, i, FL + side) += G_SQRT2 / 2 * AT (output, i, 8 + side);
      AT (out, i, RL + side) +=
          AT (output, i, 6 + side) + AT (output, i, 10 + side);
    }
  }
  return out;
}

Sound
fixture_tones (gsize frames, gint channels)
{
  Sound sound = sound_new (frames, channels);

  for (gsize i = 0; i < frames; i++)
    for (gint c = 0; c < channels; c++)
      AT (sound, i, c) = 0.1 * sin (2 * G_PI * 220 * i / RATE)
          + 0.1 * sin (2 * G_PI * (233 + 50 * c) * i / RATE);
  return sound;
}

Sound
fixture_music (gsize frames, gint channels)
{
  Sound sound = sound_noise (frames, channels, 0.02, 1);
  Sound source = sound_noise (frames, 1, 0.05, 2);

  for (gsize i = 0; i < frames; i++)
    for (gint c = 0; c < MIN (channels, 2); c++)
      AT (sound, i, c) += source.samples[i] / (c + 1);
  return sound;
}

Suite *
fixture_suite (const gchar *name, TCase **tcase)
{
  Suite *suite = suite_create (name);
  /* The registry's scanner could not load a plugin built with a sanitizer. */
  g_autoptr (GstPlugin) plugin = gst_plugin_load_file (PLUGIN_FILE, NULL);

  g_assert_nonnull (plugin);

  *tcase = tcase_create ("general");
  tcase_set_timeout (*tcase, 120);
  tcase_add_checked_fixture (*tcase, NULL, sound_free_all);
  suite_add_tcase (suite, *tcase);
  return suite;
}
