/* Uses libupmix alone. It reads raw 48 kHz float stereo from stdin, and writes
 * 5.1 to stdout.
 *
 *     cc minimal.c $(pkg-config --cflags --libs upmix) -o minimal
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>
#include <upmix.h>

#define BLOCK 1024
#define MAX_LATENCY 4096 /* more than UpmixShape.latency at this rate */

int
main (void)
{
  static float stereo[BLOCK][2], surround[BLOCK + MAX_LATENCY][6];
  UpmixBuffer in = upmix_buffer_interleaved (stereo, UPMIX_FORMAT_F32, 2);
  UpmixBuffer out = upmix_buffer_interleaved (surround, UPMIX_FORMAT_F32, 6);
  UpmixConfig config;
  UpmixStatus status;
  Upmix *upmix;
  size_t frames;

  upmix_config_init (&config, sizeof config, UPMIX_KIND_MIXER);
  config.rate = 48000;
  config.layout = UPMIX_LAYOUT_5_1;
  status = upmix_create (&config, &upmix);
  if (status != UPMIX_OK) {
    fprintf (stderr, "%s\n", upmix_status_string (status));
    return 1;
  }

  while ((frames = fread (stereo, sizeof *stereo, BLOCK, stdin)) > 0) {
    frames = upmix_process (upmix, &in, frames, &out);
    fwrite (surround, sizeof *surround, frames, stdout);
  }
  frames = upmix_drain (upmix, UPMIX_EDGE_END, &out);
  fwrite (surround, sizeof *surround, frames, stdout);
  upmix_destroy (upmix);
  return ferror (stdin) || fflush (stdout) || ferror (stdout);
}
