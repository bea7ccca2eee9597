/* gst-upmix-play: playbin with audioupmix, and its controls on keys.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/common.h"
#include "speakers.h"

#include <glib-unix.h>
#include <gst/audio/audio.h>
#include <math.h>
#include <stdio.h>
#include <termios.h>

#define BAR_WIDTH 40
#define BAR_RANGE 60.0 /* dB */
#define TICK_MS 50

/* These are steps of the "envelopment" property. */
#define STEREO_STEP 5
#define USUAL_STEP 9 /* the nearest to the default of surround=0.6 */
#define LAST_STEP 30

/* The properties that the keys change, and those that have to be overridden to
 * give plain stereo for the comparison. */
typedef struct {
  gint envelopment, lfe;
  gdouble dialogue_gain, center, front_gain;
} Controls;

typedef struct {
  GstElement *playbin, *upmix;
  GMainLoop *loop;
  GError *error;
  Controls controls;
  gboolean comparing, paused;
  GQueue meters; /* messages that wait until their sound is heard */
  GstStructure *meter; /* the message about the sound that is heard now */
  gint lines; /* how many were drawn last time */
} Player;

/* Loudness matching keeps the comparison fair, as listeners tend to prefer
 * whichever side is louder. */
static void
apply_controls (Player *player)
{
  Controls c = player->comparing ? (Controls){ STEREO_STEP } : player->controls;

  g_object_set (player->upmix, "envelopment", c.envelopment, "lfe", c.lfe,
      "dialogue-gain", c.dialogue_gain, "center", c.center, "front-gain",
      c.front_gain, "match-loudness", TRUE, NULL);
}

static void
draw_meters (Player *player, GString *screen)
{
  /* The index is a GstAudioChannelPosition. */
  static const gchar *const names[] = { "L", "R", "C", "LFE", "Lr", "Rr", "Lc",
    "Rc", "Cr", "LFE", "Ls", "Rs" };
  g_autoptr (GstCaps) caps =
      gst_pad_get_current_caps (player->upmix->srcpads->data);
  const GValue *peaks = gst_structure_get_value (player->meter, "peak");
  GstAudioInfo info;

  if (!caps || !gst_audio_info_from_caps (&info, caps)
      || (guint) info.channels != gst_value_array_get_size (peaks))
    return;
  for (gint c = 0; c < info.channels; c++) {
    gdouble peak =
        fmax (g_value_get_double (gst_value_array_get_value (peaks, c)), -99);
    guint position = info.position[c];

    g_string_append_printf (screen, "%-3s ",
        position < G_N_ELEMENTS (names) ? names[position] : "");
    for (gint i = 0; i < BAR_WIDTH; i++)
      g_string_append_c (
          screen, peak > BAR_RANGE * (i - BAR_WIDTH) / BAR_WIDTH ? '#' : '.');
    g_string_append_printf (screen, " %3.0f dB\n", peak);
  }
}

static void
draw (Player *player)
{
  g_autoptr (GString) screen = g_string_new (NULL);
  g_autofree gchar *time = NULL;
  gint64 position = 0;

  gst_element_query_position (player->playbin, GST_FORMAT_TIME, &position);
  time = common_format_time (MAX (position, 0));
  if (player->meter)
    draw_meters (player, screen);
  g_string_append_printf (screen, "%s  ", time);
  if (player->comparing)
    g_string_append (screen, _ ("the stereo, at equal loudness"));
  else if (player->controls.envelopment < 0)
    g_string_append_printf (screen, _ ("envelopment off, dialogue %+.0f dB"),
        player->controls.dialogue_gain);
  else
    g_string_append_printf (screen, _ ("envelopment %d, dialogue %+.0f dB"),
        player->controls.envelopment, player->controls.dialogue_gain);
  g_string_append_printf (screen, "\n%s\n",
      _ ("left, right: envelopment   down, up: dialogue   s: stereo   space: "
         "pause   q: quit"));

  /* The cursor moves up to draw over the last screen. Wrapping is turned off
   * meanwhile, as it would add lines that are not counted. */
  if (player->lines)
    printf ("\033[%dA", player->lines);
  printf ("\r\033[J\033[?7l%s\033[?7h", screen->str);
  fflush (stdout);
  player->lines = 0;
  for (const gchar *c = screen->str; *c; c++)
    player->lines += *c == '\n';
}

static gboolean
on_tick (gpointer data)
{
  Player *player = data;
  GstClockTime now = gst_element_get_current_running_time (player->playbin);
  GstClockTime due;

  while (!player->paused && player->meters.length
      && gst_structure_get_clock_time (
          g_queue_peek_head (&player->meters), "running-time", &due)
      && (!GST_CLOCK_TIME_IS_VALID (due)
          || (GST_CLOCK_TIME_IS_VALID (now) && due <= now))) {
    gst_clear_structure (&player->meter);
    player->meter = g_queue_pop_head (&player->meters);
  }
  if (isatty (STDOUT_FILENO))
    draw (player);
  return G_SOURCE_CONTINUE;
}

static gboolean
quit (gpointer player)
{
  g_main_loop_quit (((Player *) player)->loop);
  return G_SOURCE_CONTINUE;
}

/* An arrow key sends a sequence that ends in a letter from A to D. */
static gboolean
on_key (gint fd, GIOCondition condition, gpointer data)
{
  Player *player = data;
  Controls *c = &player->controls;
  gchar key;

  if (read (fd, &key, 1) != 1)
    return G_SOURCE_REMOVE;
  if (key == 'A' || key == 'B') {
    c->dialogue_gain =
        CLAMP (c->dialogue_gain + (key == 'A' ? 1 : -1), -20, 15);
  } else if (key == 'C' || key == 'D') {
    c->envelopment = (c->envelopment < 0 ? USUAL_STEP : c->envelopment)
        + (key == 'C' ? 1 : -1);
    c->envelopment = CLAMP (c->envelopment, 0, LAST_STEP);
  } else if (key == 's') {
    player->comparing = !player->comparing;
  } else if (key == ' ') {
    player->paused = !player->paused;
    gst_element_set_state (
        player->playbin, player->paused ? GST_STATE_PAUSED : GST_STATE_PLAYING);
  } else if (key == 'q') {
    quit (player);
  }
  apply_controls (player);
  return G_SOURCE_CONTINUE;
}

/* The meters are drawn below the warning from now on, so that it stays. */
static void
show_warning (Player *player, GstMessage *message)
{
  g_autoptr (GError) warning = NULL;

  gst_message_parse_warning (message, &warning, NULL);
  common_print_line (_ ("warning: %s"), warning->message);
  player->lines = 0;
}

static gboolean
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Player *player = data;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR && !player->error)
    gst_message_parse_error (message, &player->error, NULL);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS || player->error)
    quit (player);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    show_warning (player, message);
  else if (gst_message_has_name (message, "audioupmix"))
    g_queue_push_tail (&player->meters,
        gst_structure_copy (gst_message_get_structure (message)));
  return G_SOURCE_CONTINUE;
}

static void
play (Player *player)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (player->playbin);
  struct termios saved = { 0 }, raw;
  gboolean terminal = tcgetattr (STDIN_FILENO, &saved) == 0;

  common_on_interrupt (quit, player);
  raw = saved;
  raw.c_lflag &= ~(ICANON | ECHO);
  if (terminal)
    tcsetattr (STDIN_FILENO, TCSANOW, &raw);
  g_unix_fd_add (STDIN_FILENO, G_IO_IN | G_IO_HUP, on_key, player);
  g_timeout_add (TICK_MS, on_tick, player);
  gst_bus_add_watch (bus, on_message, player);
  apply_controls (player);
  gst_element_set_state (player->playbin, GST_STATE_PLAYING);
  g_main_loop_run (player->loop);
  gst_element_set_state (player->playbin, GST_STATE_NULL);
  gst_bus_remove_watch (bus);
  if (terminal)
    tcsetattr (STDIN_FILENO, TCSANOW, &saved);
}

static gboolean
prepare (Player *player, gint argc, gchar **argv)
{
  g_autofree gchar *preset = NULL;
  g_autofree gchar *sink = NULL;
  g_autofree gchar *uri = NULL;
  const GOptionEntry options[] = {
    { "preset", 'p', 0, G_OPTION_ARG_STRING, &preset,
        N_ ("Start from a preset: music, film, speech, karaoke, broadcast, "
            "low-latency or your own"),
        N_ ("NAME") },
    { "audio-sink", 'a', 0, G_OPTION_ARG_STRING, &sink,
        N_ ("Play through this launch line"), N_ ("LINE") },
    { NULL },
  };
  Controls *c = &player->controls;
  GError **error = &player->error;

  if (!common_init (&argc, &argv, 1, N_ ("FILE|URI [PROPERTY=VALUE...]"),
          N_ ("Plays a file in surround, with meters, and with controls on "
              "keys."),
          options, error))
    return FALSE;
  if (gst_uri_is_valid (argv[1]) && !g_file_test (argv[1], G_FILE_TEST_EXISTS))
    uri = g_strdup (argv[1]);
  else if (common_check_input (argv[1], error))
    uri = gst_filename_to_uri (argv[1], error);
  if (!uri || !(player->playbin = gst_parse_launch ("playbin", error))
      || !(player->upmix = common_new_upmix (preset, argv + 2, error)))
    return FALSE;

  g_object_get (player->upmix, "envelopment", &c->envelopment, "lfe", &c->lfe,
      "dialogue-gain", &c->dialogue_gain, "center", &c->center, "front-gain",
      &c->front_gain, NULL);
  g_object_set (
      player->playbin, "uri", uri, "audio-filter", player->upmix, NULL);
#ifdef HAVE_PULSE
  speakers_follow_sink (player->playbin, player->upmix);
#endif
  if (sink)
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
  gboolean ready = prepare (&player, argc, argv);
  gint status;

  if (ready)
    play (&player);
  status = !ready ? EXIT_USAGE : player.error ? EXIT_FAILURE : EXIT_SUCCESS;
  if (player.error)
    common_print_line ("%s", player.error->message);
  g_clear_error (&player.error);
  g_queue_clear_full (&player.meters, (GDestroyNotify) gst_structure_free);
  gst_clear_structure (&player.meter);
  gst_clear_object (&player.playbin);
  g_main_loop_unref (player.loop);
  return status;
}
