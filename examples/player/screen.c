/* The player's meters and its list of keys, drawn in place on a terminal.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "screen.h"

#include "common/common.h"

#include <gst/audio/audio.h>
#include <math.h>
#include <stdio.h>

#define BAR_WIDTH 40
#define BAR_RANGE 60.0 /* dB */

/* A message without a time is due at once. */
static GstClockTime
time_of (const GstStructure *meter)
{
  GstClockTime time = GST_CLOCK_TIME_NONE;

  gst_structure_get_clock_time (meter, "running-time", &time);
  return GST_CLOCK_TIME_IS_VALID (time) ? time : 0;
}

void
screen_add_meter (Screen *screen, const GstStructure *meter)
{
  const GstStructure *last = g_queue_peek_tail (&screen->waiting);

  /* After a seek the running time starts again, and what waits is not heard. */
  if (last && time_of (meter) < time_of (last))
    screen_clear (screen);
  g_queue_push_tail (&screen->waiting, gst_structure_copy (meter));
}

void
screen_advance (Screen *screen, GstClockTime now)
{
  while (screen->waiting.length && GST_CLOCK_TIME_IS_VALID (now)
      && time_of (g_queue_peek_head (&screen->waiting)) <= now) {
    gst_clear_structure (&screen->meter);
    screen->meter = g_queue_pop_head (&screen->waiting);
  }
}

static void
draw_meters (const GstStructure *meter, GstElement *upmix, GString *text)
{
  /* The index is a GstAudioChannelPosition. A "t" is for top, and a "b" for
   * bottom. */
  static const gchar *const names[] = { "L", "R", "C", "LFE", "Lr", "Rr", "Lc",
    "Rc", "Cr", "LFE", "Ls", "Rs", "Ltf", "Rtf", "Ctf", "Top", "Ltr", "Rtr",
    "Lts", "Rts", "Ctr", "Cb", "Lb", "Rb", "Lw", "Rw", "Lsr", "Rsr" };
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (upmix->srcpads->data);
  const GValue *peaks = gst_structure_get_value (meter, "peak");
  GstAudioInfo info;

  if (!caps || !gst_audio_info_from_caps (&info, caps)
      || (guint) info.channels != gst_value_array_get_size (peaks))
    return;
  for (gint c = 0; c < info.channels; c++) {
    gdouble peak =
        fmax (g_value_get_double (gst_value_array_get_value (peaks, c)), -99);
    guint position = info.position[c];

    g_string_append_printf (
        text, "%-3s ", position < G_N_ELEMENTS (names) ? names[position] : "");
    for (gint i = 0; i < BAR_WIDTH; i++)
      g_string_append_c (
          text, peak > BAR_RANGE * (i - BAR_WIDTH) / BAR_WIDTH ? '#' : '.');
    g_string_append_printf (text, " %3.0f dB\n", peak);
  }
}

void
screen_draw (Screen *screen, GstElement *upmix, const gchar *status)
{
  g_autoptr (GString) text = g_string_new (NULL);

  if (screen->meter)
    draw_meters (screen->meter, upmix, text);
  g_string_append_printf (text, "%s\n\n%s\n", status,
      _ ("left, right: envelopment   down, up: dialogue   s: stereo   k: "
         "karaoke\n"
         "comma, period: seek 10 s   page down, page up: seek 1 min\n"
         "p, n: previous, next       space: pause         q, esc: quit"));

  /* The cursor moves up to draw over the last screen. Wrapping is turned off
   * meanwhile, as it would add lines that are not counted. */
  if (screen->lines)
    printf ("\033[%dA", screen->lines);
  printf ("\r\033[J\033[?7l%s\033[?7h", text->str);
  fflush (stdout);
  screen->lines = 0;
  for (const gchar *c = text->str; *c; c++)
    screen->lines += *c == '\n';
}

void
screen_clear (Screen *screen)
{
  g_queue_clear_full (&screen->waiting, (GDestroyNotify) gst_structure_free);
  gst_clear_structure (&screen->meter);
}
