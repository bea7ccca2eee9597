/* Messages and refusals: what the elements add to the core.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

/* The next element message of that name, or NULL. */
static GstStructure *
next_message (Fixture *fixture, const gchar *name)
{
  for (;;) {
    g_autoptr (GstMessage) message =
        gst_bus_pop_filtered (fixture->bus, GST_MESSAGE_ELEMENT);

    if (!message)
      return NULL;
    if (gst_message_has_name (message, name))
      return gst_structure_copy (gst_message_get_structure (message));
  }
}

static gdouble
number (const GstStructure *s, const gchar *field)
{
  const GValue *value = s ? gst_structure_get_value (s, field) : NULL;

  fail_unless (value, "no %s", field);
  return G_VALUE_HOLDS_UINT64 (value)
      ? (gdouble) g_value_get_uint64 (value) / GST_SECOND
      : g_value_get_double (value);
}

GST_START_TEST (test_meter_messages_cover_the_stream)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audioupmix post-messages=true", 2);
  g_autoptr (Fixture) mute = fixture_new ("audioupmix", 2);
  Sound in = sound_pan (sound_sine (RATE, 997, 1), 1, 1, 0);
  gdouble covered = 0;
  GstStructure *s;

  fixture_run (fixture, in);
  while ((s = next_message (fixture, "audioupmix"))) {
    assert_near (number (s, "running-time"), covered, 0.001);
    covered += number (s, "duration");
    assert_near (number (s, "loudness-in"), 0, 0.05); /* by the standard */
    assert_near (number (s, "handed-back"), 3.01, 0.05);
    assert_below (number (s, "rear-to-front"), -60);
    assert_near (g_value_get_double (gst_value_array_get_value (
                     gst_structure_get_value (s, "peak"), FC)),
        0, 0.01);
    fail_unless_equals_string (
        gst_structure_get_string (s, "format"), "stereo");
    gst_structure_free (s);
  }
  assert_near (covered, 1, 1e-6);
  fixture_run (mute, in);
  fail_if (next_message (mute, "audioupmix"));
}
GST_END_TEST

GST_START_TEST (test_each_detected_switch_posts_a_message)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audioupmix detect=true detect-hold=500000000", 6);
  Sound real = fixture_music (RATE, 6);

  fixture_run (fixture,
      sound_join (
          sound_join (real, sound_widen (fixture_music (RATE, 2), 6, 0)),
          real));
  for (gint i = 0; i < 2; i++) {
    g_autoptr (GstStructure) s = next_message (fixture, "audioupmix-detect");

    assert_near (number (s, "timestamp"), i ? 2 : 1.5, 0.045);
    fail_unless_equals_string (
        gst_structure_get_string (s, "format"), i ? "surround" : "stereo");
  }
  fail_if (next_message (fixture, "audioupmix-detect"));
}
GST_END_TEST

GST_START_TEST (test_sixteen_bits_at_full_scale_fold_down)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 0);
  Sound in = sound_pan (sound_sine (RATE, 440, 1), 1, 1, 0);

  fixture_set_format (fixture, GST_AUDIO_FORMAT_S16, 0, RATE, 2);
  assert_below (
      sound_error (sound_fold_down (fixture_run (fixture, in)), in), -85);
}
GST_END_TEST

GST_START_TEST (test_audiocenter_passes_mono)
{
  g_autoptr (Fixture) fixture = fixture_new ("audiocenter mode=attenuate", 1);
  Sound in = fixture_music (5000, 1);

  fail_unless (sound_equal (fixture_run (fixture, in), in));
}
GST_END_TEST

GST_START_TEST (test_stems_and_their_messages)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audiounmix output=stems objects=2 post-messages=true", 4);
  Sound mono = sound_noise (RATE, 1, 0.1, 1);
  Sound out = fixture_run (
      fixture, sound_place (mono, 4, (double[]){ 0, 0.5, 0, 0.5 }));
  g_autoptr (GstStructure) s = next_message (fixture, "audiounmix");
  const GValue *objects = gst_structure_get_value (s, "objects");

  fail_unless (out.channels == 5
      && fixture_output_info (fixture).flags & GST_AUDIO_FLAG_UNPOSITIONED);
  assert_below (sound_error (sound_channel (out, 3), mono), -40);
  fail_unless_equals_int (gst_value_array_get_size (objects), 1);
  assert_near (
      number (gst_value_get_structure (gst_value_array_get_value (objects, 0)),
          "direction"),
      90, 1);
  assert_near (number (s, "common-strength"), 0, 0);
}
GST_END_TEST

typedef struct {
  Fixture *fixture;
  gint queries_to_wait;
  const gchar *output;
} LateChange;

static GstPadProbeReturn
change_output (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  LateChange *change = data;

  if (change->queries_to_wait-- == 0)
    fixture_set (change->fixture, "output", change->output);
  return GST_PAD_PROBE_OK;
}

/* Another thread may set the property between any two steps of a negotiation.
 * The queries to downstream mark those steps. */
GST_START_TEST (test_stems_can_be_switched_during_a_negotiation)
{
  gboolean to_stems = __i__ % 2;
  g_autoptr (Fixture) fixture = fixture_new ("audiounmix objects=2", 8);
  LateChange change = { fixture, __i__ / 2, to_stems ? "stems" : "mix" };
  GstPad *pad = fixture->harness->sinkpad;
  Sound in = fixture_music (RATE / 4, 8);
  gulong probe;

  fixture_set (fixture, "output", to_stems ? "common" : "stems");
  probe = gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
      change_output, &change, NULL);
  fixture_push (fixture, in, 4096);
  gst_pad_remove_probe (pad, probe);

  fail_unless (change.queries_to_wait < 0);
  fail_if (fixture_complaint (fixture->bus, GST_MESSAGE_ERROR));
  fail_unless_equals_int (
      fixture_output_info (fixture).channels, to_stems ? 5 : 8);
}
GST_END_TEST

/* No query lies between these two steps while surround passes, so the test
 * takes them itself. */
GST_START_TEST (test_surround_input_can_be_switched_during_a_negotiation)
{
  gboolean to_process = __i__ % 2;
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix layout=7.1", 6);
  GstBaseTransform *trans = GST_BASE_TRANSFORM (fixture->element);
  GstBaseTransformClass *klass = GST_BASE_TRANSFORM_GET_CLASS (trans);
  g_autoptr (GstCaps) input = gst_audio_info_to_caps (&fixture->info);
  g_autoptr (GstCaps) output = NULL;
  GstAudioInfo info;

  fixture_set (fixture, "surround-input", to_process ? "pass" : "process");
  output = klass->transform_caps (trans, GST_PAD_SINK, input, NULL);
  fixture_set (fixture, "surround-input", to_process ? "process" : "pass");
  output = klass->fixate_caps (trans, GST_PAD_SINK, input, output);

  fail_if (fixture_complaint (fixture->bus, GST_MESSAGE_ERROR));
  fail_unless (gst_audio_info_from_caps (&info, output));
  fail_unless_equals_int (info.channels, to_process ? 8 : 6);
}
GST_END_TEST

/* Surround may be on its way, in a queue, when upstream is asked for stereo. In
 * the second round, even its caps are. */
GST_START_TEST (test_surround_that_cannot_pass_yet_is_still_mixed_down)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audioupmix surround-input=process", 0);
  Sound film = sound_noise (20000, 6, 0.05, 1);
  Sound stereo = sound_noise (10000, 2, 0.05, 2);

  gst_harness_set_sink_caps_str (fixture->harness, "audio/x-raw,channels=2");
  gst_caps_unref (gst_pad_peer_query_caps (fixture->harness->srcpad, NULL));
  if (__i__ == 1)
    fixture_set (fixture, "surround-input", "pass");
  fixture_set_format (
      fixture, GST_AUDIO_FORMAT_F32, GST_AUDIO_LAYOUT_INTERLEAVED, RATE, 6);
  fixture_push (fixture, sound_slice (film, 0, 10000), 1000);
  fixture_set (fixture, "surround-input", "pass");
  fixture_push (fixture, sound_slice (film, 10000, 10000), 1000);
  fixture_set_format (
      fixture, GST_AUDIO_FORMAT_F32, GST_AUDIO_LAYOUT_INTERLEAVED, RATE, 2);
  fixture_push (fixture, stereo, 1000);
  fixture_event (fixture, gst_event_new_eos ());

  fail_if (fixture_complaint (fixture->bus, GST_MESSAGE_ERROR));
  assert_below (sound_error (fixture_pull (fixture, 0),
                    sound_join (sound_fold_down (film), stereo)),
      -100);
}
GST_END_TEST

GST_START_TEST (test_a_new_start_forgets_that_surround_was_processed)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audioupmix surround-input=process", 6);
  GstPad *sinkpad = GST_BASE_TRANSFORM_SINK_PAD (fixture->element);
  g_autoptr (GstCaps) surround = gst_audio_info_to_caps (&fixture->info);

  gst_element_set_state (fixture->element, GST_STATE_READY);
  fixture_set (fixture, "surround-input", "pass");
  gst_harness_set_sink_caps_str (fixture->harness, "audio/x-raw,channels=2");
  gst_harness_play (fixture->harness);

  fail_unless (
      gst_pad_send_event (sinkpad, gst_event_new_stream_start ("new")));
  fail_if (gst_pad_send_event (sinkpad, gst_event_new_caps (surround)));
}
GST_END_TEST

GST_START_TEST (test_other_channels_are_refused_with_what_is_taken)
{
  static const gchar *const cases[][2] = {
    { "channels=2 ! audiounmix", "takes quad, 5.0, 5.1 or 7.1" },
    { "channels=1 ! audiounmix output=stems", "takes quad" },
    { "channels=6,channel-mask=(bitmask)0 ! audiounmix", "takes quad" },
    { "channels=16,channel-mask=(bitmask)0 ! audiounmix", "takes quad" },
    { "channels=9,channel-mask=(bitmask)0 ! audiocenter",
        "takes up to 8 channels" },
  };
  g_autofree gchar *line =
      g_strdup_printf ("audiotestsrc num-buffers=3 ! audio/x-raw,%s ! fakesink",
          cases[__i__][0]);
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autofree gchar *error = fixture_play (pipeline);

  fail_unless (error && strstr (error, cases[__i__][1]), "%s", error);
}
GST_END_TEST

static GstStructure *
last_meter (const gchar *properties, Sound in)
{
  g_autofree gchar *line =
      g_strconcat ("audioupmix post-messages=true ", properties, NULL);
  g_autoptr (Fixture) fixture = fixture_new (line, in.channels);
  GstStructure *last = NULL, *s;

  fixture_run (fixture, in);
  while ((s = next_message (fixture, "audioupmix"))) {
    gst_clear_structure (&last);
    last = s;
  }
  return last;
}

GST_START_TEST (test_messages_tell_what_was_found)
{
  Sound noise = sound_noise (RATE, 1, 0.1, 1), sound = fixture_music (RATE, 2);
  const struct {
    const gchar *properties;
    Sound in;
    const gchar *fields;
  } cases[] = {
    { "align=true", sound_pan (noise, 1, -1, 576),
        "align-delay=(gint64)12000000, align-inverted=true" },
    { "align=true matrix-decode=auto dialogue-ratio=10", sound,
        "align-delay=(gint64)0, align-inverted=false, matrix-decoding=false, "
        "ducked=0.0" },
    { "matrix-decode=auto", sound_pan (noise, -0.8718, 0.4899, 0),
        "matrix-decoding=true, format=stereo" },
    { "surround-input=process", sound_widen (sound, 6, 0.1),
        "format=surround" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GstStructure) found =
        last_meter (cases[i].properties, cases[i].in);
    g_autofree gchar *text =
        g_strconcat ("audioupmix, ", cases[i].fields, NULL);
    g_autoptr (GstStructure) wanted = gst_structure_from_string (text, NULL);

    fail_unless (gst_structure_is_subset (found, wanted), "%s",
        gst_structure_to_string (found));
  }
}
GST_END_TEST

GST_START_TEST (test_align_adds_latency_only_while_it_is_on)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 2);
  GstClockTime usual = gst_harness_query_latency (fixture->harness);
  Sound in = fixture_music (30000, 2);

  for (gint i = 0; i < 3; i++) {
    g_autoptr (GstMessage) message = NULL;

    fixture_push (fixture, sound_slice (in, 10000 * i, 10000), 1000);
    fixture_set (fixture, "align", i % 2 ? "false" : "true");
    message = gst_bus_pop_filtered (fixture->bus, GST_MESSAGE_LATENCY);
    fail_unless (message);
    assert_near (gst_harness_query_latency (fixture->harness) - usual,
        i % 2 ? 0 : 25 * GST_MSECOND, 1);
  }
  fixture_event (fixture, gst_event_new_eos ());
  assert_below (
      sound_error (sound_fold_down (fixture_pull (fixture, 0)), in), -100);
}
GST_END_TEST

static Suite *
features_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("features", &tc);

  tcase_add_test (tc, test_meter_messages_cover_the_stream);
  tcase_add_test (tc, test_each_detected_switch_posts_a_message);
  tcase_add_test (tc, test_sixteen_bits_at_full_scale_fold_down);
  tcase_add_test (tc, test_audiocenter_passes_mono);
  tcase_add_test (tc, test_stems_and_their_messages);
  tcase_add_loop_test (
      tc, test_stems_can_be_switched_during_a_negotiation, 0, 4);
  tcase_add_loop_test (
      tc, test_surround_input_can_be_switched_during_a_negotiation, 0, 2);
  tcase_add_loop_test (
      tc, test_surround_that_cannot_pass_yet_is_still_mixed_down, 0, 2);
  tcase_add_test (tc, test_a_new_start_forgets_that_surround_was_processed);
  tcase_add_loop_test (
      tc, test_other_channels_are_refused_with_what_is_taken, 0, 5);
  tcase_add_test (tc, test_messages_tell_what_was_found);
  tcase_add_test (tc, test_align_adds_latency_only_while_it_is_on);
  return suite;
}

GST_CHECK_MAIN (features)
