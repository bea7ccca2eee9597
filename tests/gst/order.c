/* Metas and events stay with their frames, in every element.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

#define CHANNELS (subjects[__i__].channels)
#define FRAMES 12000
#define EPOCH (3000 * GST_SECOND) /* of the reference clock */

static const gsize blocks[] = { 100, 960, 5000 };

static GstClockTime
time_of (guint64 frames)
{
  return GST_FRAMES_TO_CLOCK_TIME (frames, RATE);
}

static void
register_metas (void)
{
  static const gchar *none[] = { NULL }, *audio[] = { "audio", NULL };
  static const gchar *channels[] = { "audio", "channels", NULL };

  if (gst_meta_get_info ("Plain"))
    return;
  gst_meta_register_custom ("Plain", none, NULL, NULL, NULL);
  gst_meta_register_custom ("Audio", audio, NULL, NULL, NULL);
  gst_meta_register_custom ("Channels", channels, NULL, NULL, NULL);
}

/* Two buffers of three get metas, which carry the buffer's number. */
static void
push_with_metas (Fixture *fixture, Sound in, gsize block)
{
  g_autoptr (GstCaps) clock = gst_caps_new_empty_simple ("timestamp/x-ntp");

  register_metas ();
  for (gsize at = 0; at < in.frames; at += block) {
    guint64 first = fixture->pushed;
    GstBuffer *buffer = fixture_buffer (
        fixture, sound_slice (in, at, MIN (block, in.frames - at)));
    gint number = first / block;

    GST_BUFFER_OFFSET (buffer) = first;
    GST_BUFFER_OFFSET_END (buffer) = fixture->pushed;
    if (number % 3 != 1) {
      gst_buffer_add_reference_timestamp_meta (buffer, clock,
          EPOCH + GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer));
      gst_buffer_add_audio_level_meta (buffer, number, TRUE);
      gst_structure_set (gst_custom_meta_get_structure (
                             gst_buffer_add_custom_meta (buffer, "Plain")),
          "number", G_TYPE_INT, number, NULL);
      gst_buffer_add_custom_meta (buffer, "Audio");
      gst_buffer_add_custom_meta (buffer, "Channels");
    }
    fixture_push_buffer (fixture, buffer);
  }
}

static GstPadProbeReturn
check_metas (GstPad *pad, GstPadProbeInfo *info, gpointer block)
{
  GstBuffer *buffer = info->data;
  gint number = GST_BUFFER_OFFSET (buffer) / *(gsize *) block, found = -1;
  GstReferenceTimestampMeta *reference =
      gst_buffer_get_reference_timestamp_meta (buffer, NULL);

  fail_unless_equals_int (
      (GST_BUFFER_OFFSET_END (buffer) - 1) / *(gsize *) block, number);
  if (!gst_base_transform_is_passthrough (
          GST_BASE_TRANSFORM (GST_PAD_PARENT (GST_PAD_PEER (pad)))))
    fail_if (gst_buffer_get_custom_meta (buffer, "Channels"));
  fail_unless_equals_int (
      gst_buffer_get_n_meta (buffer, GST_REFERENCE_TIMESTAMP_META_API_TYPE),
      number % 3 != 1);
  if (!reference)
    return GST_PAD_PROBE_OK;
  assert_near (reference->timestamp, EPOCH + GST_BUFFER_PTS (buffer), 2);
  assert_near (reference->duration, GST_BUFFER_DURATION (buffer), 2);
  fail_unless_equals_int (
      gst_buffer_get_audio_level_meta (buffer)->level, number);
  fail_unless (gst_buffer_get_custom_meta (buffer, "Audio"));
  gst_structure_get_int (gst_custom_meta_get_structure (
                             gst_buffer_get_custom_meta (buffer, "Plain")),
      "number", &found);
  fail_unless_equals_int (found, number);
  return GST_PAD_PROBE_OK;
}

static void
watch_metas (Fixture *fixture, const gsize *block)
{
  gst_pad_add_probe (fixture->harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER,
      check_metas, (gpointer) block, NULL);
}

GST_START_TEST (test_metas_stay_on_their_frames_and_add_no_delay)
{
  g_autoptr (Fixture) reference = fixture_for (__i__);
  Sound in = fixture_music (FRAMES, CHANNELS),
        wanted = fixture_run (reference, in);

  for (guint i = 0; i < 2 * G_N_ELEMENTS (blocks); i++) {
    g_autoptr (Fixture) fixture = fixture_new (subjects[__i__].description, 0);
    Sound out;

    fixture_set_format (fixture, GST_AUDIO_FORMAT_F32, i % 2, RATE, CHANNELS);
    watch_metas (fixture, &blocks[i / 2]);
    push_with_metas (fixture, in, blocks[i / 2]);
    out = fixture_pull (fixture, 0);
    assert_below (time_of (FRAMES - out.frames),
        gst_harness_query_latency (fixture->harness));
    fixture_event (fixture, gst_event_new_eos ());
    out = sound_join (out, fixture_pull (fixture, time_of (out.frames)));
    fail_unless (sound_equal (out, wanted));
  }
}
GST_END_TEST

GST_START_TEST (test_a_buffer_with_metas_is_not_kept)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  g_autoptr (GstBuffer) buffer =
      fixture_buffer (fixture, fixture_music (10, CHANNELS));

  gst_buffer_add_audio_level_meta (buffer, 1, TRUE);
  fixture_push_buffer (fixture, gst_buffer_ref (buffer));
  ASSERT_BUFFER_REFCOUNT (buffer, "input", 1);
}
GST_END_TEST

/* An event's sequence number is 1 more than the frames that came before it. */
static GstEvent *
new_event (guint kind, guint64 frames)
{
  GstEvent *event;

  if (kind % 4 == 0)
    event = gst_event_new_tag (gst_tag_list_new (GST_TAG_TITLE, "Next", NULL));
  else if (kind % 4 == 1)
    event = gst_event_new_custom (GST_EVENT_CUSTOM_DOWNSTREAM,
        gst_structure_new_empty ("GstForceKeyUnit"));
  else if (kind % 4 == 2)
    event = gst_event_new_custom (
        GST_EVENT_CUSTOM_DOWNSTREAM_STICKY, gst_structure_new_empty ("cue"));
  else
    event = gst_event_new_custom (
        GST_EVENT_CUSTOM_BOTH, gst_structure_new_empty ("splice"));
  gst_event_set_seqnum (event, frames + 1);
  return event;
}

typedef struct {
  guint64 frames;
  guint events;
} Seen;

static GstPadProbeReturn
check_order (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Seen *seen = data;

  if (GST_IS_BUFFER (info->data)) {
    seen->frames = GST_BUFFER_OFFSET_END (info->data);
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_TAG
      || GST_EVENT_TYPE (info->data) >= GST_EVENT_CUSTOM_UPSTREAM) {
    fail_unless_equals_uint64 (
        gst_event_get_seqnum (info->data) - 1, seen->frames);
    seen->events++;
  }
  return GST_PAD_PROBE_OK;
}

static void
watch_order (Fixture *fixture, Seen *seen)
{
  gst_pad_add_probe (fixture->harness->sinkpad,
      GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, check_order, seen, NULL);
}

GST_START_TEST (test_events_leave_with_their_frames_and_change_no_sample)
{
  static const gsize places[] = { 0, 1, 700, 700, 2048, 5001, 5002, FRAMES };
  g_autoptr (Fixture) reference = fixture_for (__i__);
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (FRAMES, CHANNELS);
  Seen seen = { 0 };

  watch_order (fixture, &seen);
  for (guint i = 0; i < G_N_ELEMENTS (places); i++) {
    fixture_push (fixture,
        sound_slice (in, fixture->pushed, places[i] - fixture->pushed), 999);
    fixture_event (fixture, new_event (i, places[i]));
    if (i == 0)
      fail_unless_equals_int (seen.events, 1);
  }
  fail_unless_equals_int (seen.events, G_N_ELEMENTS (places) - 1);
  fixture_event (fixture, gst_event_new_eos ());
  fail_unless_equals_int (seen.events, G_N_ELEMENTS (places));
  fail_unless (
      sound_equal (fixture_pull (fixture, 0), fixture_run (reference, in)));
}
GST_END_TEST

GST_START_TEST (test_a_flush_keeps_only_sticky_events)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Seen seen = { 0 };

  watch_order (fixture, &seen);
  push_with_metas (fixture, fixture_music (100, CHANNELS), 100);
  for (guint kind = 0; kind < 4; kind++)
    fixture_event (fixture, new_event (kind, 0));
  fail_unless_equals_int (seen.events, 0);
  fixture_flush (fixture, 0);
  fixture_push (fixture, fixture_music (FRAMES, CHANNELS), FRAMES);
  fail_unless_equals_int (seen.events, 2);
  fail_unless_equals_int (gst_harness_buffers_received (fixture->harness), 1);
}
GST_END_TEST

GST_START_TEST (test_an_event_out_of_band_does_not_wait)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  guint before = gst_harness_events_received (fixture->harness);

  fixture_push (fixture, fixture_music (100, CHANNELS), 100);
  fixture_event (fixture,
      gst_event_new_custom (
          GST_EVENT_CUSTOM_DOWNSTREAM_OOB, gst_structure_new_empty ("now")));
  fail_unless_equals_int (
      gst_harness_events_received (fixture->harness), before + 1);
}
GST_END_TEST

/* The held frames go through a new core, or in the last case through none. */
GST_START_TEST (test_order_outlasts_a_downstream_that_changes)
{
  static const gchar *const wanted[] = { "audio/x-raw, channels=4",
    "audio/x-raw, channels=2", "audio/x-raw, channels=1" };
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", __i__ ? 1 : 2);
  Sound in = fixture_music (5 * blocks[1], fixture->info.channels);
  Seen seen = { 0 };

  watch_order (fixture, &seen);
  watch_metas (fixture, &blocks[1]);
  push_with_metas (fixture, in, blocks[1]);
  fixture_event (fixture, new_event (1, in.frames));
  gst_harness_set_sink_caps_str (fixture->harness, wanted[__i__]);
  push_with_metas (fixture, in, blocks[1]);
  fixture_event (fixture, gst_event_new_eos ());
  fail_unless_equals_int (seen.events, 1);
  fail_unless_equals_int (seen.frames, 2 * in.frames);
}
GST_END_TEST

static GstPadProbeReturn
refuse (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  gst_buffer_unref (info->data);
  GST_PAD_PROBE_INFO_FLOW_RETURN (info) = GST_FLOW_NOT_LINKED;
  return GST_PAD_PROBE_HANDLED;
}

/* As behind a selector, which takes no buffers from the other streams. */
GST_START_TEST (test_refused_pieces_do_not_pile_up)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (100, CHANNELS);
  gulong probe = gst_pad_add_probe (
      fixture->harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER, refuse, NULL, NULL);
  guint before = gst_harness_events_received (fixture->harness);

  for (gint i = 0; i < 200; i++) {
    gst_harness_push (fixture->harness, fixture_buffer (fixture, in));
    fixture_event (fixture, new_event (1, 0));
  }
  gst_pad_remove_probe (fixture->harness->sinkpad, probe);
  fixture_event (fixture, gst_event_new_eos ());
  assert_within (time_of (fixture_pull (fixture, GST_CLOCK_TIME_NONE).frames),
      1, gst_harness_query_latency (fixture->harness));
  fail_unless_equals_int (
      gst_harness_events_received (fixture->harness), before + 200 + 1);
}
GST_END_TEST

static Suite *
order_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("order", &tc);

  tcase_add_loop_test (
      tc, test_metas_stay_on_their_frames_and_add_no_delay, 0, subject_count);
  tcase_add_loop_test (tc, test_a_buffer_with_metas_is_not_kept, 0, 1);
  tcase_add_loop_test (tc,
      test_events_leave_with_their_frames_and_change_no_sample, 0,
      subject_count);
  tcase_add_loop_test (
      tc, test_a_flush_keeps_only_sticky_events, 0, subject_count);
  tcase_add_loop_test (tc, test_an_event_out_of_band_does_not_wait, 0, 1);
  tcase_add_loop_test (tc, test_order_outlasts_a_downstream_that_changes, 0, 3);
  tcase_add_loop_test (
      tc, test_refused_pieces_do_not_pile_up, 0, subject_count);
  return suite;
}

GST_CHECK_MAIN (order)
