/* The core by itself: memory, start-up, and the slowest hop. With the argument
 * "floor" it only reads a raw file and runs the transforms that an upmix needs.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/fft.h"
#include "base/units.h"
#include "sound.h"

#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define FRAME 2048
#define HOP (FRAME / 2)
#define HOPS 1000
#define TRIES 5

static double
now (void)
{
  struct timespec time;

  clock_gettime (CLOCK_MONOTONIC, &time);
  return (double) time.tv_sec + 1e-9 * (double) time.tv_nsec;
}

static double
heap (void)
{
  struct mallinfo2 info = mallinfo2 ();

  return (double) (info.uordblks + info.hblkhd);
}

/* Two signals in and three out, each a complex transform of half the frame. */
static int
run_floor (void)
{
  static _Alignas(64) float in[FRAME], out[FRAME];
  UpmixFft *fft = upmix_fft_new (FRAME / 2, false, in, out);

  while (fread (in, 2 * sizeof (float), HOP, stdin) == HOP)
    for (int i = 0; i < 5; i++)
      upmix_fft_run (fft);
  upmix_fft_free (fft);
  return 0;
}

/* A hop takes the least of its tries, which leaves out what the system did. */
static void
measure (const char *name, UpmixConfig config)
{
  static float samples[4 * HOP * UPMIX_MAX_OUTPUTS];
  Sound in = sound_noise (HOPS * HOP, config.channels, 0.02, 1);
  Sound speech = sound_speech (in.frames, 0.1, 1);
  UpmixBuffer to = upmix_buffer_interleaved (samples, 0,
      config.channels > 2 ? 8
          : config.kind   ? 2
                          : 6);
  double before = heap (), start, first = 0, bytes, slowest = 0, sum = 0;
  double cost[HOPS];
  Upmix *upmix;

  for (size_t i = 0; i < in.frames; i++)
    for (int c = 0; c < 2; c++)
      AT (in, i, c) += speech.samples[i];
  start = now ();
  upmix_create (&config, &upmix);
  bytes = heap () - before;
  for (int i = 0; i < TRIES * HOPS; i++) {
    UpmixBuffer from =
        upmix_buffer_interleaved (&AT (in, i % HOPS * HOP, 0), 0, in.channels);
    double began = now ();

    if (upmix_process (upmix, &from, HOP, &to) && first == 0)
      first = now () - start;
    cost[i % HOPS] =
        fmin (now () - began, i < HOPS ? INFINITY : cost[i % HOPS]);
  }
  for (int i = 0; i < HOPS; i++) {
    slowest = fmax (slowest, cost[i]);
    sum += cost[i];
  }
  printf ("%s %.0f %.2f %.2f %.3f\n", name, bytes / 1000, 1e3 * first,
      1e6 * sum / HOPS, 100 * slowest * RATE / (FRAME / 2.0));
  upmix_destroy (upmix);
  sound_free_all ();
}

/* Prints the name, kB, ms to the first output, microseconds for a mean hop,
 * and the slowest hop in percent of its duration. */
int
main (int argc, char **argv)
{
  const char *name = argc > 1 ? argv[1] : "";
  UpmixConfig config;

  if (strcmp (name, "floor") == 0)
    return run_floor ();
  upmix_config_init (&config, sizeof config, UPMIX_KIND_MIXER);
  if (strcmp (name, "audiocenter") == 0) {
    config.kind = UPMIX_KIND_CENTER;
  } else if (strcmp (name, "audiounmix") == 0) {
    config.kind = UPMIX_KIND_UNMIXER;
    config.channels = 8;
    config.speakers = upmix_layout_speakers (UPMIX_LAYOUT_7_1);
  }
  for (int method = 0; upmix_method_nick (method); method++)
    if (strcmp (name, upmix_method_nick (method)) == 0)
      config.method = method;
  measure (name, config);
  return 0;
}
