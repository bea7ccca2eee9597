/* Frames, timestamps, flags and latency, for every element.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

#define CHANNELS (subjects[__i__].channels)

static void
assert_restores (Sound out, Sound in)
{
  fail_unless_equals_int (out.frames, in.frames);
  assert_below (sound_error (fixture_restore (out, in.channels), in), -100);
}

GST_START_TEST (test_any_length_comes_out_whole)
{
  static const gsize lengths[] = { 1, 10, 100, 2048, 10001 };
  g_autoptr (Fixture) empty = fixture_for (__i__);

  fail_unless_equals_int (
      fixture_run (empty, sound_new (0, CHANNELS)).frames, 0);
  for (guint i = 0; i < G_N_ELEMENTS (lengths); i++) {
    g_autoptr (Fixture) fixture = fixture_for (__i__);
    Sound in = fixture_music (lengths[i], CHANNELS);

    fixture_segment (fixture, 7 * GST_SECOND, 1);
    assert_restores (fixture_run (fixture, in), in);
  }
}
GST_END_TEST

GST_START_TEST (test_buffer_size_does_not_matter)
{
  static const gsize blocks[] = { 1, 7, 4097 };
  g_autoptr (Fixture) reference = fixture_for (__i__);
  Sound in = fixture_music (9000, CHANNELS),
        wanted = fixture_run (reference, in);

  for (guint i = 0; i < G_N_ELEMENTS (blocks); i++) {
    g_autoptr (Fixture) fixture = fixture_for (__i__);

    fixture_push (fixture, in, blocks[i]);
    fixture_event (fixture, gst_event_new_eos ());
    fail_unless (sound_equal (fixture_pull (fixture, 0), wanted));
  }
}
GST_END_TEST

GST_START_TEST (test_jitter_and_missing_timestamps_are_tolerated)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (20 * 480, CHANNELS);

  for (gint i = 0; i < 20; i++) {
    GstBuffer *buffer =
        fixture_buffer (fixture, sound_slice (in, i * 480, 480));

    if (i % 3 == 0)
      GST_BUFFER_PTS (buffer) = GST_CLOCK_TIME_NONE;
    else
      GST_BUFFER_PTS (buffer) += (i % 3 * 2 - 3) * 5 * GST_MSECOND;
    fixture_push_buffer (fixture, buffer);
  }
  fixture_event (fixture, gst_event_new_eos ());
  assert_restores (fixture_pull (fixture, 0), in);
}
GST_END_TEST

GST_START_TEST (test_byte_segment)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (5000, CHANNELS);
  GstBuffer *buffer = fixture_buffer (fixture, in);
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_BYTES);
  fixture_event (fixture, gst_event_new_segment (&segment));
  GST_BUFFER_PTS (buffer) = GST_BUFFER_DURATION (buffer) = GST_CLOCK_TIME_NONE;
  fixture_push_buffer (fixture, buffer);
  fixture_event (fixture, gst_event_new_eos ());
  assert_restores (fixture_pull (fixture, GST_CLOCK_TIME_NONE), in);
}
GST_END_TEST

GST_START_TEST (test_events_drain)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (4800, CHANNELS);
  GstEvent *events[] = {
    gst_event_new_gap (100 * GST_MSECOND, GST_CLOCK_TIME_NONE),
    gst_event_new_segment_done (GST_FORMAT_TIME, 0),
    gst_event_new_stream_start ("next"),
  };

  for (guint i = 0; i < G_N_ELEMENTS (events); i++) {
    fixture_push (fixture, in, 1000);
    fixture_event (fixture, events[i]);
    assert_restores (fixture_pull (fixture, i * 100 * GST_MSECOND), in);
  }
}
GST_END_TEST

GST_START_TEST (test_a_jump_in_time_drains_and_is_flagged_once)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (9600, CHANNELS);
  gsize frames = 0;
  GstBuffer *buffer;

  fixture_push (fixture, in, 100);
  fixture->origin += GST_SECOND;
  fixture_push (fixture, in, 100);
  fixture_event (fixture, gst_event_new_eos ());
  while ((buffer = gst_harness_try_pull (fixture->harness))) {
    fail_unless_equals_int (
        GST_BUFFER_IS_DISCONT (buffer), frames == in.frames);
    fail_unless_equals_uint64 (GST_BUFFER_OFFSET (buffer), frames);
    assert_near (GST_BUFFER_PTS (buffer),
        (frames >= in.frames) * 1e9 + frames * 1e9 / RATE, 1);
    frames = GST_BUFFER_OFFSET_END (buffer);
    gst_buffer_unref (buffer);
  }
  fail_unless_equals_int (frames, 2 * in.frames);
}
GST_END_TEST

GST_START_TEST (test_a_flush_and_a_restart_leave_no_trace)
{
  g_autoptr (Fixture) fresh = fixture_for (__i__);
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (6000, CHANNELS), wanted = fixture_run (fresh, in);
  g_autoptr (GstCaps) caps = gst_audio_info_to_caps (&fixture->info);

  fixture_push (fixture, sound_noise (7000, CHANNELS, 0.2, 5), 1000);
  fixture_pull (fixture, 0);
  fixture_flush (fixture, 3 * GST_SECOND);
  fail_unless (sound_equal (fixture_run (fixture, in), wanted));

  fixture_flush (fixture, 0);
  fixture_push (fixture, sound_noise (100, CHANNELS, 0.2, 5), 100);
  gst_element_set_state (fixture->element, GST_STATE_READY);
  gst_element_set_state (fixture->element, GST_STATE_PLAYING);
  fixture_event (fixture, gst_event_new_stream_start ("again"));
  fixture_event (fixture, gst_event_new_caps (caps));
  fixture_segment (fixture, 0, 1);
  fail_unless (sound_equal (fixture_run (fixture, in), wanted));
}
GST_END_TEST

GST_START_TEST (test_gap_buffers_are_silence_and_flagged_after_the_tail)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  GstAudioInfo info = fixture_output_info (fixture);
  Sound in = fixture_music (4800, CHANNELS), out = sound_new (0, info.channels);
  gboolean gap = FALSE;
  GstBuffer *buffer;

  fixture_push (fixture, in, 4800);
  for (gint i = 0; i < 20; i++) {
    buffer =
        fixture_buffer (fixture, in); /* whatever it holds does not count */
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
    fixture_push_buffer (fixture, buffer);
  }
  while ((buffer = gst_harness_try_pull (fixture->harness))) {
    Sound part = fixture_read (&info, buffer);

    gap = GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP);
    fail_unless_equals_int (gap, sound_peak (part) == 0);
    out = sound_join (out, part);
    gst_buffer_unref (buffer);
  }
  fail_unless (gap);
  assert_restores (
      out, sound_join (in, sound_new (out.frames - in.frames, CHANNELS)));
}
GST_END_TEST

GST_START_TEST (test_a_gapless_seam_does_not_click)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_tones (RATE, CHANNELS), out;

  fixture_push (fixture, sound_slice (in, 0, 24321), 1000);
  fixture_event (fixture, gst_event_new_stream_start ("next"));
  fixture_segment (fixture, 0, 1);
  out = fixture_pull (fixture, 0);
  out = sound_join (
      out, fixture_run (fixture, sound_slice (in, 24321, RATE - 24321)));
  assert_restores (out, in);
  assert_below (sound_roughness (sound_slice (out, 24321 - 100, 200)), 1e-3);
}
GST_END_TEST

GST_START_TEST (test_reverse_playback_keeps_each_buffer_whole)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (4 * 480, CHANNELS);

  fixture_segment (fixture, 0, -1);
  for (gint i = 3; i >= 0; i--) {
    fixture->pushed = i * 480;
    fixture_push (fixture, sound_slice (in, i * 480, 480), 480);
    fail_unless_equals_int (gst_harness_buffers_in_queue (fixture->harness), 1);
    assert_restores (fixture_pull (fixture, i * 10 * GST_MSECOND),
        sound_slice (in, i * 480, 480));
  }
}
GST_END_TEST

GST_START_TEST (test_latency_is_the_worst_hold_back)
{
  g_autoptr (Fixture) fixture = fixture_new (subjects[__i__].description, 0);
  GstClockTime before_caps, latency;
  gsize out = 0, worst = 0;

  gst_harness_set_upstream_latency (fixture->harness, GST_SECOND);
  before_caps = gst_harness_query_latency (fixture->harness);
  fixture_set_format (fixture, GST_AUDIO_FORMAT_F32,
      GST_AUDIO_LAYOUT_INTERLEAVED, RATE, CHANNELS);
  for (gsize in = 1; in < 9000; in++) {
    fixture_push (fixture, sound_new (1, CHANNELS), 1);
    out += fixture_pull (fixture, GST_CLOCK_TIME_NONE).frames;
    worst = MAX (worst, in - out);
  }
  latency = gst_harness_query_latency (fixture->harness);
  fail_unless_equals_uint64 (latency, before_caps);
  assert_near (latency - GST_SECOND, worst * 1e9 / RATE, 1);
}
GST_END_TEST

GST_START_TEST (test_a_new_frame_size_is_announced_and_loses_nothing)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  g_autoptr (GstMessage) message = NULL;
  Sound in = fixture_music (20000, CHANNELS);

  fixture_push (fixture, sound_slice (in, 0, 7777), 1000);
  fixture_set (fixture, "frame-size", "4096");
  message = gst_bus_pop_filtered (fixture->bus, GST_MESSAGE_LATENCY);
  fail_unless (message);
  fixture_push (fixture, sound_slice (in, 7777, 7223), 1000);
  fixture_set (fixture, "frame-size", "512");
  assert_within (
      gst_harness_query_latency (fixture->harness) - subjects[__i__].lookahead,
      10 * GST_MSECOND, 11 * GST_MSECOND);
  fixture_push (fixture, sound_slice (in, 15000, 5000), 1000);
  fixture_event (fixture, gst_event_new_eos ());
  assert_restores (fixture_pull (fixture, 0), in);
}
GST_END_TEST

static Suite *
timing_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("timing", &tc);

  tcase_add_loop_test (tc, test_any_length_comes_out_whole, 0, restoring_count);
  tcase_add_loop_test (tc, test_buffer_size_does_not_matter, 0, subject_count);
  tcase_add_loop_test (
      tc, test_jitter_and_missing_timestamps_are_tolerated, 0, restoring_count);
  tcase_add_loop_test (tc, test_byte_segment, 0, restoring_count);
  tcase_add_loop_test (tc, test_events_drain, 0, restoring_count);
  tcase_add_loop_test (
      tc, test_a_jump_in_time_drains_and_is_flagged_once, 0, subject_count);
  tcase_add_loop_test (
      tc, test_a_flush_and_a_restart_leave_no_trace, 0, subject_count);
  tcase_add_loop_test (tc,
      test_gap_buffers_are_silence_and_flagged_after_the_tail, 0,
      restoring_count);
  tcase_add_loop_test (
      tc, test_a_gapless_seam_does_not_click, 0, restoring_count);
  tcase_add_loop_test (
      tc, test_reverse_playback_keeps_each_buffer_whole, 0, restoring_count);
  tcase_add_loop_test (
      tc, test_latency_is_the_worst_hold_back, 0, subject_count);
  tcase_add_loop_test (tc, test_a_new_frame_size_is_announced_and_loses_nothing,
      0, restoring_count);
  return suite;
}

GST_CHECK_MAIN (timing)
