/* The player's meters and its list of keys, drawn in place on a terminal.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <gst/gst.h>

typedef struct {
  GQueue waiting; /* meter messages whose sound has yet to be heard */
  GstStructure *meter; /* the message about the sound that is heard now */
  gint lines; /* how many were drawn last time */
} Screen;

void screen_add_meter (Screen *screen, const GstStructure *meter);
/* Moves on to the message for this running time. */
void screen_advance (Screen *screen, GstClockTime now);
/* Draws the meters of the element, then the status, then the keys. */
void screen_draw (Screen *screen, GstElement *upmix, const gchar *status);
/* Forgets the messages. */
void screen_clear (Screen *screen);
