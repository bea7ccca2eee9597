/* The share of a pair's ambience that goes up to the heights.
 *
 * We hear height by the treble, and ceiling speakers are small, so little of
 * the bass goes up. Some of a voice always leaks into the ambience, and from
 * above even that much is noticed. So a bin stays down while a voice is in it,
 * and for a moment afterwards, when the voice's room still rings.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/heights.h"

#include "split/statistics.h"

/* The tilt is a shelf, from this gain for the bass to 1 above the corner. */
#define BASS_SHARE 0.1
#define CORNER 800 /* Hz */
#define MEAN_TIME 0.08 /* seconds */
/* The gain is A / (A + VOICE_WEIGHT V), for the powers of ambience and voice.
 */
#define VOICE_WEIGHT 40.0f

void
KERNEL (heights_init) (
    UpmixHeights *self, UpmixStream *stream, const UpmixStft *stft)
{
  UpmixArena *arena = &stream->arena;

  for (int side = 0; side < 2; side++)
    self->lifted[side] = upmix_stft_new_spectrum (stft, arena);
  self->means = upmix_arena_floats (arena, UPMIX_UNTIL_END, 2 * stft->bins);
  self->tilt = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, stft->bins);
  for (size_t k = 0; k < stft->bins && self->tilt; k++) {
    double x = (double) k * stream->rate / (double) stft->size / CORNER;

    self->tilt[k] = (float) ((BASS_SHARE + x * x) / (1 + x * x));
  }
}

void
KERNEL (lift) (UpmixHeights *self, UpmixSplit *split, float share)
{
  float step = upmix_smoothing (split->stream->hop_time, MEAN_TIME);
  float *means = self->means;

  for (size_t k = 0; k < split->stft->bins; k += LANES, means += 2 * LANES) {
    Stereo ambience = stereo_load (split->ambience, k), lifted;
    Vec found = stereo_power (stereo_load (split->voice, k));
    /* Where little of a bin is taken for voice, that is mostly an error. */
    Vec sure = vec_min (
        found / (stereo_power (stereo_load (split->input, k)) + TINY_POWER),
        vec_splat (1));
    /* The voice's power rises at once, and falls slowly. */
    Vec voice = vec_max (found * sure, (1 - step) * vec_load (means));
    Vec diffuse =
        (1 - step) * vec_load (means + LANES) + step * stereo_power (ambience);
    Vec gain = diffuse / (diffuse + VOICE_WEIGHT * voice + TINY_POWER);

    vec_store (means, voice);
    vec_store (means + LANES, diffuse);
    lifted = stereo_scale (ambience, share * vec_load (self->tilt + k) * gain);
    stereo_store (self->lifted, k, lifted);
    stereo_store (split->ambience, k, stereo_sub (ambience, lifted));
  }
}
