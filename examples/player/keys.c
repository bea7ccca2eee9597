/* Reads keys from standard input, with their escape sequences.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "keys.h"

#include <glib-unix.h>
#include <termios.h>

/* An escape that nothing follows within this time is the key Esc. */
#define SEQUENCE_TIMEOUT_MS 50

static struct {
  KeyHandler handler;
  gpointer data;
  gboolean terminal;
  struct termios saved;
} keys;

/* Returns -1 if no byte comes in time. */
static gint
read_byte (void)
{
  GPollFD input = { STDIN_FILENO, G_IO_IN };
  guchar byte;

  return g_poll (&input, 1, SEQUENCE_TIMEOUT_MS) > 0
          && read (STDIN_FILENO, &byte, 1) == 1
      ? byte
      : -1;
}

/* After the escape come "[" or "O", numbers, and a letter or a tilde. Returns 0
 * for a key that has no name here. */
static gint
read_sequence (void)
{
  gint byte = read_byte (), number = 0;

  if (byte < 0 || byte == KEY_ESCAPE)
    return KEY_ESCAPE;
  if (byte != '[' && byte != 'O')
    return 0;
  while ((byte = read_byte ()) >= 0 && byte < '@')
    number =
        number < 100 && g_ascii_isdigit (byte) ? 10 * number + byte - '0' : 100;
  /* The Linux console's function keys have one more letter. */
  if (byte == '[')
    read_byte ();
  if (byte >= 'A' && byte <= 'D')
    return KEY_UP + byte - 'A';
  if (byte == '~' && (number == 5 || number == 6))
    return number == 5 ? KEY_PAGE_UP : KEY_PAGE_DOWN;
  return 0;
}

static gboolean
on_input (gint fd, GIOCondition condition, gpointer data)
{
  gint byte = read_byte ();

  if (byte < 0)
    return G_SOURCE_REMOVE;
  keys.handler (byte == KEY_ESCAPE ? read_sequence ()
                                   : (guchar) g_ascii_tolower ((gchar) byte),
      keys.data);
  return G_SOURCE_CONTINUE;
}

void
keys_start (KeyHandler handler, gpointer data)
{
  struct termios raw;

  keys.handler = handler;
  keys.data = data;
  keys.terminal = tcgetattr (STDIN_FILENO, &keys.saved) == 0;
  raw = keys.saved;
  raw.c_lflag &= ~(ICANON | ECHO);
  if (keys.terminal)
    tcsetattr (STDIN_FILENO, TCSANOW, &raw);
  g_unix_fd_add (STDIN_FILENO, G_IO_IN | G_IO_HUP, on_input, NULL);
}

void
keys_stop (void)
{
  if (keys.terminal)
    tcsetattr (STDIN_FILENO, TCSANOW, &keys.saved);
}
