/* gst-upmix-play: playbin with audioupmix, and its controls on keys.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/common.h"
#include "common/headphones.h"
#include "ears.h"
#include "keys.h"
#include "screen.h"
#include "speakers.h"

#include <unistd.h>

#define USAGE N_ ("FILE|URI... [PROPERTY=VALUE...]")
#define TICK_MS 50
/* Later than this in a file, "previous" goes back to its start. */
#define RESTART_AFTER (3 * GST_SECOND)

/* These are steps of the "envelopment" property. */
#define STEREO_STEP 5
#define USUAL_STEP 9 /* the nearest to the default of surround=0.6 */
#define LAST_STEP 30
/* This is the range of "dialogue-gain". Karaoke is its lower end. */
#define MIN_DIALOGUE (-20)
#define MAX_DIALOGUE 15

/* The properties that the keys change, and those that have to be overridden to
 * give plain stereo for the comparison. */
typedef struct {
  gint envelopment, lfe, matrix_decode;
  gdouble dialogue_gain, dialogue_ratio, center, front_gain, wrap, fill;
} Controls;

typedef struct {
  GstElement *playbin, *upmix;
  GstElement *binaural; /* NULL on speakers */
  GMainLoop *loop;
  GStrv files;
  gint count, current;
  Controls controls;
  gboolean comparing, karaoke, paused, failed;
  Screen screen;
} Player;

/* Loudness matching keeps the comparison fair, as listeners tend to prefer
 * whichever side is louder. */
static void
apply_controls (Player *player)
{
  Controls c = player->controls;
  gint step;

  if (player->comparing)
    c = (Controls){ STEREO_STEP };
  else if (player->karaoke)
    c.dialogue_gain = MIN_DIALOGUE;
  g_object_get (player->upmix, "envelopment", &step, NULL);
  g_object_set (player->upmix, "envelopment", c.envelopment, "lfe", c.lfe,
      "dialogue-gain", c.dialogue_gain, "center", c.center, "front-gain",
      c.front_gain, "wrap", c.wrap, "fill", c.fill, "matrix-decode",
      c.matrix_decode, "dialogue-ratio", c.dialogue_ratio, "match-loudness",
      TRUE, NULL);
  if (player->binaural && c.envelopment != step)
    ears_measure_afresh (player->binaural);
}

static gint64
get_position (Player *player)
{
  gint64 position = 0;

  gst_element_query_position (player->playbin, GST_FORMAT_TIME, &position);
  return MAX (position, 0);
}

static gchar *
describe (Player *player)
{
  const Controls *c = &player->controls;
  g_autofree gchar *name =
      g_filename_display_basename (player->files[player->current]);
  g_autofree gchar *time = common_format_time (get_position (player));
  GString *status = g_string_new (NULL);

  g_string_printf (status, "%d/%d  %s\n%s  ", player->current + 1,
      player->count, name, time);
  if (player->comparing)
    g_string_append (status, _ ("the stereo, at equal loudness"));
  else if (c->envelopment < 0)
    g_string_append (status, _ ("envelopment off, "));
  else
    g_string_append_printf (status, _ ("envelopment %d, "), c->envelopment);
  if (!player->comparing && player->karaoke)
    g_string_append (status, _ ("karaoke"));
  else if (!player->comparing)
    g_string_append_printf (status, _ ("dialogue %+.0f dB"), c->dialogue_gain);
  return g_string_free (status, FALSE);
}

static gboolean
on_tick (gpointer data)
{
  Player *player = data;
  g_autofree gchar *status = describe (player);

  if (!player->paused)
    screen_advance (&player->screen,
        gst_element_get_current_running_time (player->playbin));
  if (isatty (STDOUT_FILENO))
    screen_draw (&player->screen, player->upmix, status);
  return G_SOURCE_CONTINUE;
}

static gboolean
quit (gpointer player)
{
  g_main_loop_quit (((Player *) player)->loop);
  return G_SOURCE_CONTINUE;
}

static void
resume (Player *player)
{
  gst_element_set_state (
      player->playbin, player->paused ? GST_STATE_PAUSED : GST_STATE_PLAYING);
}

static gboolean
is_uri (const gchar *file)
{
  return gst_uri_is_valid (file) && !g_file_test (file, G_FILE_TEST_EXISTS);
}

/* After the last file, this quits. */
static void
play (Player *player, gint index)
{
  g_autofree gchar *uri = NULL;
  const gchar *file;

  /* Unlike READY, this state also drops the last file's messages. */
  gst_element_set_state (player->playbin, GST_STATE_NULL);
  screen_clear (&player->screen);
  if (index >= player->count) {
    quit (player);
    return;
  }
  player->current = index;
  file = player->files[index];
  uri = is_uri (file) ? g_strdup (file) : gst_filename_to_uri (file, NULL);
  g_object_set (player->playbin, "uri", uri, NULL);
  resume (player);
}

static void
seek (Player *player, gint seconds)
{
  gint64 target = get_position (player) + seconds * GST_SECOND, duration = -1;

  gst_element_query_duration (player->playbin, GST_FORMAT_TIME, &duration);
  if (duration >= 0 && target >= duration)
    play (player, player->current + 1);
  else
    gst_element_seek_simple (player->playbin, GST_FORMAT_TIME,
        GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, MAX (target, 0));
}

static void
on_key (gint key, gpointer data)
{
  Player *player = data;
  Controls *c = &player->controls;

  if (key == KEY_UP || key == KEY_DOWN) {
    c->dialogue_gain = CLAMP (c->dialogue_gain + (key == KEY_UP ? 1 : -1),
        MIN_DIALOGUE, MAX_DIALOGUE);
    player->karaoke = FALSE;
  } else if (key == KEY_RIGHT || key == KEY_LEFT) {
    c->envelopment = (c->envelopment < 0 ? USUAL_STEP : c->envelopment)
        + (key == KEY_RIGHT ? 1 : -1);
    c->envelopment = CLAMP (c->envelopment, 0, LAST_STEP);
  } else if (key == ',' || key == '.') {
    seek (player, key == '.' ? 10 : -10);
  } else if (key == KEY_PAGE_UP || key == KEY_PAGE_DOWN) {
    seek (player, key == KEY_PAGE_UP ? 60 : -60);
  } else if (key == 'n' && player->current + 1 < player->count) {
    play (player, player->current + 1);
  } else if (key == 'p') {
    play (player,
        player->current
            - (player->current > 0 && get_position (player) < RESTART_AFTER));
  } else if (key == 's') {
    player->comparing = !player->comparing;
  } else if (key == 'k') {
    player->karaoke = !player->karaoke;
  } else if (key == ' ') {
    player->paused = !player->paused;
    resume (player);
  } else if (key == 'q' || key == KEY_ESCAPE) {
    quit (player);
  }
  apply_controls (player);
}

/* The meters are drawn below the text from now on, so that it stays. */
static void
show_problem (Player *player, GstMessage *message)
{
  g_autoptr (GError) problem = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &problem, NULL);
    common_print_line (_ ("cannot play %s: %s"), player->files[player->current],
        problem->message);
  } else {
    gst_message_parse_warning (message, &problem, NULL);
    common_print_line (_ ("warning: %s"), problem->message);
  }
  player->screen.lines = 0;
}

static gboolean
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Player *player = data;
  GstMessageType type = GST_MESSAGE_TYPE (message);

  if (type == GST_MESSAGE_ERROR || type == GST_MESSAGE_WARNING)
    show_problem (player, message);
  player->failed |= type == GST_MESSAGE_ERROR;
  if (type == GST_MESSAGE_ERROR || type == GST_MESSAGE_EOS)
    play (player, player->current + 1);
  else if (gst_message_has_name (message, "audioupmix"))
    screen_add_meter (&player->screen, gst_message_get_structure (message));
  return G_SOURCE_CONTINUE;
}

static void
run (Player *player)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (player->playbin);

  common_on_interrupt (quit, player);
  keys_start (on_key, player);
  g_timeout_add (TICK_MS, on_tick, player);
  gst_bus_add_watch (bus, on_message, player);
  apply_controls (player);
  play (player, 0);
  g_main_loop_run (player->loop);
  gst_element_set_state (player->playbin, GST_STATE_NULL);
  gst_bus_remove_watch (bus);
  keys_stop ();
}

static gboolean
check_files (Player *player, GError **error)
{
  player->count = (gint) g_strv_length (player->files);
  for (gchar **file = player->files; *file; file++)
    if (!is_uri (*file) && !common_check_input (*file, error))
      return FALSE;
  return player->count > 0
      || common_fail (error, _ ("expected %s; see --help"), _ (USAGE));
}

static void
use_speakers (Player *player)
{
  g_object_set (player->playbin, "audio-filter", player->upmix, NULL);
#ifdef HAVE_PULSE
  speakers_follow_sink (player->playbin, player->upmix);
#endif
}

/* The layout then is that of the virtual speakers, whatever the sink has. */
static void
use_headphones (Player *player, const CommonOptions *common, GError **error)
{
  player->binaural = headphones_new (common, player->upmix, error);
  if (player->binaural)
    headphones_check (player->binaural, error);
  g_object_set (player->playbin, "audio-filter",
      player->binaural ? ears_new_filter (player->upmix, player->binaural)
                       : player->upmix,
      NULL);
}

/* playbin tries this video sink where there is no display, as over SSH, and
 * there DirectFB crashes. */
static void
avoid_directfb (void)
{
  g_autoptr (GstPluginFeature) sink =
      gst_registry_lookup_feature (gst_registry_get (), "dfbvideosink");

  if (sink)
    gst_plugin_feature_set_rank (sink, GST_RANK_NONE);
}

static gboolean
prepare (Player *player, gint argc, gchar **argv, GError **error)
{
  g_auto (CommonOptions) common = { 0 };
  g_autofree gchar *sink = NULL;
  const GOptionEntry options[] = {
    { "audio-sink", 'a', 0, G_OPTION_ARG_STRING, &sink,
        N_ ("Play through this launch line"), N_ ("LINE") },
    { NULL },
  };
  Controls *c = &player->controls;

  if (!common_init (&argc, &argv, USAGE,
          N_ ("Plays files in surround, with meters, and with controls on "
              "keys."),
          options, &common, error))
    return FALSE;
  avoid_directfb ();
  player->files = common_take_settings (&common, argv + 1, 1);
  if (!check_files (player, error)
      || !(player->playbin = gst_parse_launch ("playbin", error))
      || !(player->upmix = common_new_upmix (&common, error)))
    return FALSE;

  g_object_get (player->upmix, "envelopment", &c->envelopment, "lfe", &c->lfe,
      "dialogue-gain", &c->dialogue_gain, "center", &c->center, "front-gain",
      &c->front_gain, "wrap", &c->wrap, "fill", &c->fill, "matrix-decode",
      &c->matrix_decode, "dialogue-ratio", &c->dialogue_ratio, NULL);
  /* The key can then turn the preset's karaoke off. */
  player->karaoke = c->dialogue_gain == MIN_DIALOGUE;
  c->dialogue_gain = player->karaoke ? 0 : c->dialogue_gain;
  if (common.headphones)
    use_headphones (player, &common, error);
  else
    use_speakers (player);
  if (sink && !*error)
    g_object_set (player->playbin, "audio-sink",
        gst_parse_bin_from_description_full (
            sink, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error),
        NULL);
  return !*error;
}

int
main (int argc, char **argv)
{
  Player player = { .loop = g_main_loop_new (NULL, FALSE) };
  g_autoptr (GError) error = NULL;

  if (prepare (&player, argc, argv, &error))
    run (&player);
  else
    common_print_line ("%s", error->message);
  screen_clear (&player.screen);
  g_strfreev (player.files);
  gst_clear_object (&player.playbin);
  g_main_loop_unref (player.loop);
  return error ? EXIT_USAGE : player.failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
