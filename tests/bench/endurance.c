/* Ten hours through each element: memory must stay flat, and the last
 * timestamp must be exact.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

#define HOURS 10
#define BLOCK 44100

static glong
resident_kilobytes (void)
{
  g_autofree gchar *status = NULL;

  g_file_get_contents ("/proc/self/status", &status, NULL, NULL);
  return strtol (strstr (status, "VmRSS:") + strlen ("VmRSS:"), NULL, 10);
}

static GstPadProbeReturn
note_end (GstPad *pad, GstPadProbeInfo *info, gpointer end)
{
  *(GstClockTime *) end =
      GST_BUFFER_PTS (info->data) + GST_BUFFER_DURATION (info->data);
  return GST_PAD_PROBE_DROP;
}

/* The sound is some whole seconds long. */
static void
run_ten_hours (const gchar *description, Sound sound)
{
  g_autoptr (Fixture) fixture = fixture_new (description, 0);
  gint seconds = (gint) (sound.frames / BLOCK);
  g_autoptr (GstBuffer) block = NULL;
  GstClockTime end = 0;
  glong after_an_hour = 0;

  /* At this rate a hop is no whole number of nanoseconds. */
  fixture_set_format (fixture, GST_AUDIO_FORMAT_F32, 0, BLOCK, sound.channels);
  block = fixture_buffer (fixture, sound);
  gst_pad_add_probe (fixture->harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER,
      note_end, &end, NULL);
  for (gint i = 0; i < HOURS * 3600; i += seconds) {
    GstBuffer *buffer = gst_buffer_copy (block);

    GST_BUFFER_PTS (buffer) = i * GST_SECOND;
    fixture_push_buffer (fixture, buffer);
    gst_bus_set_flushing (fixture->bus, TRUE);
    gst_bus_set_flushing (fixture->bus, FALSE);
    if (i == 3600)
      after_an_hour = resident_kilobytes ();
  }
  fixture_event (fixture, gst_event_new_eos ());
  g_print ("%s: ends at %" GST_TIME_FORMAT
           "; %ld kB after an hour, %ld kB at the end\n",
      description, GST_TIME_ARGS (end), after_an_hour, resident_kilobytes ());
  fail_unless_equals_uint64 (end, GST_SECOND * 3600 * HOURS);
  assert_below (resident_kilobytes (), after_an_hour + 1024);
}

GST_START_TEST (test_ten_hours)
{
  run_ten_hours (subjects[__i__].description,
      fixture_music (BLOCK, subjects[__i__].channels));
}
GST_END_TEST

/* Most of its work is done only while there is a voice. */
GST_START_TEST (test_ten_hours_of_ratings)
{
  run_ten_hours ("audiointelligibility interval=1000000000",
      sound_pan (sound_speech ((gsize) 4 * BLOCK, 0.05, 2), 1, 1, 0));
}
GST_END_TEST

static Suite *
endurance_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("endurance", &tc);

  tcase_set_timeout (tc, 0);
  tcase_add_loop_test (tc, test_ten_hours, 0, subject_count);
  tcase_add_test (tc, test_ten_hours_of_ratings);
  return suite;
}

GST_CHECK_MAIN (endurance)
