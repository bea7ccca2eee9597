/* Each build of the way from bins to bands and back, against the table of
 * bands, from many bands to a bin up to many bins to a band.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"
#include "split/neural/voice/voice.h"

static void
check_sums (const UpmixObserver *observer)
{
  const UpmixBands *bands = &observer->bands;

  for (int q = 0; q < SUMS; q++) {
    for (int b = 0; b < UPMIX_BANDS; b++) {
      const float *x = observer->quantities + q * observer->bins;
      double sum = 0, size = 0;

      for (int k = bands->first[b]; k < bands->first[b] + bands->count[b];
           k++) {
        sum += x[k] * bands->weight[b];
        size += fabsf (x[k] * bands->weight[b]);
      }
      EXPECT_NEAR (
          observer->sums[q].slot[upmix_band_slot (b)], sum, 1e-5 * size);
    }
  }
}

/* With a gain for the mid alone, that times the mid is the voice's left. */
static void
check_gains (const UpmixObserver *observer, UpmixSplit *split, UpmixCpu cpu)
{
  UpmixVoice voice = { 0 };

  for (int b = 0; b < UPMIX_BANDS; b++)
    voice.gains[VOICE_GAIN_MID].slot[upmix_band_slot (b)] = (float) b + 1;
  CALL_KERNEL (cpu, extract_voice, &voice, observer, split);
  for (size_t k = 0; k <= split->stft->size / 2; k++)
    EXPECT_NEAR (2 * split->voice[0].re[k]
            / (split->input[0].re[k] + split->input[1].re[k]),
        observer->bands.band_of_bin[k] + 1, 1e-3);
}

static void
check_frame (UpmixCpu cpu, int rate, size_t size)
{
  UpmixStream stream = { .rate = rate, .hop_time = 0.5 * (double) size / rate };
  UpmixArena *arena = &stream.arena;
  UpmixObserver observer;
  UpmixStft stft;
  UpmixSplit split = { .stft = &stft };

  upmix_stft_init (&stft, arena, cpu, size, size);
  split.voice_center = upmix_stft_new_spectrum (&stft, arena);
  for (int c = 0; c < 2; c++) {
    const float *noise = sound_noise (size, 1, 1, c + 1).samples;

    split.input[c] = upmix_stft_new_spectrum (&stft, arena);
    split.voice[c] = upmix_stft_new_spectrum (&stft, arena);
    upmix_stft_analyze (&stft, noise, noise + size / 2, split.input[c]);
  }
  CALL_KERNEL (cpu, observer_init, &observer, &stream, &stft, arena);
  CALL_KERNEL (cpu, observe, &observer, split.input);
  check_sums (&observer);
  check_gains (&observer, &split, cpu);
  upmix_stft_clear (&stft);
  upmix_arena_free (arena);
}

TEST (bands_add_up_their_bins_and_bins_take_their_bands_gain)
{
  static const int rates[] = { 8000, 32000, 44100, 48000, 384000 };
  static const size_t sizes[] = { 64, 320, 512, 1280, 1728, 2048, 3072, 32768 };

  FOR_BUILDS (cpu) {
    for (int r = 0; r < COUNT (rates); r++) {
      for (int s = 0; s < COUNT (sizes); s++) {
        test_case ("build %d, %d Hz, %zu", cpu, rates[r], sizes[s]);
        check_frame (cpu, rates[r], sizes[s]);
      }
    }
  }
}
