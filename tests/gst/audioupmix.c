/* What is audioupmix's own: layouts, passthrough and automation.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

#include <gst/controller/controller.h>

static void
restrict_output (Fixture *fixture, gint channels, guint64 mask)
{
  gst_harness_set_sink_caps (fixture->harness,
      gst_caps_new_simple ("audio/x-raw", "channels", G_TYPE_INT, channels,
          "channel-mask", GST_TYPE_BITMASK, mask, NULL));
}

GST_START_TEST (test_no_burst_in_the_rears_after_a_seek)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 2);
  Sound in = sound_pan (sound_noise (RATE / 2, 1, 0.1, 1), 1, 1, 0), out;

  fixture_push (fixture, in, 1000);
  out = fixture_pull (fixture, 0);
  fixture_flush (fixture, GST_SECOND);
  out = sound_join (out, fixture_run (fixture, in));
  for (gsize at = 0; at + 256 <= out.frames; at += 256) {
    Sound part = sound_slice (out, at, 256);

    assert_below (decibels (sound_power (part, RL) + sound_power (part, RR))
            - sound_level (part, FC),
        -60);
  }
}
GST_END_TEST

GST_START_TEST (test_surround_passes_bit_for_bit_at_the_same_latency)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix layout=quad", 2);
  GstClockTime latency = gst_harness_query_latency (fixture->harness);

  for (gint channels = 3; channels <= 8; channels++) {
    g_autoptr (GstBuffer) in = NULL;
    g_autoptr (GstBuffer) out = NULL;

    fixture_set_format (
        fixture, GST_AUDIO_FORMAT_S32, channels % 2, RATE, channels);
    in = fixture_buffer (fixture, fixture_tones (1000, channels));
    out = gst_harness_push_and_pull (fixture->harness, gst_buffer_ref (in));
    fail_unless (out == in);
    fail_unless_equals_int (fixture_output_info (fixture).channels, channels);
    fail_unless_equals_uint64 (
        gst_harness_query_latency (fixture->harness), latency);
  }
}
GST_END_TEST

GST_START_TEST (test_mono_stereo_and_surround_follow_each_other)
{
  static const gint channels[] = { 2, 6, 1, 2, 1, 6, 2 };
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 0);
  Sound out;

  for (guint i = 0; i < G_N_ELEMENTS (channels); i++) {
    fixture_set_format (fixture, GST_AUDIO_FORMAT_F32, 0, RATE, channels[i]);
    fixture_push (fixture, fixture_music (4800, channels[i]), 1000);
  }
  fixture_event (fixture, gst_event_new_eos ());
  out = fixture_pull (fixture, 0);
  fail_unless_equals_int (out.frames, 4800 * G_N_ELEMENTS (channels));
  for (guint i = 0; i < G_N_ELEMENTS (channels); i++) {
    Sound part = sound_slice (out, 4800 * i, 4800);

    assert_below (
        sound_error (channels[i] == 1 ? sound_channel (part, FC)
                                      : fixture_restore (part, channels[i]),
            fixture_music (4800, channels[i])),
        -100);
  }
}
GST_END_TEST

GST_START_TEST (test_rears_and_sides_carry_the_same_sound)
{
  g_autoptr (Fixture) rear = fixture_new ("audioupmix", 0);
  g_autoptr (Fixture) side = fixture_new ("audioupmix", 0);
  Sound in = fixture_music (8000, 2);

  restrict_output (rear, 6, 0x3f);
  restrict_output (side, 6, 0xc0f);
  fixture_set_format (rear, GST_AUDIO_FORMAT_F32, 0, RATE, 2);
  fixture_set_format (side, GST_AUDIO_FORMAT_F32, 0, RATE, 2);
  fail_unless (sound_equal (fixture_run (rear, in), fixture_run (side, in)));
}
GST_END_TEST

GST_START_TEST (test_a_stereo_sink_gets_the_untouched_stereo)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 0);
  g_autoptr (GstBuffer) in = NULL;
  g_autoptr (GstBuffer) out = NULL;
  GstMapInfo map;

  restrict_output (fixture, 2, 0x3);
  fixture_set_format (fixture, GST_AUDIO_FORMAT_S32, 0, RATE, 2);
  in = fixture_buffer (fixture, fixture_music (5000, 2));
  gst_buffer_map (in, &map, GST_MAP_WRITE);
  for (gsize i = 0; i < map.size / 4; i++)
    ((gint32 *) map.data)[i] |= 1; /* more bits than a float holds */
  gst_buffer_unmap (in, &map);
  fixture_push_buffer (fixture, gst_buffer_ref (in));
  fixture_event (fixture, gst_event_new_eos ());
  out = gst_harness_take_all_data_as_buffer (fixture->harness);
  gst_buffer_map (in, &map, GST_MAP_READ);
  gst_check_buffer_data (out, map.data, map.size);
  gst_buffer_unmap (in, &map);
}
GST_END_TEST

GST_START_TEST (test_an_offer_that_tells_nothing_gets_one_warning)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 0);
  g_autofree gchar *warning = NULL;

  gst_harness_set_sink_caps_str (
      fixture->harness, "audio/x-raw, channels={1,2,3,4,6,8}");
  for (gint i = 0; i < 4; i++) {
    fixture_set_format (fixture, GST_AUDIO_FORMAT_F32, 0, RATE + i, 1 + i % 2);
    fixture_push (fixture, fixture_music (5000, 1 + i % 2), 5000);
    fail_unless_equals_int (fixture_output_info (fixture).channels, 2);
  }
  warning = fixture_complaint (fixture->bus, GST_MESSAGE_WARNING);
  fail_unless (warning && strstr (warning, "set \"layout\""));
  fail_if (fixture_complaint (fixture->bus, GST_MESSAGE_WARNING));
}
GST_END_TEST

GST_START_TEST (test_stereo_without_a_mask_and_planar_to_interleaved)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 0);
  Sound in = fixture_music (5000, 2);

  gst_harness_set_sink_caps_str (
      fixture->harness, "audio/x-raw, layout=interleaved");
  gst_audio_info_set_format (
      &fixture->info, GST_AUDIO_FORMAT_F32, RATE, 2, NULL);
  fixture->info.layout = GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  gst_harness_set_src_caps_str (fixture->harness,
      "audio/x-raw, channels=2, rate=48000, "
      "layout=non-interleaved, format=" GST_AUDIO_NE (F32));
  assert_below (
      sound_error (sound_fold_down (fixture_run (fixture, in)), in), -100);
  fail_unless_equals_int (fixture_output_info (fixture).channels, 6);
}
GST_END_TEST

GST_START_TEST (test_integers_saturate)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audioupmix center-gain=20 guard=false", 0);
  Sound mono = sound_sine (9600, 100, 0.99), out;

  fixture_set_format (
      fixture, __i__ ? GST_AUDIO_FORMAT_S32 : GST_AUDIO_FORMAT_S16, 0, RATE, 2);
  out = fixture_run (fixture, sound_pan (mono, 1, 1, 0));
  for (gsize i = 0; i < out.frames; i++)
    if (fabsf (mono.samples[i]) > 0.1f)
      assert_within (AT (out, i, FC) * copysignf (1, mono.samples[i]), 0.99, 1);
}
GST_END_TEST

/* In the second run downstream drops the old format first, and the held
 * frames can no longer go out in it. */
GST_START_TEST (test_a_new_layout_loses_nothing)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 2);
  Sound in = fixture_music (20000, 2), out = sound_new (0, 2);
  GstBuffer *buffer;

  fixture_push (fixture, sound_slice (in, 0, 9999), 1000);
  if (__i__)
    restrict_output (fixture, 4, 0x33);
  else
    fixture_set (fixture, "layout", "quad");
  fixture_push (fixture, sound_slice (in, 9999, 10001), 1000);
  fixture_event (fixture, gst_event_new_eos ());
  fail_unless_equals_int (fixture_output_info (fixture).channels, 4);

  while ((buffer = gst_harness_try_pull (fixture->harness))) {
    gsize frames = GST_BUFFER_OFFSET_END (buffer) - GST_BUFFER_OFFSET (buffer);
    GstAudioInfo info;

    assert_near (GST_BUFFER_PTS (buffer), out.frames * 1e9 / RATE, 2);
    gst_audio_info_set_format (&info, GST_AUDIO_FORMAT_F32, RATE,
        gst_buffer_get_size (buffer) / 4 / frames, NULL);
    out = sound_join (out, sound_fold_down (fixture_read (&info, buffer)));
    gst_buffer_unref (buffer);
  }
  assert_below (sound_error (out, in), -100);
}
GST_END_TEST

GST_START_TEST (test_a_controller_drives_a_share_on_time)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 2);
  g_autoptr (GstControlSource) source = gst_interpolation_control_source_new ();
  Sound in = sound_pan (sound_sine (RATE, 500, 0.3), 1, 1, 0), out;

  g_object_set (source, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (source), 0, 1);
  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (source), GST_SECOND, 0);
  gst_object_add_control_binding (GST_OBJECT (fixture->element),
      gst_direct_control_binding_new_absolute (
          GST_OBJECT (fixture->element), "center", source));
  fixture_push (fixture, in, RATE);
  out = fixture_pull (fixture, 0);
  for (gsize i = 4800; i < 40000; i++)
    assert_near (AT (out, i, FL), AT (in, i, 0) * i / RATE, 1e-3);
}
GST_END_TEST

GST_START_TEST (test_the_parts_come_alone_or_together)
{
  g_autoptr (Fixture) split =
      fixture_new ("audioupmix output=split rear-gain=-9", 2);
  g_autoptr (Fixture) primary = fixture_new ("audioupmix output=primary", 2);
  g_autoptr (Fixture) ambience = fixture_new ("audioupmix output=ambience", 2);
  Sound in = fixture_music (9000, 2), all = fixture_run (split, in);
  Sound pairs[] = { fixture_run (primary, in), fixture_run (ambience, in) };

  fail_unless (fixture_output_info (split).flags & GST_AUDIO_FLAG_UNPOSITIONED);
  for (gint c = 0; c < 4; c++)
    fail_unless (sound_equal (
        sound_channel (all, c), sound_channel (pairs[c / 2], c % 2)));
  assert_below (sound_error (sound_mix (pairs[0], 1, pairs[1], 1), in), -120);
  assert_within (sound_error (pairs[0], in), -30, -1);
}
GST_END_TEST

GST_START_TEST (test_a_new_method_loses_nothing)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 2);
  GParamSpec *spec = g_object_class_find_property (
      G_OBJECT_GET_CLASS (fixture->element), "method");
  gint count = G_PARAM_SPEC_ENUM (spec)->enum_class->n_values;
  Sound in = fixture_music (count * 3333, 2);

  for (gint method = 0; method < count; method++) {
    g_object_set (fixture->element, "method", method, NULL);
    fixture_push (fixture, sound_slice (in, method * 3333, 3333), 500);
  }
  fixture_event (fixture, gst_event_new_eos ());
  assert_below (
      sound_error (sound_fold_down (fixture_pull (fixture, 0)), in), -100);
}
GST_END_TEST

static Suite *
audioupmix_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("audioupmix", &tc);

  tcase_add_test (tc, test_no_burst_in_the_rears_after_a_seek);
  tcase_add_test (tc, test_surround_passes_bit_for_bit_at_the_same_latency);
  tcase_add_test (tc, test_mono_stereo_and_surround_follow_each_other);
  tcase_add_test (tc, test_rears_and_sides_carry_the_same_sound);
  tcase_add_test (tc, test_a_stereo_sink_gets_the_untouched_stereo);
  tcase_add_test (tc, test_an_offer_that_tells_nothing_gets_one_warning);
  tcase_add_test (tc, test_stereo_without_a_mask_and_planar_to_interleaved);
  tcase_add_loop_test (tc, test_integers_saturate, 0, 2);
  tcase_add_loop_test (tc, test_a_new_layout_loses_nothing, 0, 2);
  tcase_add_test (tc, test_a_controller_drives_a_share_on_time);
  tcase_add_test (tc, test_the_parts_come_alone_or_together);
  tcase_add_test (tc, test_a_new_method_loses_nothing);
  return suite;
}

GST_CHECK_MAIN (audioupmix)
