/* The only file that knows FFTW.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fft.h"

#include <fftw3.h>

/* The planner is shared with every other user of FFTW in the process. Doing
 * this at load time needs no lock of our own. */
__attribute__ ((constructor)) static void
guard_planner (void)
{
  fftwf_make_planner_thread_safe ();
}

UpmixFft *
upmix_fft_new (size_t size, bool inverse, float *in, float *out)
{
  /* FFTW_MEASURE is slow to start, and its results vary between runs. */
  return (UpmixFft *) fftwf_plan_dft_1d ((int) size, (fftwf_complex *) in,
      (fftwf_complex *) out, inverse ? FFTW_BACKWARD : FFTW_FORWARD,
      FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
}

void
upmix_fft_run (UpmixFft *fft)
{
  fftwf_execute ((fftwf_plan) fft);
}

void
upmix_fft_free (UpmixFft *fft)
{
  if (fft)
    fftwf_destroy_plan ((fftwf_plan) fft);
}
