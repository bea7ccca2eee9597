/* Frames, timestamps, flags and latency, for every element.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "rig.h"

#define CHANNELS (subjects[__i__].channels)

static void
assert_restores (Sound out, Sound in)
{
  fail_unless_equals_int (out.frames, in.frames);
  assert_below (sound_error (rig_restore (out, in.channels), in), -100);
}

GST_START_TEST (test_any_length_comes_out_whole)
{
  static const gsize lengths[] = { 1, 10, 100, 2048, 10001 };
  g_autoptr (Rig) empty = rig_for (__i__);

  fail_unless_equals_int (rig_run (empty, sound_new (0, CHANNELS)).frames, 0);
  for (guint i = 0; i < G_N_ELEMENTS (lengths); i++) {
    g_autoptr (Rig) rig = rig_for (__i__);
    Sound in = rig_music (lengths[i], CHANNELS);

    rig_segment (rig, 7 * GST_SECOND, 1);
    assert_restores (rig_run (rig, in), in);
  }
}
GST_END_TEST

GST_START_TEST (test_buffer_size_does_not_matter)
{
  static const gsize blocks[] = { 1, 7, 4097 };
  g_autoptr (Rig) reference = rig_for (__i__);
  Sound in = rig_music (9000, CHANNELS), wanted = rig_run (reference, in);

  for (guint i = 0; i < G_N_ELEMENTS (blocks); i++) {
    g_autoptr (Rig) rig = rig_for (__i__);

    rig_push (rig, in, blocks[i]);
    rig_event (rig, gst_event_new_eos ());
    fail_unless (sound_equal (rig_pull (rig, 0), wanted));
  }
}
GST_END_TEST

GST_START_TEST (test_jitter_and_missing_timestamps_are_tolerated)
{
  g_autoptr (Rig) rig = rig_for (__i__);
  Sound in = rig_music (20 * 480, CHANNELS);

  for (gint i = 0; i < 20; i++) {
    GstBuffer *buffer = rig_buffer (rig, sound_slice (in, i * 480, 480));

    if (i % 3 == 0)
      GST_BUFFER_PTS (buffer) = GST_CLOCK_TIME_NONE;
    else
      GST_BUFFER_PTS (buffer) += (i % 3 * 2 - 3) * 5 * GST_MSECOND;
    rig_push_buffer (rig, buffer);
  }
  rig_event (rig, gst_event_new_eos ());
  assert_restores (rig_pull (rig, 0), in);
}
GST_END_TEST

GST_START_TEST (test_byte_segment)
{
  g_autoptr (Rig) rig = rig_for (__i__);
  Sound in = rig_music (5000, CHANNELS);
  GstBuffer *buffer = rig_buffer (rig, in);
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_BYTES);
  rig_event (rig, gst_event_new_segment (&segment));
  GST_BUFFER_PTS (buffer) = GST_BUFFER_DURATION (buffer) = GST_CLOCK_TIME_NONE;
  rig_push_buffer (rig, buffer);
  rig_event (rig, gst_event_new_eos ());
  assert_restores (rig_pull (rig, GST_CLOCK_TIME_NONE), in);
}
GST_END_TEST

GST_START_TEST (test_events_drain)
{
  g_autoptr (Rig) rig = rig_for (__i__);
  Sound in = rig_music (4800, CHANNELS);
  GstEvent *events[] = {
    gst_event_new_gap (100 * GST_MSECOND, GST_CLOCK_TIME_NONE),
    gst_event_new_segment_done (GST_FORMAT_TIME, 0),
    gst_event_new_stream_start ("next"),
  };

  for (guint i = 0; i < G_N_ELEMENTS (events); i++) {
    rig_push (rig, in, 1000);
    rig_event (rig, events[i]);
    assert_restores (rig_pull (rig, i * 100 * GST_MSECOND), in);
  }
}
GST_END_TEST

GST_START_TEST (test_a_jump_in_time_drains_and_is_flagged_once)
{
  g_autoptr (Rig) rig = rig_for (__i__);
  Sound in = rig_music (9600, CHANNELS);
  gsize frames = 0;
  GstBuffer *buffer;

  rig_push (rig, in, 100);
  rig->origin += GST_SECOND;
  rig_push (rig, in, 100);
  rig_event (rig, gst_event_new_eos ());
  while ((buffer = gst_harness_try_pull (rig->harness))) {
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
  g_autoptr (Rig) fresh = rig_for (__i__);
  g_autoptr (Rig) rig = rig_for (__i__);
  Sound in = rig_music (6000, CHANNELS), wanted = rig_run (fresh, in);
  g_autoptr (GstCaps) caps = gst_audio_info_to_caps (&rig->info);

  rig_push (rig, sound_noise (7000, CHANNELS, 0.2, 5), 1000);
  rig_pull (rig, 0);
  rig_flush (rig, 3 * GST_SECOND);
  fail_unless (sound_equal (rig_run (rig, in), wanted));

  rig_flush (rig, 0);
  rig_push (rig, sound_noise (100, CHANNELS, 0.2, 5), 100);
  gst_element_set_state (rig->element, GST_STATE_READY);
  gst_element_set_state (rig->element, GST_STATE_PLAYING);
  rig_event (rig, gst_event_new_stream_start ("again"));
  rig_event (rig, gst_event_new_caps (caps));
  rig_segment (rig, 0, 1);
  fail_unless (sound_equal (rig_run (rig, in), wanted));
}
GST_END_TEST

GST_START_TEST (test_gap_buffers_are_silence_and_flagged_after_the_tail)
{
  g_autoptr (Rig) rig = rig_for (__i__);
  GstAudioInfo info = rig_output_info (rig);
  Sound in = rig_music (4800, CHANNELS), out = sound_new (0, info.channels);
  gboolean gap = FALSE;
  GstBuffer *buffer;

  rig_push (rig, in, 4800);
  for (gint i = 0; i < 20; i++) {
    buffer = rig_buffer (rig, in); /* whatever it holds does not count */
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
    rig_push_buffer (rig, buffer);
  }
  while ((buffer = gst_harness_try_pull (rig->harness))) {
    Sound part = rig_read (&info, buffer);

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
  g_autoptr (Rig) rig = rig_for (__i__);
  Sound in = rig_tones (RATE, CHANNELS), out;

  rig_push (rig, sound_slice (in, 0, 24321), 1000);
  rig_event (rig, gst_event_new_stream_start ("next"));
  rig_segment (rig, 0, 1);
  out = rig_pull (rig, 0);
  out = sound_join (out, rig_run (rig, sound_slice (in, 24321, RATE - 24321)));
  assert_restores (out, in);
  assert_below (sound_roughness (sound_slice (out, 24321 - 100, 200)), 1e-3);
}
GST_END_TEST

GST_START_TEST (test_reverse_playback_keeps_each_buffer_whole)
{
  g_autoptr (Rig) rig = rig_for (__i__);
  Sound in = rig_music (4 * 480, CHANNELS);

  rig_segment (rig, 0, -1);
  for (gint i = 3; i >= 0; i--) {
    rig->pushed = i * 480;
    rig_push (rig, sound_slice (in, i * 480, 480), 480);
    fail_unless_equals_int (gst_harness_buffers_in_queue (rig->harness), 1);
    assert_restores (
        rig_pull (rig, i * 10 * GST_MSECOND), sound_slice (in, i * 480, 480));
  }
}
GST_END_TEST

GST_START_TEST (test_latency_is_the_worst_hold_back)
{
  g_autoptr (Rig) rig = rig_new (subjects[__i__].description, 0);
  GstClockTime before_caps, latency;
  gsize out = 0, worst = 0;

  gst_harness_set_upstream_latency (rig->harness, GST_SECOND);
  before_caps = gst_harness_query_latency (rig->harness);
  rig_set_format (
      rig, GST_AUDIO_FORMAT_F32, GST_AUDIO_LAYOUT_INTERLEAVED, RATE, CHANNELS);
  for (gsize in = 1; in < 9000; in++) {
    rig_push (rig, sound_new (1, CHANNELS), 1);
    out += rig_pull (rig, GST_CLOCK_TIME_NONE).frames;
    worst = MAX (worst, in - out);
  }
  latency = gst_harness_query_latency (rig->harness);
  fail_unless_equals_uint64 (latency, before_caps);
  assert_near (latency - GST_SECOND, worst * 1e9 / RATE, 1);
}
GST_END_TEST

GST_START_TEST (test_a_new_frame_size_is_announced_and_loses_nothing)
{
  g_autoptr (Rig) rig = rig_for (__i__);
  g_autoptr (GstMessage) message = NULL;
  Sound in = rig_music (20000, CHANNELS);

  rig_push (rig, sound_slice (in, 0, 7777), 1000);
  rig_set (rig, "frame-size", "4096");
  message = gst_bus_pop_filtered (rig->bus, GST_MESSAGE_LATENCY);
  fail_unless (message);
  rig_push (rig, sound_slice (in, 7777, 7223), 1000);
  rig_set (rig, "frame-size", "512");
  assert_within (gst_harness_query_latency (rig->harness), 10 * GST_MSECOND,
      11 * GST_MSECOND);
  rig_push (rig, sound_slice (in, 15000, 5000), 1000);
  rig_event (rig, gst_event_new_eos ());
  assert_restores (rig_pull (rig, 0), in);
}
GST_END_TEST

static Suite *
timing_suite (void)
{
  TCase *tc;
  Suite *suite = rig_suite ("timing", &tc);

  tcase_add_loop_test (tc, test_any_length_comes_out_whole, 0, subject_count);
  tcase_add_loop_test (tc, test_buffer_size_does_not_matter, 0, subject_count);
  tcase_add_loop_test (
      tc, test_jitter_and_missing_timestamps_are_tolerated, 0, subject_count);
  tcase_add_loop_test (tc, test_byte_segment, 0, subject_count);
  tcase_add_loop_test (tc, test_events_drain, 0, subject_count);
  tcase_add_loop_test (
      tc, test_a_jump_in_time_drains_and_is_flagged_once, 0, subject_count);
  tcase_add_loop_test (
      tc, test_a_flush_and_a_restart_leave_no_trace, 0, subject_count);
  tcase_add_loop_test (tc,
      test_gap_buffers_are_silence_and_flagged_after_the_tail, 0,
      subject_count);
  tcase_add_loop_test (
      tc, test_a_gapless_seam_does_not_click, 0, subject_count);
  tcase_add_loop_test (
      tc, test_reverse_playback_keeps_each_buffer_whole, 0, subject_count);
  tcase_add_loop_test (
      tc, test_latency_is_the_worst_hold_back, 0, subject_count);
  tcase_add_loop_test (tc, test_a_new_frame_size_is_announced_and_loses_nothing,
      0, subject_count);
  return suite;
}

GST_CHECK_MAIN (timing)
