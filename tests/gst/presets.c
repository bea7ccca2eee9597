/* Presets: the shipped ones, and the files that people write and save.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fixture.h"

#include <glib/gstdio.h>

#define HEADER "[_presets_]\nelement-name=GstAudioUpmix\nversion=0.1.0\n"

/* A temporary folder stands in for the user's. */
static gchar *home, *folder, *path;

static void
write_file (const gchar *text)
{
  fail_unless (g_file_set_contents (path, text, -1, NULL));
}

static gchar *
read_file (const gchar *name)
{
  gchar *text = NULL;

  fail_unless (g_file_get_contents (name, &text, NULL, NULL));
  return text;
}

static void
empty_folder (void)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const gchar *name;

  while ((name = g_dir_read_name (dir))) {
    g_autofree gchar *file = g_build_filename (folder, name, NULL);

    g_remove (file);
  }
}

static gboolean
load (Fixture *fixture, const gchar *name)
{
  return gst_preset_load_preset (GST_PRESET (fixture->element), name);
}

/* Every property is as that launch line leaves it. */
static void
assert_settings (Fixture *fixture, const gchar *line)
{
  g_autoptr (GstElement) wanted =
      gst_object_ref_sink (gst_parse_launch (line, NULL));
  g_auto (GStrv) names = gst_preset_get_property_names (GST_PRESET (wanted));

  for (gchar **name = names; *name; name++) {
    g_auto (GValue) a = G_VALUE_INIT;
    g_auto (GValue) b = G_VALUE_INIT;

    g_object_get_property (G_OBJECT (fixture->element), *name, &a);
    g_object_get_property (G_OBJECT (wanted), *name, &b);
    fail_unless (gst_value_compare (&a, &b) == GST_VALUE_EQUAL,
        "%s is not as in: %s", *name, line);
  }
}

static void
assert_loads (const gchar *name, const gchar *line)
{
  g_auto (GStrv) words = g_strsplit (line, " ", 2);
  g_autoptr (Fixture) fixture = fixture_new (words[0], 0);
  gboolean loaded = load (fixture, name);
  g_autofree gchar *warning =
      fixture_complaint (fixture->bus, GST_MESSAGE_WARNING);

  fail_unless (loaded && !warning, "%s, for: %s", warning, line);
  assert_settings (fixture, line);
}

GST_START_TEST (test_each_preset_loads_and_undoes_the_one_before)
{
  static const gchar *const wanted[] = { "music", "film", "speech", "broadcast",
    "low-latency", "karaoke" };
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 2);
  GstPreset *preset = GST_PRESET (fixture->element);
  g_auto (GStrv) names = gst_preset_get_preset_names (preset);
  gdouble ceiling, dialogue;
  guint frame_size;

  for (guint i = 0; i < G_N_ELEMENTS (wanted); i++) {
    g_autofree gchar *comment = NULL;

    fail_unless (g_strv_contains ((const gchar **) names, wanted[i]));
    fail_unless (gst_preset_load_preset (preset, wanted[i]));
    fail_unless (gst_preset_get_meta (preset, wanted[i], "comment", &comment)
        && comment);
    g_object_get (preset, "ceiling", &ceiling, "dialogue-gain", &dialogue,
        "frame-size", &frame_size, NULL);
    fail_unless (ceiling == (i == 3 ? -1 : 0) && (dialogue > 0) == (i == 2));
    fail_unless ((dialogue < 0) == (i == 5));
    fail_unless_equals_int (frame_size, i == 4 ? 512 : 0);
  }
  fail_if (gst_preset_load_preset (preset, "unheard-of"));
}
GST_END_TEST

GST_START_TEST (test_a_shipped_preset_resets_only_what_a_preset_set)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("audioupmix @preset=film dialogue-gain=4 ceiling=-3", 0);

  assert_settings (
      fixture, "audioupmix steering=auto dialogue-gain=4 ceiling=-3");
  fail_unless (load (fixture, "music"));
  assert_settings (
      fixture, "audioupmix surround=0.7 center=0.5 dialogue-gain=4 ceiling=-3");
  /* The value stays the same, but now it is the user's. */
  fixture_set (fixture, "center", "0.5");
  write_file (HEADER "[room]\nlayout=7.1\nenvelopment=12\n");
  fail_unless (load (fixture, "room") && load (fixture, "low-latency"));
  assert_settings (fixture,
      "audioupmix frame-size=512 center=0.5 dialogue-gain=4 ceiling=-3 "
      "layout=7.1");
}
GST_END_TEST

GST_START_TEST (test_what_night_sets_ends_with_it_unless_the_user_set_it_first)
{
  const gchar *line = __i__ ? "audioupmix surround-input=process steering=auto"
                            : "audioupmix steering=auto";
  g_autoptr (Fixture) fixture = fixture_new (line, 0);

  fail_unless (load (fixture, "night") && load (fixture, "film"));
  assert_settings (fixture, line);
}
GST_END_TEST

#define UNUSUAL \
  "audioupmix layout=5.1-side method=shifted-pca surround-fold-down=-6db " \
  "rear-delay=12000000 envelopment=7 true-peak=true width=0.123"

GST_START_TEST (test_a_saved_preset_comes_back_whole)
{
  static const gchar *const lines[] = { UNUSUAL,
    "audiocenter mode=extract gain=-0.1 time-constant=1",
    "audiounmix output=stems object-7-gain=1e-30" };
  g_autoptr (Fixture) fixture = fixture_new (lines[__i__], 0);
  GstPreset *preset = GST_PRESET (fixture->element);
  g_auto (GStrv) names = gst_preset_get_property_names (preset);

  fail_if (g_strv_contains ((const gchar **) names, "name"));
  fail_unless (g_strv_length (names) > (__i__ ? 10 : 30));
  fail_unless (gst_preset_save_preset (preset, "music"));
  assert_loads ("music", lines[__i__]);
}
GST_END_TEST

#ifdef IDEAL_HEAD
GST_START_TEST (test_the_name_of_a_file_comes_back_whole)
{
  static const gchar *const names[] = { NULL, "NULL", "/a/b.sofa", "~/b", " b ",
    "Jos\u00e9's #2; \"big\" // head.sofa", "C:\\new\\", "caf\xe9\n" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (GstElement) saved =
        gst_element_factory_make ("audiobinaural", NULL);
    g_autoptr (GstElement) loaded =
        gst_parse_launch ("audiobinaural sofa=x", NULL);
    g_autofree gchar *name = NULL;

    g_object_set (saved, "sofa", names[i], NULL);
    fail_unless (gst_preset_save_preset (GST_PRESET (saved), "a"));
    fail_unless (gst_preset_load_preset (GST_PRESET (loaded), "a"));
    g_object_get (loaded, "sofa", &name, NULL);
    fail_unless (g_strcmp0 (name, names[i]) == 0, "%s, not %s", name, names[i]);
  }
}
GST_END_TEST

GST_START_TEST (test_the_name_of_a_file_is_read_as_it_is_meant)
{
  g_autofree gchar *file =
      g_build_filename (folder, "GstAudioBinaural.prs", NULL);
  g_autofree gchar *at_home = g_build_filename (g_get_home_dir (), "a b", NULL);
  const gchar *const lines[][2] = { { "sofa = /My Heads/a#1.sofa ",
                                        "/My Heads/a#1.sofa" },
    { "SOFA: a;b # mine", "a;b" }, { "sofa=\u201ca #1\u201d ; mine", "a #1" },
    { "sofa='it's'", "it's" }, { "sofa=~/a b", at_home },
    { "sofa= # none", NULL } };

  for (guint i = 0; i < G_N_ELEMENTS (lines); i++) {
    g_autoptr (GstElement) element =
        gst_parse_launch ("audiobinaural sofa=x", NULL);
    g_autofree gchar *text = g_strconcat ("[a]\n", lines[i][0], NULL),
                     *name = NULL;

    fail_unless (g_file_set_contents (file, text, -1, NULL));
    fail_unless (gst_preset_load_preset (GST_PRESET (element), "a"));
    g_object_get (element, "sofa", &name, NULL);
    fail_unless (g_strcmp0 (name, lines[i][1]) == 0, "%s, for: %s", name, text);
  }
}
GST_END_TEST
#endif

/* Version 0.1.0 saved this file while its own presets were installed. */
GST_START_TEST (test_a_file_of_the_first_release_opens_whole)
{
  g_autofree gchar *text = read_file (SOURCE_DIR "/saved-by-0.1.prs");
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix dialogue-gain=4", 0);
  g_autofree gchar *comment = NULL;

  write_file (text);
  assert_loads ("my room", UNUSUAL);
  gst_preset_get_meta (
      GST_PRESET (fixture->element), "my room", "comment", &comment);
  fail_unless_equals_string (comment, "Sofa #2; by the window");
  assert_loads ("music", "audioupmix surround=0.9");
  /* Its copies of the shipped presets lose no setting either. */
  fail_unless (load (fixture, "film"));
  assert_settings (fixture, "audioupmix steering=auto dialogue-gain=4");
}
GST_END_TEST

static const gchar *const spellings[][2] = {
  { "surround=0.8 ", "surround=0.8" },
  { "\t surround = 0,8\u00a0", "surround=0.8" },
  { "Surround: .8", "surround=0.8" },
  { "surround=\"0.8\" # wide = good", "surround=0.8" },
  { "surround=\u201c0,8\u201d; wide", "surround=0.8" },
  { "'surround'='0.8'// wide", "surround=0.8" },
  { "surround=0,800", "surround=0.8" },
  { "; a\n// b\n# caf\xe9\nsurround=0.1\nsurround=8e-1", "surround=0.8" },
  { "layout=Quad", "layout=quad" },
  { "LAYOUT=5,1 Side", "layout=5.1-side" },
  { "layout=1", "layout=quad" },
  { "layout=Left, right and centre", "layout=3.0" },
  { "surround_fold_down=\u22126 dB", "surround-fold-down=-6db" },
  { "Dialogue Gain=+4", "dialogue-gain=4" },
  { "rearGain=\u20132,5", "rear-gain=-2.5" },
  { "true-peak=On\nguard=NO", "true-peak=true guard=false" },
  { "rear-low-pass=7.125", "rear-low-pass=7.125" }, /* as it is saved */
  { "rear-delay=12,000,000", "rear-delay=12000000" },
  { "rear-delay=1.2e7", "rear-delay=12000000" },
  { "rear-low-pass=7\u202f000,5", "rear-low-pass=7000.5" },
  { "frame-size=1.024", "frame-size=1024" },
  { "frame-size=0512", "frame-size=512" },
};

GST_START_TEST (test_a_line_is_read_as_it_is_meant)
{
  g_autofree gchar *text =
      g_strconcat (HEADER "[ mine ] # at home\n", spellings[__i__][0], NULL);
  g_autofree gchar *line =
      g_strconcat ("audioupmix ", spellings[__i__][1], NULL);

  write_file (text);
  assert_loads ("mine", line);
}
GST_END_TEST

static const gchar *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE",
  "UTF-32LE", "UTF-32BE" };

static void
write_encoded (const gchar *text, const gchar *encoding)
{
  gsize size;
  g_autofree gchar *data =
      g_convert (text, -1, encoding, "UTF-8", NULL, &size, NULL);

  fail_unless (data && g_file_set_contents (path, data, size, NULL));
}

GST_START_TEST (test_a_file_is_read_however_it_was_saved)
{
  static const gchar *const texts[] = {
    "\ufeff" HEADER "[K\u00fcche]\nlayout=quad\n",
    "\ufeff[K\u00fcche]\r\nlayout=quad\r\n\x1a",
    "[_presets_]\relement-name=GstAudioUpmix \r[K\u00fcche]\rlayout=quad",
    "My presets\n[K\u00fcche]\nlayout=quad\n[broken]\nlayout\n",
  };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    write_encoded (texts[i], encodings[__i__]);
    assert_loads ("K\u00fcche", "audioupmix layout=quad");
  }
  write_encoded (texts[2], "WINDOWS-1252");
  assert_loads ("K\u00fcche", "audioupmix layout=quad");
}
GST_END_TEST

GST_START_TEST (test_no_element_needs_a_version)
{
  static const gchar *const lines[] = { "audioupmix frame-size=512",
    "audiocenter frame-size=512", "audiounmix frame-size=512" };
  g_autoptr (Fixture) fixture = fixture_new (lines[__i__], 0);
  const gchar *type = G_OBJECT_TYPE_NAME (fixture->element);
  g_autofree gchar *file = g_strconcat (folder, "/", type, ".prs", NULL);
  g_autofree gchar *text = g_strdup_printf (
      "[_presets_]\nelement-name=%s\n[mine]\nframe-size=512\n", type);
  g_auto (GStrv) names = NULL;

  fail_unless (g_file_set_contents (file, text, -1, NULL));
  names = gst_preset_get_preset_names (GST_PRESET (fixture->element));
  fail_unless (g_strv_contains ((const gchar **) names, "mine"));
  fail_unless_equals_int (g_strv_length (names), __i__ ? 1 : 8);
  assert_loads ("mine", lines[__i__]);
}
GST_END_TEST

/* A line, and what the warning has to say. */
static const gchar *const unclear[][2] = {
  { "rear-delay=12ms", "rear-delay takes 0 to 50000000 nanoseconds" },
  { "rear-delay=0.012", "rear-delay takes" },
  { "rear-delay=-1", "rear-delay takes" },
  { "rear-delay=12,000", "rear-delay=12,000 may have a fraction" },
  { "rear-low-pass=7.000", "rear-low-pass=7.000 may have a fraction" },
  { "surround=80", "surround takes 0 to 1, not \"80\"" },
  { "surround=80%", "surround takes" },
  { "surround=nan", "surround takes" },
  { "surround=", "surround takes" },
  { "surround=0.5;0.7", "surround takes" },
  { "surround=0.5 width=1", "surround takes" },
  { "surround=\"0.5", "surround takes" },
  { "layout=9.1", "layout takes auto, quad" },
  { "guard=2", "guard takes true, false" },
  { "suround=0.8", "no property \"suround\"" },
  { "name=mine", "no property \"name\"" },
  { "surround 0.8", "not \"surround 0.8\"" },
  { "[mine] surround=0.8", "not \"surround=0.8\"" },
};

GST_START_TEST (test_an_unclear_line_changes_nothing_and_is_named)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix @preset=film", 0);
  g_autofree gchar *text = g_strconcat (
      HEADER "\r\n[mine]\r\ncenter=0\n", unclear[__i__][0], "\nlfe=copy", NULL);
  g_autofree gchar *place = g_strconcat (path, ":7: ", NULL);
  g_autofree gchar *warning = NULL;

  write_file (text);
  fail_if (load (fixture, "mine"));
  assert_settings (fixture, "audioupmix steering=auto");
  warning = fixture_complaint (fixture->bus, GST_MESSAGE_WARNING);
  fail_unless (warning && g_str_has_prefix (warning, place)
          && strstr (warning, unclear[__i__][1]),
      "%s", warning);
}
GST_END_TEST

#define OTHERS \
  "# By the window\r\n[K\u00fcche]\r\nLayout = Quad # no centre\r\n\r\n" \
  "[unfinished]\r\nrear-delay=12ms\r\n"

GST_START_TEST (test_saving_keeps_every_other_line)
{
  g_autoptr (Fixture) fixture = fixture_new (UNUSUAL, 0);
  g_autoptr (GKeyFile) strict = g_key_file_new ();
  g_autofree gchar *text = NULL;

  write_encoded ("\ufeff[new] old\r\nSurround=80\r\n_meta/by=me\r\n" OTHERS,
      encodings[__i__]);
  fail_unless (gst_preset_save_preset (GST_PRESET (fixture->element), "new"));
  assert_loads ("new", UNUSUAL);
  assert_loads ("K\u00fcche", "audioupmix layout=quad");
  text = read_file (path);
  fail_unless (
      strstr (text, OTHERS) && strstr (text, "_meta/by=me"), "%s", text);
  /* GStreamer's own reader needs these. */
  fail_unless (g_key_file_load_from_file (strict, path, 0, NULL));
  fail_unless (g_key_file_has_key (strict, "_presets_", "version", NULL));
  fail_unless (g_key_file_has_key (strict, "_presets_", "element-name", NULL));
}
GST_END_TEST

GST_START_TEST (test_renaming_describing_and_deleting)
{
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 0);
  GstPreset *preset = GST_PRESET (fixture->element);
  g_autofree gchar *comment = NULL;
  g_autofree gchar *text = NULL;

  write_file ("[a]\r\nsurround=0,8\r\n[b]\r\ncenter=0\r\n" OTHERS);
  fail_unless (gst_preset_rename_preset (preset, "a", "b"));
  fail_unless (gst_preset_set_meta (preset, "b", "comment", "No. #1"));
  fail_unless (gst_preset_get_meta (preset, "b", "comment", &comment));
  fail_unless_equals_string (comment, "No. #1");
  fail_if (load (fixture, "a"));
  assert_loads ("b", "audioupmix surround=0.8");
  fail_unless (gst_preset_delete_preset (preset, "b"));
  fail_if (load (fixture, "b") || gst_preset_delete_preset (preset, "b"));

  fail_unless (gst_preset_set_meta (preset, "film", "comment", "Mine"));
  assert_loads ("film", "audioupmix steering=auto");
  fail_if (gst_preset_save_preset (preset, "a]\n[b"));
  fail_if (gst_preset_save_preset (preset, "_presets_"));
  fail_if (gst_preset_set_meta (preset, "film", "comment", "a\nsurround=0"));
  text = read_file (path);
  fail_unless (strstr (text, OTHERS), "%s", text);
}
GST_END_TEST

GST_START_TEST (test_a_file_that_is_no_text_is_named_and_not_saved_over)
{
  static const gchar junk[] = "\x89PNG\r\n\x1a\n\0\0\0\rIHDR";
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 0);
  g_autofree gchar *warning = NULL;
  g_autofree gchar *after = NULL;

  fail_unless (g_file_set_contents (path, junk, sizeof junk, NULL));
  fail_if (load (fixture, "mine"));
  warning = fixture_complaint (fixture->bus, GST_MESSAGE_WARNING);
  fail_unless (warning && strstr (warning, path));
  fail_unless (load (fixture, "film"));
  fail_if (gst_preset_save_preset (GST_PRESET (fixture->element), "mine"));
  after = read_file (path);
  fail_unless (memcmp (after, junk, sizeof junk) == 0);
}
GST_END_TEST

GST_START_TEST (test_the_users_file_overrides_the_search_path_by_name)
{
  g_autofree gchar *shared = g_build_filename (home, "GstAudioUpmix.prs", NULL);

  g_file_set_contents (shared, "[a]\nwidth=0\n[film]\nlfe=copy", -1, NULL);
  g_setenv ("GST_PRESET_PATH", home, TRUE);
  write_file (HEADER "[a]\ncenter=0");
  assert_loads ("a", "audioupmix center=0");
  assert_loads ("film", "audioupmix lfe=copy");
  g_unsetenv ("GST_PRESET_PATH");
  g_remove (shared);
}
GST_END_TEST

/* Whatever else a file holds, a preset saved into it comes back. */
GST_START_TEST (test_random_files)
{
  static const gchar *const pieces[] = { "[", "]", "\n", "\r", "=", ":", "#",
    "\"", " ", ",", ".", "000", "1", "-", "a", "[a]\n", "[_presets_]", "_meta/",
    "surround", "layout=", "rear-delay=", "\xff", "\xc3", "\u201c", "\ufeff" };
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (Fixture) fixture = fixture_new ("audioupmix", 0);
  g_autoptr (Fixture) saved = fixture_new (UNUSUAL, 0);

  for (gint i = 0; i < 100; i++) {
    g_autoptr (GString) text = g_string_new ("#\n[a]\n");

    for (gint j = 0; j < i; j++)
      g_string_append (
          text, pieces[g_rand_int_range (random, 0, G_N_ELEMENTS (pieces))]);
    write_file (text->str);
    load (fixture, "a");
    fail_unless (gst_preset_save_preset (GST_PRESET (saved->element), "a"));
    fail_unless (load (fixture, "a"), "%s", text->str);
    assert_settings (fixture, UNUSUAL);
  }
}
GST_END_TEST

static Suite *
presets_suite (void)
{
  TCase *tc;
  Suite *suite = fixture_suite ("presets", &tc);

  tcase_add_checked_fixture (tc, empty_folder, NULL);
  tcase_add_test (tc, test_each_preset_loads_and_undoes_the_one_before);
  tcase_add_test (tc, test_a_shipped_preset_resets_only_what_a_preset_set);
  tcase_add_loop_test (tc, test_a_saved_preset_comes_back_whole, 0, 3);
#ifdef IDEAL_HEAD
  tcase_add_test (tc, test_the_name_of_a_file_comes_back_whole);
  tcase_add_test (tc, test_the_name_of_a_file_is_read_as_it_is_meant);
#endif
  tcase_add_test (tc, test_a_file_of_the_first_release_opens_whole);
  tcase_add_loop_test (
      tc, test_a_line_is_read_as_it_is_meant, 0, G_N_ELEMENTS (spellings));
  tcase_add_loop_test (tc, test_a_file_is_read_however_it_was_saved, 0,
      G_N_ELEMENTS (encodings));
  tcase_add_loop_test (tc, test_no_element_needs_a_version, 0, 3);
  tcase_add_loop_test (tc, test_an_unclear_line_changes_nothing_and_is_named, 0,
      G_N_ELEMENTS (unclear));
  tcase_add_loop_test (
      tc, test_saving_keeps_every_other_line, 0, G_N_ELEMENTS (encodings));
  tcase_add_test (tc, test_renaming_describing_and_deleting);
  tcase_add_test (tc, test_a_file_that_is_no_text_is_named_and_not_saved_over);
  tcase_add_test (tc, test_the_users_file_overrides_the_search_path_by_name);
  tcase_add_test (tc, test_random_files);
  tcase_add_loop_test (
      tc, test_what_night_sets_ends_with_it_unless_the_user_set_it_first, 0, 2);
  return suite;
}

int
main (int argc, char **argv)
{
  g_autofree gchar *parent = NULL;
  int failures;

  home = g_dir_make_tmp ("upmix-XXXXXX", NULL);
  g_setenv ("XDG_DATA_HOME", home, TRUE);
  parent = g_build_filename (home, "gstreamer-1.0", NULL);
  folder = g_build_filename (parent, "presets", NULL);
  path = g_build_filename (folder, "GstAudioUpmix.prs", NULL);
  g_mkdir_with_parents (folder, 0700);

  gst_check_init (&argc, &argv);
  failures = gst_check_run_suite (presets_suite (), "presets", __FILE__);
  empty_folder ();
  g_rmdir (folder);
  g_rmdir (parent);
  g_rmdir (home);
  return failures;
}
