/* The only file that knows FFTW.
 *
 * FFTW's planner is shared by the whole process, and serves one thread at a
 * time. FFTW can lock it, by hooks that point into libfftw3f_threads and cannot
 * be taken out again. So whatever contains this file is linked with
 * "-z nodelete", which keeps that library loaded.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/fft.h"

#include <dlfcn.h>
#include <fftw3.h>
#include <pthread.h>

/* Serializes our own calls, whatever the host has done with the hooks. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

/* The hooks serialize our calls with the host's, and with those of other copies
 * of this file, as when a program has both libupmix and the plugin. */
__attribute__ ((constructor)) static void
install_planner_hooks (void)
{
  void *threads = dlopen ("libfftw3f_threads.so.3", RTLD_LAZY | RTLD_NOLOAD);
  void (*install) (void);

  fftwf_make_planner_thread_safe ();
  if (!threads)
    return;
  /* That call only calls the function below. But in a host that is linked with
   * libfftw3f_omp, it binds to that library's function of the same name, which
   * is empty. So the right one is looked up and called as well. */
  install = dlsym (threads, "fftwf_threads_register_planner_hooks");
  if (install)
    install ();
  dlclose (threads);
}

UpmixFft *
upmix_fft_new (size_t size, bool inverse, float *in, float *out)
{
  fftwf_plan plan;

  pthread_mutex_lock (&planner_lock);
  /* FFTW_MEASURE is slow to start, and its results vary between runs. */
  plan = fftwf_plan_dft_1d ((int) size, (fftwf_complex *) in,
      (fftwf_complex *) out, inverse ? FFTW_BACKWARD : FFTW_FORWARD,
      FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
  pthread_mutex_unlock (&planner_lock);
  return (UpmixFft *) plan;
}

void
upmix_fft_run (UpmixFft *fft)
{
  fftwf_execute ((fftwf_plan) fft);
}

void
upmix_fft_free (UpmixFft *fft)
{
  if (!fft)
    return;
  pthread_mutex_lock (&planner_lock);
  fftwf_destroy_plan ((fftwf_plan) fft);
  pthread_mutex_unlock (&planner_lock);
}
