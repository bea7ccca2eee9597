/* audiointelligibility: what passes through it, and its messages.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

typedef struct {
  gboolean whole;
  GstClockTime timestamp, stream_time, running_time, duration;
  gdouble score; /* NAN without a voice */
} Rating;

/* Only some seeds sound enough like a voice within a second. */
static Sound
talk (gsize frames)
{
  Sound voice = sound_speech (frames, 0.05, 2);

  return sound_mix (
      sound_pan (voice, 1, 1, 0), 1, sound_noise (frames, 2, 0.005, 2), 1);
}

/* Takes the next message, and checks that its fields agree with each other. */
static Rating
next_rating (Fixture *fixture)
{
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (fixture->bus, GST_MESSAGE_ELEMENT);
  Rating r = { .score = NAN };
  const GstStructure *s;
  gdouble share;

  fail_unless (
      message && gst_message_has_name (message, "audiointelligibility"));
  s = gst_message_get_structure (message);
  fail_unless (gst_structure_get (s, "whole-stream", G_TYPE_BOOLEAN, &r.whole,
      "timestamp", G_TYPE_UINT64, &r.timestamp, "stream-time", G_TYPE_UINT64,
      &r.stream_time, "running-time", G_TYPE_UINT64, &r.running_time,
      "duration", G_TYPE_UINT64, &r.duration, "voice-share", G_TYPE_DOUBLE,
      &share, NULL));
  gst_structure_get_double (s, "score", &r.score);
  fail_unless_equals_string (gst_structure_get_string (s, "class"),
      isnan (r.score)      ? "no-voice"
          : r.score < 0.33 ? "low"
          : r.score > 0.66 ? "high"
                           : "moderate");
  fail_unless_equals_int (gst_structure_has_field (s, "score"), share > 0);
  fail_unless_equals_int (
      gst_structure_has_field (s, "voice-to-accompaniment"), share > 0);
  assert_within (share, 0, 1);
  return r;
}

static Rating
expect_rating (
    Fixture *fixture, gboolean whole, GstClockTime start, GstClockTime duration)
{
  Rating r = next_rating (fixture);

  fail_unless_equals_int (r.whole, whole);
  assert_near (r.timestamp, (gdouble) start, 2);
  assert_near (r.duration, (gdouble) duration, 2);
  return r;
}

static void
expect_no_more (Fixture *fixture)
{
  fail_if (gst_bus_pop_filtered (fixture->bus, GST_MESSAGE_ELEMENT));
}

static const struct {
  GstAudioFormat format;
  GstAudioLayout layout;
  gint rate, channels;
} formats[] = {
  { GST_AUDIO_FORMAT_F32, GST_AUDIO_LAYOUT_INTERLEAVED, 384000, 1 },
  { GST_AUDIO_FORMAT_S16, GST_AUDIO_LAYOUT_NON_INTERLEAVED, 8000, 2 },
  { GST_AUDIO_FORMAT_S32, GST_AUDIO_LAYOUT_INTERLEAVED, 44100, 6 },
  { GST_AUDIO_FORMAT_F64, GST_AUDIO_LAYOUT_NON_INTERLEAVED, 48000, 8 },
};

GST_START_TEST (test_each_buffer_passes_at_once_and_untouched)
{
  g_autoptr (Fixture) fixture = fixture_new ("audiointelligibility", 0);
  Sound sound = fixture_music (3000, formats[__i__].channels);
  g_autoptr (GstBuffer) in = NULL, out = NULL;
  Sound before;

  fixture_set_format (fixture, formats[__i__].format, formats[__i__].layout,
      formats[__i__].rate, sound.channels);
  in = fixture_buffer (fixture, sound);
  before = fixture_read (&fixture->info, in);
  fixture_push_buffer (fixture, gst_buffer_ref (in));
  out = gst_harness_try_pull (fixture->harness);
  fail_unless (out == in);
  fail_unless (sound_equal (fixture_read (&fixture->info, out), before));
  fail_unless_equals_uint64 (gst_harness_query_latency (fixture->harness), 0);
}
GST_END_TEST

GST_START_TEST (test_each_interval_and_the_whole_stream_get_a_message)
{
  static const gsize blocks[] = { 333, 4 * RATE };
  /* An interval ends with the first hop that reaches its multiple. */
  static const gint hops[] = { 0, 47, 94, 141 };
  Sound sound = sound_join (talk (RATE), sound_new (SECONDS (2.25), 2));
  GstClockTime origin = 7 * GST_SECOND;
  gdouble scores[2];

  for (gint b = 0; b < 2; b++) {
    g_autoptr (Fixture) fixture =
        fixture_new ("audiointelligibility interval=1000000000", 2);
    Rating r;

    fixture_segment (fixture, origin, 1);
    fixture_push (fixture, sound, blocks[b]);
    for (gint i = 0; i < 3; i++) {
      GstClockTime start = GST_FRAMES_TO_CLOCK_TIME (1024 * hops[i], RATE);

      r = expect_rating (fixture, FALSE, origin + start,
          GST_FRAMES_TO_CLOCK_TIME (1024 * 47, RATE));
      assert_near (r.running_time, (gdouble) start, 2);
      fail_unless (i == 1 || isnan (r.score) == (i == 2));
    }
    expect_no_more (fixture);
    fixture_event (fixture, gst_event_new_eos ());
    expect_rating (
        fixture, FALSE, origin + 3008 * GST_MSECOND, 242 * GST_MSECOND);
    r = expect_rating (fixture, TRUE, origin, 3250 * GST_MSECOND);
    fail_unless_equals_uint64 (r.running_time, 0);
    expect_no_more (fixture);
    scores[b] = r.score;
  }
  assert_near (scores[0], scores[1], 0);
}
GST_END_TEST

GST_START_TEST (test_the_whole_stream_counts_while_nothing_is_posted)
{
  g_autoptr (Fixture) fixture = fixture_new (
      "audiointelligibility post-messages=false interval=100000000", 2);

  fixture_push (fixture, talk (RATE), 1000);
  fixture_set (fixture, "interval", "0");
  fixture_set (fixture, "post-messages", "true");
  fixture_push (fixture, sound_new (RATE, 2), 1000);
  fixture_event (fixture, gst_event_new_eos ());
  fail_if (isnan (expect_rating (fixture, TRUE, 0, 2 * GST_SECOND).score));
  expect_no_more (fixture);
}
GST_END_TEST

GST_START_TEST (test_a_flush_and_a_new_stream_start_afresh)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audiointelligibility interval=0", 2);
  GstEvent *again = gst_event_new_stream_start ("second");

  fixture_push (fixture, talk (RATE), 1000);
  fixture_flush (fixture, 0);
  expect_no_more (fixture);
  fixture_push (fixture, sound_new (RATE, 2), 1000);
  fixture_event (fixture, gst_event_new_stream_start ("second"));
  fail_unless (isnan (expect_rating (fixture, TRUE, 0, GST_SECOND).score));

  fixture_segment (fixture, 0, 1);
  fixture_push (fixture, talk (RATE), 1000);
  fixture_event (fixture, gst_event_new_stream_start ("second"));
  expect_no_more (fixture);
  /* The same track is played again. */
  gst_event_set_group_id (again, gst_util_group_id_next ());
  fixture_event (fixture, again);
  fail_if (isnan (expect_rating (fixture, TRUE, 0, GST_SECOND).score));

  fixture_event (fixture, gst_event_new_eos ());
  fail_unless_equals_uint64 (next_rating (fixture).duration, 0);
}
GST_END_TEST

GST_START_TEST (test_a_new_format_or_segment_ends_only_the_interval)
{
  g_autoptr (Fixture) fixture = fixture_new ("audiointelligibility", 2);

  fixture_push (fixture, talk (RATE), 1000);
  fixture_set_format (fixture, GST_AUDIO_FORMAT_S16, 0, 16000, 6);
  fail_if (isnan (expect_rating (fixture, FALSE, 0, GST_SECOND).score));
  fixture_push (fixture, sound_new (16000, 6), 1000);
  fixture_segment (fixture, 9 * GST_SECOND, 1);
  expect_rating (fixture, FALSE, GST_SECOND, GST_SECOND);
  fixture_push (fixture, sound_new (16000, 6), 1000);
  fixture_event (fixture, gst_event_new_eos ());
  expect_rating (fixture, FALSE, 9 * GST_SECOND, GST_SECOND);
  fail_if (isnan (expect_rating (fixture, TRUE, 0, 3 * GST_SECOND).score));
}
GST_END_TEST

GST_START_TEST (test_in_reverse_the_times_are_those_of_the_earliest_sound)
{
  g_autoptr (Fixture) fixture = fixture_new ("audiointelligibility", 2);

  fixture_segment (fixture, 0, -1);
  for (gint second = 9; second > 6; second--) {
    GstBuffer *buffer = fixture_buffer (fixture, sound_new (RATE, 2));

    GST_BUFFER_PTS (buffer) = second * GST_SECOND;
    fixture_push_buffer (fixture, buffer);
  }
  fixture_event (fixture, gst_event_new_eos ());
  expect_rating (fixture, FALSE, 7 * GST_SECOND, 3 * GST_SECOND);
  expect_rating (fixture, TRUE, 7 * GST_SECOND, 3 * GST_SECOND);
}
GST_END_TEST

GST_START_TEST (test_a_short_gap_is_silence_and_a_long_one_is_left_out)
{
  g_autoptr (Fixture) fixture = fixture_new ("audiointelligibility", 2);
  GstBuffer *flagged = fixture_buffer (fixture, talk (RATE));
  g_autoptr (GstBuffer) out = NULL;

  GST_BUFFER_FLAG_SET (flagged, GST_BUFFER_FLAG_GAP);
  out = gst_harness_push_and_pull (fixture->harness, flagged);
  fail_unless (GST_BUFFER_FLAG_IS_SET (out, GST_BUFFER_FLAG_GAP));
  fixture_event (fixture, gst_event_new_gap (GST_SECOND, GST_SECOND));
  expect_no_more (fixture);
  fixture_event (
      fixture, gst_event_new_gap (2 * GST_SECOND, 3600 * GST_SECOND));
  expect_rating (fixture, FALSE, 0, 2 * GST_SECOND);
  fixture_event (fixture, gst_event_new_eos ());
  fail_unless (isnan (expect_rating (fixture, TRUE, 0, 2 * GST_SECOND).score));
}
GST_END_TEST

GST_START_TEST (test_bad_samples_pass_with_a_warning_and_spoil_nothing)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audiointelligibility interval=0", 2);
  Sound sound = talk (RATE);
  g_autofree gchar *warning = NULL;

  AT (sound, 100, 0) = NAN;
  AT (sound, 9000, 1) = INFINITY;
  fixture_push (fixture, sound, 1000);
  warning = fixture_complaint (fixture->bus, GST_MESSAGE_WARNING);
  fail_unless (warning && strstr (warning, "not numbers"));
  fail_unless (isnan (AT (fixture_pull (fixture, 0), 100, 0)));
  fixture_event (fixture, gst_event_new_eos ());
  assert_within (next_rating (fixture).score, 0, 1);
}
GST_END_TEST

static const gchar *const bad_inputs[][2] = {
  { "audiotestsrc ! audio/x-raw,channels=13,channel-mask=(bitmask)0",
      "up to 12 channels" },
  { "fakesrc sizetype=fixed sizemax=64 filltype=zero", "before its format" },
  { "fakesrc sizetype=fixed sizemax=7 filltype=zero ! audio/x-raw,channels=2,"
    "format=" GST_AUDIO_NE (F32) ",rate=48000,layout=interleaved",
      "whole frames" },
};

GST_START_TEST (test_bad_input_gets_an_error_that_names_it)
{
  g_autofree gchar *line = g_strconcat (
      bad_inputs[__i__][0], " ! audiointelligibility ! fakesink", NULL);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autofree gchar *error = fixture_play (pipeline);

  fail_unless (error && strstr (error, bad_inputs[__i__][1]), "%s", error);
}
GST_END_TEST

static Suite *
audiointelligibility_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("audiointelligibility", &tc);

  tcase_add_loop_test (tc, test_each_buffer_passes_at_once_and_untouched, 0,
      G_N_ELEMENTS (formats));
  tcase_add_test (tc, test_each_interval_and_the_whole_stream_get_a_message);
  tcase_add_test (tc, test_the_whole_stream_counts_while_nothing_is_posted);
  tcase_add_test (tc, test_a_flush_and_a_new_stream_start_afresh);
  tcase_add_test (tc, test_a_new_format_or_segment_ends_only_the_interval);
  tcase_add_test (
      tc, test_in_reverse_the_times_are_those_of_the_earliest_sound);
  tcase_add_test (tc, test_a_short_gap_is_silence_and_a_long_one_is_left_out);
  tcase_add_test (tc, test_bad_samples_pass_with_a_warning_and_spoil_nothing);
  tcase_add_loop_test (tc, test_bad_input_gets_an_error_that_names_it, 0,
      G_N_ELEMENTS (bad_inputs));
  return suite;
}

GST_CHECK_MAIN (audiointelligibility)
