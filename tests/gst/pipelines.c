/* audioupmix among real elements: encoders, playbin and live sources.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

#include <glib/gstdio.h>

#define SOURCE \
  "audiotestsrc num-buffers=10 ! audio/x-raw,channels=2,rate=48000 ! "
#define SPEAKERS(count, mask) \
  "audio/x-raw,channels=" #count ",channel-mask=(bitmask)" #mask

typedef struct {
  guint64 mask;
  guint64 frames;
} Tally;

static GstPadProbeReturn
count (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  Tally *tally = data;
  GstAudioInfo audio;

  gst_audio_info_from_caps (&audio, caps);
  gst_audio_channel_positions_to_mask (
      audio.position, audio.channels, FALSE, &tally->mask);
  tally->frames += gst_buffer_get_size (info->data) / audio.bpf;
  return GST_PAD_PROBE_OK;
}

static void
watch (GstElement *element, Tally *tally)
{
  gst_pad_add_probe (
      element->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, count, tally, NULL);
}

static gchar *
launch (const gchar *line, Tally *tally)
{
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) upmix =
      gst_bin_get_by_name (GST_BIN (pipeline), "upmix");

  watch (upmix, tally);
  return fixture_play (pipeline);
}

/* What alsasink offers for a device that takes from 1 to 8 channels. */
#define ALSA_OFFER(formats) \
  "audio/x-raw,channels=1" formats ";" SPEAKERS (2, 0x3) formats \
      ";" SPEAKERS (3, 0xb) formats ";" SPEAKERS (4, 0x33) formats \
      ";" SPEAKERS (6, 0x3f) formats ";" SPEAKERS (8, 0xc3f) formats

static const struct {
  const gchar *downstream;
  guint64 mask;
} choices[] = {
  /* Sinks, which playbin gets too. */
  { SPEAKERS (2, 0x3), 0x3 },
  { SPEAKERS (4, 0x33), 0x33 },
  { SPEAKERS (6, 0x3f), 0x3f },
  { SPEAKERS (8, 0xc3f), 0xc3f },
  { ALSA_OFFER (",format=S16LE,rate=[8000,192000]"), 0xc3f }, /* a card */
  { ALSA_OFFER (""), 0x3 }, /* a converter, before any card */
#define SINKS 6
  { "audio/x-raw,format=S16LE ! identity ! " ALSA_OFFER (""), 0x3 },
  { ALSA_OFFER (",format=S16LE"), 0x3 }, /* softvol over plug */
  { ALSA_OFFER (",rate=48000"), 0x3 }, /* route */
  { "audio/x-raw,channels=[1,6] ! identity ! " ALSA_OFFER (""), 0x3 },
  { "audio/x-raw,channels=6 ! identity ! " ALSA_OFFER (""), 0x3f },
  { "audio/x-raw,channels={2,4,6,8}", 0xc3f },
  { SPEAKERS (6, 0xc0f), 0xc0f },
  { "audio/x-raw,channels=1", 0x3 },
  { "audio/x-raw,channels=3", 0x7 },
  { "audio/x-raw,channels=5", 0x37 },
  { "audio/x-raw,channels=8", 0xc3f },
  { "audio/x-raw,channels=[1,32]", 0x3f },
  { "identity", 0x3f },
  /* A converter takes 5.1, and so gets no layout that version 0.1 lacked. */
  { SPEAKERS (3, 0xb), 0x3f },
  { SPEAKERS (12, 0x33c3f), 0x3f },
  { SPEAKERS (12, 0x33c3f) ";" SPEAKERS (8, 0xc3f), 0xc3f },
  { SPEAKERS (3, 0xb) ";" SPEAKERS (2, 0x3), 0x3 },
  { "audio/x-raw,channels=7", 0x3f },
  { "avenc_ac3", 0x3f },
  { "avenc_aac", 0x3f },
  { "flacenc", 0x3f },
  { "opusenc", 0x3f },
  { "vorbisenc", 0x3f },
  { "wavenc", 0x3f },
};

GST_START_TEST (test_auto_layout_behind_a_converter)
{
  g_autofree gchar *line = g_strdup_printf (SOURCE
      "audioupmix name=upmix ! audioconvert ! %s ! fakesink",
      choices[__i__].downstream);
  Tally tally = { 0 };
  g_autofree gchar *error = launch (line, &tally);

  fail_if (error, "%s", error);
  fail_unless_equals_uint64_hex (tally.mask, choices[__i__].mask);
  fail_unless_equals_int (tally.frames, 10240);
}
GST_END_TEST

static const gchar *const hopeless[] = {
  "layout=7.1 ! audio/x-raw,channels=6",
  "layout=quad ! audio/x-raw,channels=2",
  "! audioconvert ! audio/x-raw,channels=10",
  "! audioconvert ! " SPEAKERS (10, 0x0),
};

GST_START_TEST (test_a_hopeless_downstream_gets_advice)
{
  g_autofree gchar *line = g_strdup_printf (
      SOURCE "audioupmix name=upmix %s ! fakesink", hopeless[__i__]);
  Tally tally = { 0 };
  g_autofree gchar *error = launch (line, &tally);

  fail_unless (error && strstr (error, "Set \"layout\""), "%s", error);
}
GST_END_TEST

#define PROCESS "surround-input=process "
#define TO_STEREO "! audio/x-raw,channels=2"

/* Either the output's mask, or some words of the error. */
static const struct {
  const gchar *input, *rest;
  guint64 mask;
  const gchar *advice;
} routes[] = {
  { SPEAKERS (6, 0x3f), "layout=7.1", 0x3f },
  { SPEAKERS (6, 0x3f), PROCESS "layout=7.1", 0xc3f },
  { SPEAKERS (6, 0x3f), PROCESS TO_STEREO, 0x3 },
  { SPEAKERS (6, 0x3f), PROCESS "output=voice", 0x3 },
  { SPEAKERS (6, 0x3f) " ! audioconvert",
      PROCESS "! audioconvert ! " SPEAKERS (8, 0xc3f), 0xc3f },
  { SPEAKERS (8, 0xff), PROCESS "layout=7.1.4 ! audio/x-raw,channels=12",
      0x33c3f },
  { SPEAKERS (12, 0x33c3f), PROCESS "layout=2.1", 0xb },
  { SPEAKERS (2, 0x3), "layout=3.1 ! audioconvert ! " SPEAKERS (4, 0xf), 0xf },
  { SPEAKERS (2, 0x3), "! " SPEAKERS (3, 0xb), 0xb },
  { SPEAKERS (2, 0x3), "! " SPEAKERS (12, 0x33c3f), 0x33c3f },
  { SPEAKERS (2, 0x3), PROCESS "! audioconvert ! " SPEAKERS (7, 0xd0f), 0xd0f },
  { SPEAKERS (6, 0x3f), PROCESS "! audioconvert ! " SPEAKERS (12, 0x33c3f),
      0x33c3f },
  /* A downstream that takes anything makes no input lose speakers. */
  { SPEAKERS (8, 0xc3f), PROCESS, 0xc3f },
  { SPEAKERS (6, 0xc0f), PROCESS, 0xc0f },
  { SPEAKERS (6, 0xc0f), PROCESS "! audioconvert ! flacenc", 0x3f },
  { SPEAKERS (4, 0x33), PROCESS, 0x3f },
  { SPEAKERS (6, 0x3f), PROCESS "layout=stereo ! audio/x-raw,channels=6", 0,
      "Set \"layout\"" },
  /* Channels that cannot be placed. */
  { SPEAKERS (6, 0x0), PROCESS "layout=stereo", 0 },
  { SPEAKERS (16, 0x0), PROCESS "! audioconvert ! audio/x-raw,channels=16", 0 },
  { SPEAKERS (14, 0xf3c3f), PROCESS, 0xf3c3f },
  { SPEAKERS (6, 0x0), PROCESS TO_STEREO, 0, "Set a \"channel-mask\"" },
  { SPEAKERS (6, 0x0), PROCESS "! audioconvert " TO_STEREO, 0,
      "Set a \"channel-mask\"" },
  { SPEAKERS (6, 0x0), "! audioconvert " TO_STEREO, 0,
      "Set a \"channel-mask\"" },
  { SPEAKERS (14, 0xf3c3f), PROCESS TO_STEREO, 0, "\"mix-matrix\"" },
  { SPEAKERS (16, 0x0), PROCESS "! " SPEAKERS (6, 0x3f), 0, "\"mix-matrix\"" },
  /* And what those errors advise. */
  { SPEAKERS (6, 0x0) " ! capssetter caps=\"" SPEAKERS (6, 0x3f) "\"",
      PROCESS TO_STEREO, 0x3 },
  { SPEAKERS (3, 0x0),
      PROCESS "! audioconvert "
              "mix-matrix=\"<<(float)1,(float)0,(float)1>,<(float)0,(float)1,("
              "float)1>>\" " TO_STEREO,
      0 },
};

GST_START_TEST (test_surround_input_finds_its_way_or_gets_advice)
{
  g_autofree gchar *line =
      g_strdup_printf ("audiotestsrc num-buffers=10 ! %s ! audioupmix "
                       "name=upmix method=pca %s ! fakesink",
          routes[__i__].input, routes[__i__].rest);
  Tally tally = { 0 };
  g_autofree gchar *error = launch (line, &tally);

  if (routes[__i__].advice) {
    fail_unless (error && strstr (error, routes[__i__].advice), "%s", error);
  } else {
    fail_if (error, "%s", error);
    fail_unless_equals_uint64_hex (tally.mask, routes[__i__].mask);
    fail_unless_equals_int (tally.frames, 10240);
  }
}
GST_END_TEST

static GstPadProbeReturn
toggle_processing (GstPad *pad, GstPadProbeInfo *info, gpointer upmix)
{
  guint64 buffer = GST_BUFFER_OFFSET (info->data) / 1024;

  if (buffer % 3 == 2)
    gst_util_set_object_arg (
        upmix, "surround-input", buffer % 2 ? "pass" : "process");
  return GST_PAD_PROBE_OK;
}

/* While surround passes, the converter has to mix it down for a stereo sink. */
GST_START_TEST (test_surround_input_may_change_while_playing)
{
  g_autofree gchar *line =
      g_strdup_printf ("audiotestsrc name=source num-buffers=20 ! " SPEAKERS (
                           6, 0x3f) " ! audioconvert ! "
                                    "audioupmix name=upmix %s ! fakesink",
          __i__ ? TO_STEREO : "layout=7.1.4");
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (pipeline), "source");
  g_autoptr (GstElement) upmix =
      gst_bin_get_by_name (GST_BIN (pipeline), "upmix");
  g_autofree gchar *error = NULL;
  Tally tally = { 0 };

  watch (upmix, &tally);
  gst_pad_add_probe (source->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      toggle_processing, upmix, NULL);
  error = fixture_play (pipeline);
  fail_if (error, "%s", error);
  fail_unless_equals_int (tally.frames, 20 * 1024);
}
GST_END_TEST

/* Returns the URI of a file of 10240 frames. */
static gchar *
make_track (const gchar *caps)
{
  g_autofree gchar *path = NULL;
  g_autofree gchar *line = NULL;
  g_autoptr (GstElement) pipeline = NULL;

  g_close (g_file_open_tmp ("upmix-XXXXXX.flac", &path, NULL), NULL);
  line = g_strdup_printf ("audiotestsrc num-buffers=10 ! %s ! flacenc ! "
                          "filesink location=\"%s\"",
      caps, path);
  pipeline = gst_parse_launch (line, NULL);
  fail_if (fixture_play (pipeline));
  return gst_filename_to_uri (path, NULL);
}

static void
next_track (GstElement *playbin, gchar ***uris)
{
  if (**uris)
    g_object_set (playbin, "uri", *(*uris)++, NULL);
}

/* If a track ends while playbin is still on its way to PLAYING, that change can
 * reach the track's selector after playbin has shut it down. */
static void
on_about_to_finish (GstElement *playbin, gchar ***uris)
{
  if (**uris)
    gst_element_get_state (playbin, NULL, NULL, 60 * GST_SECOND);
  next_track (playbin, uris);
}

static Tally
play (const gchar *player, const gchar *sink_caps, gchar **uris)
{
  g_autoptr (GstElement) playbin =
      gst_object_ref_sink (gst_element_factory_make (player, NULL));
  g_autofree gchar *sink =
      g_strdup_printf ("capsfilter caps=\"%s\" ! fakesink", sink_caps);
  GstElement *upmix = gst_element_factory_make ("audioupmix", NULL);
  g_autofree gchar *error = NULL;
  gchar **next = uris;
  Tally tally = { 0 };

  watch (upmix, &tally);
  g_object_set (playbin, "audio-filter", upmix, "audio-sink",
      gst_parse_bin_from_description (sink, TRUE, NULL), NULL);
  next_track (playbin, &next);
  g_signal_connect (
      playbin, "about-to-finish", G_CALLBACK (on_about_to_finish), &next);
  error = fixture_play (playbin);
  for (; *uris; uris++) {
    g_autofree gchar *path = gst_uri_get_location (*uris);

    g_remove (path);
    g_free (*uris);
  }
  fail_if (error, "%s", error);
  return tally;
}

GST_START_TEST (test_auto_layout_in_playbin)
{
  gchar *uris[] = { make_track ("audio/x-raw,channels=2"), NULL };
  gint sink = __i__ % SINKS;
  Tally tally = play (
      __i__ < SINKS ? "playbin" : "playbin3", choices[sink].downstream, uris);

  fail_unless_equals_uint64_hex (tally.mask, choices[sink].mask);
  fail_unless_equals_int (tally.frames, 10240);
}
GST_END_TEST

GST_START_TEST (test_gapless_tracks_of_different_formats)
{
  gchar *uris[] = {
    make_track ("audio/x-raw,channels=2,rate=44100"),
    make_track ("audio/x-raw,channels=2,rate=48000"),
    make_track (SPEAKERS (6, 0x3f) ",rate=48000"),
    make_track ("audio/x-raw,channels=1,rate=22050"),
    NULL,
  };

  fail_unless_equals_int (
      play ("playbin", SPEAKERS (6, 0x3f), uris).frames, 4 * 10240);
}
GST_END_TEST

/* On a test clock, so that the machine's load cannot matter: every buffer
 * must have arrived by its running time plus the pipeline's latency. */
GST_START_TEST (test_nothing_is_late_with_a_live_source)
{
  GstHarness *h = gst_harness_new ("audioupmix");
  g_autoptr (GstClock) clock = NULL;
  GstClockTime latency, end = 0;
  GstBuffer *buffer;

  gst_harness_add_src_parse (h,
      "audiotestsrc is-live=true samplesperbuffer=480 ! "
      "capsfilter caps=audio/x-raw,channels=2,rate=48000",
      TRUE);
  clock = GST_CLOCK (gst_harness_get_testclock (h->src_harness));
  gst_harness_set_upstream_latency (h, 10 * GST_MSECOND);
  latency = gst_harness_query_latency (h);
  for (gint i = 0; i < 100; i++) {
    fail_unless_equals_int (gst_harness_push_from_src (h), GST_FLOW_OK);
    while ((buffer = gst_harness_try_pull (h))) {
      assert_below (
          gst_clock_get_time (clock), GST_BUFFER_PTS (buffer) + latency);
      end = GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer);
      gst_buffer_unref (buffer);
    }
  }
  assert_within (end, GST_SECOND - latency, GST_SECOND);
  gst_harness_teardown (h);
}
GST_END_TEST

static Suite *
pipelines_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("pipelines", &tc);

  tcase_add_loop_test (
      tc, test_auto_layout_behind_a_converter, 0, G_N_ELEMENTS (choices));
  tcase_add_loop_test (
      tc, test_a_hopeless_downstream_gets_advice, 0, G_N_ELEMENTS (hopeless));
  tcase_add_loop_test (tc, test_surround_input_finds_its_way_or_gets_advice, 0,
      G_N_ELEMENTS (routes));
  tcase_add_loop_test (tc, test_surround_input_may_change_while_playing, 0, 2);
  tcase_add_loop_test (tc, test_auto_layout_in_playbin, 0, 2 * SINKS);
  tcase_add_test (tc, test_gapless_tracks_of_different_formats);
  tcase_add_test (tc, test_nothing_is_late_with_a_live_source);
  return suite;
}

GST_CHECK_MAIN (pipelines)
