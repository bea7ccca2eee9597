/* audiobinaural: its caps, its messages, and the files of its heads.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

#include <dlfcn.h>
#include <glib/gstdio.h>
#include <mysofa.h>
#include <sys/stat.h>
#include <unistd.h>

#define PLAIN "audiobinaural room=0 equalize=false"
#define IDEAL PLAIN " sofa=\"" IDEAL_HEAD "\""
#define SOURCE(count, mask) \
  "audiotestsrc num-buffers=3 ! audio/x-raw,channels=" #count \
  ",channel-mask=(bitmask)" #mask " ! "

/* Whoever holds this makes the reading of any file last that long. */
static GMutex slow_disk;

/* The plugin gets this function in place of libmysofa's. */
struct MYSOFA_HRTF *
mysofa_load (const char *filename, int *err)
{
  typeof (mysofa_load) *real;

  g_mutex_lock (&slow_disk);
  g_mutex_unlock (&slow_disk);
  *(void **) &real =
      dlsym (dlopen ("libmysofa.so.1", RTLD_LAZY), "mysofa_load");
  return real (filename, err);
}

static const struct {
  const gchar *upstream;
  gint channels;
} feeds[] = {
  { SOURCE (2, 0x3) "audioupmix", 6 },
  { SOURCE (1, 0x0) "audioupmix ! queue ! audioconvert", 6 },
  { SOURCE (2, 0x3) "audioupmix layout=7.1.4", 12 },
  { SOURCE (2, 0x3) "audioupmix layout=stereo", 2 },
  /* Asking for 5.1 must not make a converter lose or invent speakers. */
  { SOURCE (8, 0xc3f) "audioconvert ! audioupmix ! audioconvert", 8 },
  { SOURCE (12, 0x33c3f) "audioconvert", 12 },
  { SOURCE (2, 0x3) "audioconvert", 2 },
  { SOURCE (1, 0x0) "audioconvert", 1 },
  { SOURCE (2, 0x0) "identity", 2 },
};

static GstPadProbeReturn
note_channels (GstPad *pad, GstPadProbeInfo *info, gpointer channels)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  gst_structure_get_int (
      gst_caps_get_structure (caps, 0), "channels", channels);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_it_asks_for_surround_and_gives_stereo)
{
  g_autofree gchar *line = g_strconcat (feeds[__i__].upstream,
      " ! " IDEAL " name=ears ! audioconvert ! fakesink", NULL);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) ears =
      gst_bin_get_by_name (GST_BIN (pipeline), "ears");
  g_autofree gchar *error = NULL;
  gint in = 0, out = 0;

  gst_pad_add_probe (ears->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      note_channels, &in, NULL);
  gst_pad_add_probe (ears->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      note_channels, &out, NULL);
  error = fixture_play (pipeline);
  fail_if (error, "%s", error);
  fail_unless_equals_int (in, feeds[__i__].channels);
  fail_unless_equals_int (out, 2);
}
GST_END_TEST

GST_START_TEST (test_channels_that_it_cannot_place_are_an_error)
{
  g_autoptr (GstElement) pipeline =
      gst_parse_launch (__i__ ? SOURCE (6, 0x0) IDEAL " ! fakesink"
                              : SOURCE (13, 0x33d3f) IDEAL " ! fakesink",
          NULL);
  g_autofree gchar *error = fixture_play (pipeline);

  fail_unless (
      error && strstr (error, "up to 12 channels with their positions"), "%s",
      error);
}
GST_END_TEST

GST_START_TEST (test_the_latency_is_at_most_6_ms)
{
  g_autoptr (Fixture) fixture = fixture_new (IDEAL, 0);

  for (gint rate = 8000; rate <= 384000; rate *= 2) {
    fixture_set_format (fixture, GST_AUDIO_FORMAT_F32, 0, rate, 6);
    fixture_push (fixture, sound_new (10, 6), 10);
    assert_within (gst_harness_query_latency (fixture->harness), GST_MSECOND,
        6 * GST_MSECOND);
  }
}
GST_END_TEST

/* By ITU-R BS.1770, a full-scale sine of 997 Hz in one channel has -3.01 LUFS.
 */
GST_START_TEST (test_its_messages_tell_loudness_peaks_and_limiting)
{
  g_autoptr (Fixture) fixture = fixture_new (
      IDEAL " post-messages=true interval=500000000 ceiling=-6", 2);
  g_autoptr (GstMessage) message = NULL;
  const GstStructure *fields;
  gdouble in, out, limited;
  const GValue *peaks;

  fixture_run (fixture, sound_pan (sound_sine (RATE + 500, 997, 1), 1, 0.1, 0));
  gst_message_unref (gst_bus_pop_filtered (fixture->bus, GST_MESSAGE_ELEMENT));
  message = gst_bus_pop_filtered (fixture->bus, GST_MESSAGE_ELEMENT);
  fail_unless (gst_message_has_name (message, "audiobinaural"));
  fields = gst_message_get_structure (message);
  fail_unless (gst_structure_get (fields, "loudness-in", G_TYPE_DOUBLE, &in,
      "loudness-out", G_TYPE_DOUBLE, &out, "limited", G_TYPE_DOUBLE, &limited,
      NULL));
  assert_near (in, -3.01 + decibels (1.01), 0.05);
  assert_near (out, in - 6, 0.1);
  assert_near (limited, 6, 0.1);
  peaks = gst_structure_get_value (fields, "peak");
  fail_unless_equals_int (gst_value_array_get_size (peaks), 2);
  assert_near (
      g_value_get_double (gst_value_array_get_value (peaks, 1)), -26, 0.1);
}
GST_END_TEST

enum {
  MISSING,
  FOLDER,
  PIPE,
  EMPTY,
  FOREIGN,
  CUT_IN_HEADER,
  CUT_AT_END,
  DAMAGED,
  TOO_LARGE,
  FAULTS
};

static const gchar *const causes[FAULTS] = { "No such file", "a directory",
  "not a regular file", "empty", "not a SOFA file", "cut off after 30",
  "cut off after", "damaged", "larger than the limit of 1024 MiB" };

static gchar *
make_bad_file (gint fault)
{
  g_autofree gchar *good = NULL;
  gchar *path;
  gsize size;

  close (g_file_open_tmp ("bad head XXXXXX.sofa", &path, NULL));
  fail_unless (g_file_get_contents (IDEAL_HEAD, &good, &size, NULL));
  if (fault == FOREIGN)
    memcpy (good, "RIFF", sizeof "RIFF");
  if (fault == DAMAGED)
    memset (good + 48, 0, 1000);
  g_remove (path);
  if (fault == FOLDER)
    fail_if (g_mkdir (path, 0700));
  else if (fault == PIPE)
    fail_if (mkfifo (path, 0600));
  else if (fault != MISSING)
    fail_unless (g_file_set_contents (path, good, (gssize) size, NULL));
  if (fault == EMPTY || fault == CUT_IN_HEADER)
    fail_if (truncate (path, fault == EMPTY ? 0 : 30));
  if (fault == CUT_AT_END || fault == TOO_LARGE)
    fail_if (truncate (path, fault == TOO_LARGE ? (1 << 30) + 1 : size - 1));
  return path;
}

static void
assert_names (const gchar *complaint, const gchar *path, gint fault)
{
  fail_unless (complaint && strstr (complaint, path)
          && strstr (complaint, causes[fault]),
      "%s", complaint);
}

GST_START_TEST (test_a_bad_file_is_an_error_that_names_it_and_the_cause)
{
  g_autofree gchar *path = make_bad_file (__i__);
  g_autofree gchar *line = g_strdup_printf (
      SOURCE (2, 0x3) "audiobinaural sofa=\"%s\" ! fakesink", path);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autofree gchar *error = fixture_play (pipeline);

  g_remove (path);
  assert_names (error, path, __i__);
}
GST_END_TEST

GST_START_TEST (test_while_playing_a_bad_file_leaves_the_head_with_a_warning)
{
  g_autoptr (Fixture) fixture = fixture_new (IDEAL, 2);
  g_autofree gchar *path = make_bad_file (__i__), *warning = NULL, *kept = NULL;
  Sound in = fixture_music (4000, 2);
  GstMessage *message;

  fixture_push (fixture, sound_slice (in, 0, 1000), 1000);
  g_object_set (fixture->element, "sofa", path, NULL);
  message = gst_bus_timed_pop_filtered (
      fixture->bus, 60 * GST_SECOND, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR);
  g_remove (path);
  fail_unless (gst_bus_post (fixture->bus, message));
  warning = fixture_complaint (fixture->bus, GST_MESSAGE_WARNING);
  assert_names (warning, path, __i__);
  g_object_get (fixture->element, "sofa", &kept, NULL);
  fail_unless_equals_string (kept, IDEAL_HEAD);

  fixture_push (fixture, sound_slice (in, 1000, 3000), 1000);
  fixture_event (fixture, gst_event_new_eos ());
  assert_below (sound_error (fixture_pull (fixture, 0), in), -100);
}
GST_END_TEST

/* A whole number of periods of each tone. */
#define BLOCK 2400

static Sound
play_block (Fixture *fixture)
{
  fixture_push (fixture,
      sound_mix (sound_pan (sound_sine (BLOCK, 220, 0.2), 1, 0, 0), 1,
          sound_pan (sound_sine (BLOCK, 340, 0.2), 0, 1, 0), 1),
      480);
  return fixture_pull (fixture, GST_CLOCK_TIME_NONE);
}

/* A step of size s has a roughness of 3 s, so this bounds any at -80 dBFS. */
GST_START_TEST (test_a_new_head_neither_stalls_nor_clicks)
{
  g_autoptr (Fixture) fixture = fixture_new (IDEAL, 2);
  g_autoptr (Fixture) kemar = fixture_new (PLAIN, 2);
  Sound out = play_block (fixture), wanted = play_block (kemar);
  gint blocks = 0;

  g_mutex_lock (&slow_disk);
  /* The first of these is overtaken before it has been read. */
  g_object_set (fixture->element, "sofa", IDEAL_HEAD, NULL);
  g_object_set (fixture->element, "sofa", NULL, NULL);
  for (gint i = 0; i < 3; i++) {
    out = sound_join (out, play_block (fixture));
    wanted = sound_join (wanted, play_block (kemar));
  }
  assert_within (out.frames, 3.9 * BLOCK, 4 * BLOCK);
  assert_within (sound_error (out, wanted), -10, 20);
  g_mutex_unlock (&slow_disk);

  do {
    fail_unless (blocks++ < 1200);
    out = sound_join (sound_tail (out, 0.001), play_block (fixture));
    wanted = play_block (kemar);
    assert_below (sound_roughness (out), 3e-4);
  } while (
      sound_error (sound_tail (out, 0.04), sound_tail (wanted, 0.04)) > -100);
  fail_if (fixture_complaint (fixture->bus, GST_MESSAGE_WARNING));
}
GST_END_TEST

static void
on_finalized (gpointer queue, GObject *element)
{
  g_async_queue_push (queue, queue);
}

GST_START_TEST (test_it_stops_while_a_file_is_being_read)
{
  g_autoptr (GAsyncQueue) finalized = g_async_queue_new ();
  Fixture *fixture = fixture_new (IDEAL, 2);
  GstElement *element = gst_object_ref (fixture->element);

  g_object_weak_ref (G_OBJECT (element), on_finalized, finalized);
  play_block (fixture);
  g_mutex_lock (&slow_disk);
  g_object_set (element, "sofa", IDEAL_HEAD, NULL);
  play_block (fixture);
  fail_unless (gst_element_set_state (element, GST_STATE_NULL));
  g_mutex_unlock (&slow_disk);
  fixture_free (fixture);
  gst_object_unref (element);
  fail_unless (g_async_queue_timeout_pop (finalized, 60 * G_USEC_PER_SEC));
}
GST_END_TEST

static Suite *
audiobinaural_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("audiobinaural", &tc);

  tcase_add_loop_test (
      tc, test_it_asks_for_surround_and_gives_stereo, 0, G_N_ELEMENTS (feeds));
  tcase_add_loop_test (
      tc, test_channels_that_it_cannot_place_are_an_error, 0, 2);
  tcase_add_test (tc, test_the_latency_is_at_most_6_ms);
  tcase_add_test (tc, test_its_messages_tell_loudness_peaks_and_limiting);
  tcase_add_loop_test (
      tc, test_a_bad_file_is_an_error_that_names_it_and_the_cause, 0, FAULTS);
  tcase_add_loop_test (tc,
      test_while_playing_a_bad_file_leaves_the_head_with_a_warning, 0, FAULTS);
  tcase_add_test (tc, test_a_new_head_neither_stalls_nor_clicks);
  tcase_add_test (tc, test_it_stops_while_a_file_is_being_read);
  return suite;
}

GST_CHECK_MAIN (audiobinaural)
