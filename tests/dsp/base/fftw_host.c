/* A program that uses FFTW itself, and loads our modules at run time.
 * Usage: fftw unload|hooks|threads MODULE...
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <dlfcn.h>
#include <fftw3.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <upmix.h>

#define THREADS 6

/* Exported by FFTW, but not in its header. */
void fftwf_set_planner_hooks (void (*before) (void), void (*after) (void));

static atomic_int planning, plans, faults;

static void *
load (const char *path)
{
  void *module = dlopen (path, RTLD_NOW | RTLD_LOCAL);

  if (!module) {
    printf ("Bail out! %s\n", dlerror ());
    exit (EXIT_FAILURE);
  }
  return module;
}

/* An impulse has a flat spectrum. */
static void
transform (int size)
{
  float *in = fftwf_alloc_real (size);
  fftwf_complex *out = fftwf_alloc_complex (size / 2 + 1);
  fftwf_plan plan = fftwf_plan_dft_r2c_1d (size, in, out, FFTW_ESTIMATE);

  memset (in, 0, size * sizeof *in);
  in[0] = 1;
  fftwf_execute (plan);
  faults += fabsf (out[size / 3][0] - 1) > 1e-5f;
  fftwf_destroy_plan (plan);
  fftwf_free (in);
  fftwf_free (out);
}

static void
create_and_destroy (void *module, int frame_size)
{
  __typeof__ (upmix_config_init) *init = dlsym (module, "upmix_config_init");
  __typeof__ (upmix_create) *create = dlsym (module, "upmix_create");
  __typeof__ (upmix_destroy) *destroy = dlsym (module, "upmix_destroy");
  UpmixConfig config;
  Upmix *upmix;

  init (&config, sizeof config, UPMIX_KIND_CENTER);
  config.frame_size = frame_size;
  faults += create (&config, &upmix) != UPMIX_OK;
  destroy (upmix);
}

/* Without a module, it makes plans of its own. */
static void *
work (void *module)
{
  for (int i = 1; i <= 60; i++) {
    if (module)
      create_and_destroy (module, 64 * i);
    else
      transform (30 * i);
  }
  return NULL;
}

static void
work_at_once (void *const *modules, int count)
{
  pthread_t threads[THREADS];

  for (int i = 0; i < THREADS; i++)
    pthread_create (&threads[i], NULL, work, modules[i % count]);
  for (int i = 0; i < THREADS; i++)
    pthread_join (threads[i], NULL);
}

/* These hooks lock nothing, and leave another thread the time to come in. */
static void
enter_planner (void)
{
  faults += planning++ > 0;
  plans++;
  usleep (100);
}

static void
leave_planner (void)
{
  planning--;
}

int
main (int argc, char **argv)
{
  void *modules[3] = { NULL };

  if (argc < 3 || argc > 4)
    return EXIT_FAILURE;
#ifdef WITH_OPENMP
  fftwf_init_threads ();
#endif
  for (int i = 2; i < argc; i++)
    modules[i - 2] = load (argv[i]);

  if (strcmp (argv[1], "unload") == 0) {
    dlclose (modules[0]);
    transform (1000);
  } else if (strcmp (argv[1], "hooks") == 0) {
    fftwf_set_planner_hooks (enter_planner, leave_planner);
    work_at_once (modules, 1);
    faults += plans == 0;
  } else {
    work_at_once (modules, 3);
  }
  printf ("%s 1 - %s\n1..1\n", faults ? "not ok" : "ok", argv[1]);
  return faults != 0;
}
