/* Reads keys from standard input, with their escape sequences.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <glib.h>

/* Any other key is its character, in lower case. */
enum {
  KEY_ESCAPE = 0x1b,
  KEY_UP = 0x100,
  KEY_DOWN,
  KEY_RIGHT,
  KEY_LEFT,
  KEY_PAGE_UP,
  KEY_PAGE_DOWN,
};

typedef void (*KeyHandler) (gint key, gpointer data);

/* Has the main loop call the handler. A terminal stops echoing meanwhile. */
void keys_start (KeyHandler handler, gpointer data);
void keys_stop (void);
