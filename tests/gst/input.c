/* Formats and bad input, for every element.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

#define CHANNELS (subjects[__i__].channels)

GST_START_TEST (test_every_format_gives_the_same_sound)
{
  static const GstAudioFormat formats[] = { GST_AUDIO_FORMAT_F32,
    GST_AUDIO_FORMAT_F64, GST_AUDIO_FORMAT_S16, GST_AUDIO_FORMAT_S32 };
  g_autoptr (Fixture) reference = fixture_for (__i__);
  Sound in = fixture_music (6000, CHANNELS), wanted;

  for (gsize i = 0; i < in.frames * in.channels; i++)
    in.samples[i] = roundf (in.samples[i] * 0x1p15f) * 0x1p-15f;
  wanted = fixture_run (reference, in);
  for (guint i = 0; i < 2 * G_N_ELEMENTS (formats); i++) {
    g_autoptr (Fixture) fixture = fixture_new (subjects[__i__].description, 0);

    fixture_set_format (fixture, formats[i / 2], i % 2, RATE, CHANNELS);
    fail_unless_equals_int (fixture_output_info (fixture).layout, i % 2);
    assert_below (
        sound_peak (sound_mix (fixture_run (fixture, in), 1, wanted, -1)),
        formats[i / 2] == GST_AUDIO_FORMAT_S16 ? 0x1p-16 : 0x1p-31);
  }
}
GST_END_TEST

GST_START_TEST (test_the_rate_may_change)
{
  static const gint rates[] = { 44100, 48000, 8000, 384000 };
  g_autoptr (Fixture) fixture = fixture_for (__i__);

  for (guint i = 0; i < G_N_ELEMENTS (rates); i++) {
    Sound in = fixture_music (rates[i] / 10, CHANNELS);

    fixture_set_format (fixture, GST_AUDIO_FORMAT_F32, 0, rates[i], CHANNELS);
    fixture_push (fixture, in, 1000);
    fixture_event (fixture, gst_event_new_stream_start ("next"));
    assert_below (
        sound_error (fixture_restore (
                         fixture_pull (fixture, i * GST_SECOND / 10), CHANNELS),
            in),
        -100);
  }
}
GST_END_TEST

GST_START_TEST (test_a_rate_out_of_range_is_refused_with_the_range)
{
  g_autoptr (Fixture) fixture = fixture_new (subjects[__i__].description, 0);
  g_autofree gchar *warning = NULL;

  fixture_set_format (fixture, GST_AUDIO_FORMAT_F32, 0, 4000, CHANNELS);
  fail_unless_equals_int (
      gst_harness_push (
          fixture->harness, fixture_buffer (fixture, sound_new (10, CHANNELS))),
      GST_FLOW_NOT_NEGOTIATED);
  warning = fixture_complaint (fixture->bus, GST_MESSAGE_WARNING);
  fail_unless (warning && strstr (warning, "8000 to 384000 Hz, not 4000"));
}
GST_END_TEST

GST_START_TEST (test_bad_samples_are_silence_with_one_warning)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  g_autoptr (Fixture) other = fixture_for (__i__);
  Sound clean = fixture_music (12000, CHANNELS), dirty = sound_scale (clean, 1);
  g_autofree gchar *warning = NULL;

  AT (dirty, 100, 0) = NAN;
  AT (dirty, 5000, 1) = -INFINITY;
  AT (dirty, 9000, 0) = 1e30f;
  AT (clean, 100, 0) = AT (clean, 5000, 1) = AT (clean, 9000, 0) = 0;
  fail_unless (
      sound_equal (fixture_run (fixture, dirty), fixture_run (other, clean)));
  warning = fixture_complaint (fixture->bus, GST_MESSAGE_WARNING);
  fail_unless (warning && strstr (warning, "count as silence"));
  fail_if (fixture_complaint (fixture->bus, GST_MESSAGE_WARNING));
  fail_if (fixture_complaint (other->bus, GST_MESSAGE_WARNING));
}
GST_END_TEST

GST_START_TEST (test_a_buffer_before_caps_is_an_error)
{
  g_autofree gchar *line =
      g_strdup_printf ("fakesrc format=time sizetype=fixed "
                       "num-buffers=1 ! %s ! fakesink",
          subjects[__i__].description);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autofree gchar *error = fixture_play (pipeline);

  fail_unless (error && strstr (error, "before its format"), "%s", error);
}
GST_END_TEST

GST_START_TEST (test_part_of_a_frame_is_an_error)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  GstBuffer *buffer = fixture_buffer (fixture, sound_new (10, CHANNELS));
  g_autofree gchar *error = NULL;

  gst_buffer_resize (buffer, 0, gst_buffer_get_size (buffer) - 1);
  fail_unless_equals_int (
      gst_harness_push (fixture->harness, buffer), GST_FLOW_ERROR);
  error = fixture_complaint (fixture->bus, GST_MESSAGE_ERROR);
  fail_unless (error && strstr (error, "whole frames"));
}
GST_END_TEST

GST_START_TEST (test_unaligned_memory)
{
  g_autoptr (Fixture) fixture = fixture_for (__i__);
  Sound in = fixture_music (3000, CHANNELS);
  gsize size = in.frames * fixture->info.bpf;
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, size + 1, NULL);

  gst_buffer_fill (buffer, 1, in.samples, size);
  gst_buffer_resize (buffer, 1, size);
  fixture_push_buffer (fixture, buffer);
  fixture_event (fixture, gst_event_new_eos ());
  assert_below (
      sound_error (fixture_restore (fixture_pull (fixture, 0), CHANNELS), in),
      -100);
}
GST_END_TEST

static Suite *
input_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("input", &tc);

  tcase_add_loop_test (
      tc, test_every_format_gives_the_same_sound, 0, subject_count);
  tcase_add_loop_test (tc, test_the_rate_may_change, 0, restoring_count);
  tcase_add_loop_test (
      tc, test_a_rate_out_of_range_is_refused_with_the_range, 0, subject_count);
  tcase_add_loop_test (
      tc, test_bad_samples_are_silence_with_one_warning, 0, subject_count);
  tcase_add_loop_test (
      tc, test_a_buffer_before_caps_is_an_error, 0, subject_count);
  tcase_add_loop_test (tc, test_part_of_a_frame_is_an_error, 0, subject_count);
  tcase_add_loop_test (tc, test_unaligned_memory, 0, restoring_count);
  return suite;
}

GST_CHECK_MAIN (input)
