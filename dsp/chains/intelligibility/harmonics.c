/* How much of the mix lies on the harmonics of the voice's pitch.
 *
 * YIN needs the voice in time. Its lowest bins go through a short inverse
 * transform, which gives it at a low rate whatever that of the stream.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/harmonics.h"

#include "blocks/yin.h"

#include <string.h>

#define FRAME UPMIX_YIN_FRAME
#define HOP (FRAME / 2)
#define LOW_BINS (FRAME / 4) /* about 3 kHz */
#define PARTIALS 21 /* the fundamental, and 20 harmonics */
#define MAIN_LOBE 1.5f /* of the sine window, in bins to either side */

void
upmix_harmonics_init (UpmixHarmonics *self, UpmixStream *stream, size_t bins)
{
  UpmixArena *arena = &stream->arena;

  upmix_stft_init (&self->stft, arena, stream->cpu, FRAME, FRAME);
  self->low = upmix_stft_new_spectrum (&self->stft, arena);
  self->signal = upmix_stft_new_signal (&self->stft, arena);
  self->frame = upmix_arena_floats (arena, UPMIX_UNTIL_SEAM, FRAME);
  self->power = upmix_arena_floats (arena, UPMIX_UNTIL_SEAM, bins);
  self->bins = bins;
}

void
upmix_harmonics_clear (UpmixHarmonics *self)
{
  upmix_stft_clear (&self->stft);
}

/* The pitch is in bins. */
static UpmixHarmonicPowers
divide (const UpmixHarmonics *self, float pitch)
{
  UpmixHarmonicPowers powers = { 0 };
  size_t k = 0;

  for (int n = 1; n <= PARTIALS; n++) {
    float center = (float) n * pitch;

    for (; k < self->bins && (float) k < center - MAIN_LOBE; k++)
      powers.residual += self->power[k];
    for (; k < self->bins && (float) k <= center + MAIN_LOBE; k++)
      powers.harmonic += self->power[k];
  }
  for (; k < self->bins; k++)
    powers.residual += self->power[k];
  return powers;
}

UpmixHarmonicPowers
upmix_harmonics_step (UpmixHarmonics *self, const UpmixSpectrum voice[2],
    const float *mix_power, bool wanted)
{
  UpmixHarmonicPowers powers = { 0 };
  float period;

  for (size_t k = 0; k < LOW_BINS; k++) {
    self->low.re[k] = voice[0].re[k] + voice[1].re[k];
    self->low.im[k] = voice[0].im[k] + voice[1].im[k];
  }
  upmix_stft_synthesize (&self->stft, self->low, self->signal);
  memcpy (self->frame, self->frame + HOP, HOP * sizeof (float));
  memcpy (self->frame + HOP, self->signal, HOP * sizeof (float));

  period = wanted ? upmix_yin_period (self->stft.cpu, self->frame) : 0;
  if (period > 0)
    powers = divide (self, FRAME / period);
  memcpy (self->power, mix_power, self->bins * sizeof (float));
  return powers;
}
