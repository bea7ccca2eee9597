/* Random streams and threads. The tests named test_threads_* run under TSan
 * too.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

typedef struct {
  Fixture *fixture;
  GRand *random;
  gint channels;
  guint64 frames_in, frames_out;
} Run;

/* Events and metas hold the range of input frames that they belong to. */
static void
mark (GstStructure *structure, const Run *run, gsize frames)
{
  gst_structure_set (structure, "start", G_TYPE_UINT64, run->frames_in, "end",
      G_TYPE_UINT64, run->frames_in + frames, NULL);
}

static void
check_mark (const GstStructure *structure, const Run *run, gsize frames)
{
  guint64 start = 0, end = 0;

  fail_unless (gst_structure_get_uint64 (structure, "start", &start));
  fail_unless (gst_structure_get_uint64 (structure, "end", &end));
  assert_within (run->frames_out, start, (double) end - frames);
}

static GstPadProbeReturn
check_event (GstPad *pad, GstPadProbeInfo *info, gpointer run)
{
  if (gst_event_has_name (info->data, "mark"))
    check_mark (gst_event_get_structure (info->data), run, 0);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
check_output (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;
  GstAudioInfo format = fixture_output_info (run->fixture);
  GstCustomMeta *meta = gst_buffer_get_custom_meta (info->data, "Mark");
  Sound sound;

  if (gst_buffer_get_size (info->data) > 0) {
    sound = fixture_read (&format, info->data);
    fail_unless (sound_is_finite (sound));
    fail_unless_equals_int (
        gst_buffer_get_size (info->data), sound.frames * format.bpf);
    if (meta)
      check_mark (gst_custom_meta_get_structure (meta), run, sound.frames);
    run->frames_out += sound.frames;
  }
  return GST_PAD_PROBE_DROP;
}

/* Any of the plugin's own properties, to either end or anything between. */
static void
set_random_property (GstElement *element, GRand *random)
{
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);
  GParamSpec *spec = specs[g_rand_int_range (random, 0, count)];
  gdouble where = g_rand_double_range (random, -0.2, 1.2);
  g_auto (GValue) value = G_VALUE_INIT;

  if (spec->owner_type != G_OBJECT_TYPE (element))
    return;
  where = CLAMP (where, 0, 1);
  g_value_init (&value, spec->value_type);
#define BETWEEN(s) ((s)->minimum + where * ((s)->maximum - (s)->minimum))
  if (G_IS_PARAM_SPEC_ENUM (spec))
    g_value_set_enum (
        &value, round (BETWEEN (G_PARAM_SPEC_ENUM (spec)->enum_class)));
  else if (G_IS_PARAM_SPEC_BOOLEAN (spec))
    g_value_set_boolean (&value, where > 0.5);
#ifdef IDEAL_HEAD
  else if (G_IS_PARAM_SPEC_STRING (spec))
    g_value_set_string (&value, where < 0.8 ? IDEAL_HEAD : "missing.sofa");
#endif
  else if (G_IS_PARAM_SPEC_DOUBLE (spec))
    g_value_set_double (&value, BETWEEN (G_PARAM_SPEC_DOUBLE (spec)));
  else if (G_IS_PARAM_SPEC_INT (spec))
    g_value_set_int (&value, BETWEEN (G_PARAM_SPEC_INT (spec)));
  else if (G_IS_PARAM_SPEC_UINT (spec))
    g_value_set_uint (&value, where * BETWEEN (G_PARAM_SPEC_UINT (spec)));
  else
    g_value_set_uint64 (&value, BETWEEN (G_PARAM_SPEC_UINT64 (spec)));
  g_param_value_validate (spec, &value);
  g_object_set_property (G_OBJECT (element), spec->name, &value);
}

static void
change_format (Run *run)
{
  static const GstAudioFormat formats[] = { GST_AUDIO_FORMAT_F32,
    GST_AUDIO_FORMAT_F64, GST_AUDIO_FORMAT_S16, GST_AUDIO_FORMAT_S32 };
  static const gint rates[] = { 8000, 44100, 48000, 96000 };
  const gint channels[] = { run->channels, run->channels > 2 ? 4 : 1, 6, 8 };
  guint32 bits = g_rand_int (run->random);

  fixture_set_format (run->fixture, formats[bits & 3], bits >> 2 & 1,
      rates[bits >> 3 & 3], channels[bits >> 5 & 1 ? 0 : bits >> 6 & 3]);
}

static void
push_random_buffer (Run *run)
{
  gsize frames = g_rand_int_range (
      run->random, 0, 1 << g_rand_int_range (run->random, 1, 13));
  guint32 bits = g_rand_int (run->random);
  GstBuffer *buffer = fixture_buffer (run->fixture,
      sound_noise (
          frames, run->fixture->info.channels, bits & 1 ? 0.5 : 0.01, bits));

  if (bits % 17 == 0)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  if (bits % 13 == 0)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  if (bits % 11 == 0)
    GST_BUFFER_PTS (buffer) = GST_CLOCK_TIME_NONE;
  if (bits % 3 == 0)
    mark (gst_custom_meta_get_structure (
              gst_buffer_add_custom_meta (buffer, "Mark")),
        run, frames);
  fixture_push_buffer (run->fixture, buffer);
  run->frames_in += frames;
}

static void
take_random_step (Run *run)
{
  gint choice = g_rand_int_range (run->random, 0, 54);

  if (choice == 0) {
    fixture_flush (run->fixture, GST_SECOND);
    run->frames_in = run->frames_out;
  } else if (choice == 1) {
    fixture_segment (run->fixture, 0, g_rand_boolean (run->random) ? 1 : -1);
    fail_unless_equals_uint64 (run->frames_out, run->frames_in);
  } else if (choice == 2) {
    fixture_event (run->fixture, gst_event_new_gap (0, GST_SECOND));
    fail_unless_equals_uint64 (run->frames_out, run->frames_in);
  } else if (choice == 3) {
    run->fixture->origin += GST_SECOND;
  } else if (choice < 6) {
    change_format (run);
  } else if (choice < 18) {
    set_random_property (run->fixture->element, run->random);
  } else if (choice < 22) {
    GstStructure *structure = gst_structure_new_empty ("mark");

    mark (structure, run, 0);
    fixture_event (run->fixture,
        gst_event_new_custom (GST_EVENT_CUSTOM_DOWNSTREAM, structure));
  } else {
    push_random_buffer (run);
  }
  sound_free_all ();
}

static gint meddling, steps_taken;

/* At most twice for each step. Else a step that is slow for a new setting would
 * meet ever more of them. */
static gpointer
meddle (gpointer element)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (gint count = 0; g_atomic_int_get (&meddling); g_usleep (1000)) {
    if (count < 2 * g_atomic_int_get (&steps_taken)) {
      set_random_property (element, random);
      count++;
    }
  }
  return NULL;
}

static void
check_random_stream (gint subject, gboolean with_meddler)
{
  g_autoptr (Fixture) fixture = fixture_for (subject);
  g_autoptr (GRand) random = g_rand_new_with_seed (2 * subject + with_meddler);
  Run run = { fixture, random, subjects[subject].channels };
  GThread *thread;

  g_atomic_int_set (&meddling, with_meddler);
  g_atomic_int_set (&steps_taken, 0);
  thread = g_thread_new ("meddler", meddle, fixture->element);
  gst_pad_add_probe (fixture->harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER,
      check_output, &run, NULL);
  gst_pad_add_probe (fixture->harness->sinkpad,
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, check_event, &run, NULL);
  while (g_atomic_int_add (&steps_taken, 1) < 540)
    take_random_step (&run);
  fixture_event (fixture, gst_event_new_eos ());
  g_atomic_int_set (&meddling, FALSE);
  g_thread_join (thread);
  fail_unless_equals_uint64 (run.frames_out, run.frames_in);
  fail_if (fixture_complaint (fixture->bus, GST_MESSAGE_ERROR));
}

GST_START_TEST (test_every_frame_of_a_random_stream_is_accounted_for)
{
  check_random_stream (__i__, FALSE);
}
GST_END_TEST

GST_START_TEST (test_threads_may_set_properties_meanwhile)
{
  check_random_stream (__i__, TRUE);
}
GST_END_TEST

static gpointer
play (gpointer pipeline)
{
  return fixture_play (pipeline);
}

GST_START_TEST (test_threads_start_sixteen_pipelines_at_once)
{
  GstElement *pipelines[16];
  GThread *threads[16];

  for (gint i = 0; i < 16; i++) {
    const Subject *subject = &subjects[i % subject_count];
    g_autofree gchar *line =
        g_strdup_printf ("audiotestsrc num-buffers=20 ! "
                         "audio/x-raw,channels=%d,channel-mask=(bitmask)0x%x ! "
                         "%s frame-size=%d ! fakesink",
            subject->channels,
            (guint) gst_audio_channel_get_fallback_mask (subject->channels),
            subject->description, 256 * (i + 1));

    pipelines[i] = gst_parse_launch (line, NULL);
  }
  for (gint i = 0; i < 16; i++)
    threads[i] = g_thread_new ("player", play, pipelines[i]);
  for (gint i = 0; i < 16; i++) {
    g_autofree gchar *error = g_thread_join (threads[i]);

    fail_if (error, "%s", error);
    gst_object_unref (pipelines[i]);
  }
}
GST_END_TEST

static Suite *
stress_suite (void)
{
  static const gchar *no_tags[] = { NULL };
  TCase *tc;
  Suite *suite = fixture_suite ("stress", &tc);

  gst_meta_register_custom ("Mark", no_tags, NULL, NULL, NULL);
  tcase_add_loop_test (tc, test_every_frame_of_a_random_stream_is_accounted_for,
      0, subject_count);
  tcase_add_loop_test (
      tc, test_threads_may_set_properties_meanwhile, 0, subject_count);
  tcase_add_test (tc, test_threads_start_sixteen_pipelines_at_once);
  return suite;
}

GST_CHECK_MAIN (stress)
