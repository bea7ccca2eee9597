/* The features of method=neural, for native.py.
 *
 * A band's gains hold for all its bins, so the squared error of an estimate is
 * a quadratic form in them. Its coefficients are sums of products over the
 * band, and the training needs no single bins.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/ambience/ambience.h"
#include "split/neural/bins.h"
#include "split/neural/voice/guide.h"
#include "split/statistics.h"
#include "training/export.h"
#include "training/frames.h"

#define VOICE_PRODUCTS 8
#define AMBIENCE_PRODUCTS 14

/* The slot of each bin. */
EXPORT int upmix_training_slots (int frame_size, int rate, int *slots);
/* The signal has the mix's left and right, and then those of the true part. The
 * results are by frame, and then rows of slots. */
EXPORT int upmix_training_voice (
    const Signal *signal, float *features, float *products);
/* Here the true centre is a fifth channel. `slow_frames` gets one number a
 * frame, as run_network() takes it. */
EXPORT int upmix_training_ambience (const Signal *signal, float *features,
    float *candidates, float *products, float *slow_frames);

typedef struct {
  Frames frames;
  UpmixObserver observer;
  float *by_bin; /* products */
} Context;

/* The mid and the side of the mix, and of its true part, in a vector of bins.
 */
typedef struct {
  Complex mid, side, true_mid, true_side;
} Bins;

static void
context_init (Context *self, const Signal *signal)
{
  UpmixStream *stream = &self->frames.stream;

  frames_init (&self->frames, signal);
  CALL_KERNEL (stream->cpu, observer_init, &self->observer, stream,
      &self->frames.stft, &stream->arena);
  self->by_bin = upmix_arena_floats (&stream->arena, UPMIX_UNTIL_DESTROY,
      AMBIENCE_PRODUCTS * self->frames.stft.bins);
}

static bool
context_load (Context *self, const Signal *signal, size_t frame)
{
  if (!frames_load (&self->frames, signal, frame))
    return false;
  CALL_KERNEL (
      self->frames.stream.cpu, observe, &self->observer, self->frames.spectra);
  return true;
}

INLINE Bins
bins_at (const Context *self, size_t k)
{
  MidSide mix = mid_side_at (self->frames.spectra, k);
  MidSide part = mid_side_at (self->frames.spectra + 2, k);

  return (Bins){ mix.mid, mix.side, part.mid, part.side };
}

INLINE Vec
dot (Complex a, Complex b)
{
  return complex_mul_conj (a, b).re;
}

INLINE void
store_products (Context *self, size_t k, const Vec *products, int count)
{
  FOR_UNROLLED (int i = 0; i < count; i++)
    vec_store (self->by_bin + i * self->observer.bins + k, products[i]);
}

static void
append (float **to, const void *rows, size_t bytes)
{
  memcpy (*to, rows, bytes);
  *to += bytes / sizeof (float);
}

INLINE void
append_sums (float **to, const Context *self, int count)
{
  UpmixRow sums[AMBIENCE_PRODUCTS];

  sum_by_band (
      &self->observer.bands, self->by_bin, self->observer.bins, count, sums);
  append (to, sums, count * sizeof *sums);
}

int
upmix_training_slots (int frame_size, int rate, int *slots)
{
  UpmixStft stft = { .size = frame_size, .bins = frame_size / 2 + 1 };
  UpmixArena arena = { 0 };
  UpmixBands bands;

  upmix_bands_init (&bands, &stft, rate, &arena);
  for (size_t k = 0; k < stft.bins && !arena.failed; k++)
    slots[k] = upmix_band_slot (bands.band_of_bin[k]);
  upmix_arena_free (&arena);
  return !arena.failed;
}

/* In the order of voice.py. */
static void
multiply_for_voice (Context *self)
{
  for (size_t k = 0; k < self->observer.bins; k += LANES) {
    Bins x = bins_at (self, k);
    Complex predicted = predicted_mid (self->observer.predictor, k, x.side);
    const Vec products[VOICE_PRODUCTS] = {
      complex_power (x.mid),
      dot (x.mid, predicted),
      complex_power (predicted),
      complex_power (x.side),
      dot (x.mid, x.true_mid),
      dot (predicted, x.true_mid),
      dot (x.side, x.true_side),
      complex_power (x.true_mid) + complex_power (x.true_side),
    };

    store_products (self, k, products, VOICE_PRODUCTS);
  }
}

int
upmix_training_voice (const Signal *signal, float *features, float *products)
{
  UpmixVoiceFeatures state = { 0 };
  UpmixRow rows[VOICE_FEATURES];
  Context self;

  context_init (&self, signal);
  for (size_t t = 0; context_load (&self, signal, t); t++) {
    CALL_KERNEL (
        self.frames.stream.cpu, describe_voice, &state, &self.observer, rows);
    append (&features, rows, sizeof rows);
    multiply_for_voice (&self);
    append_sums (&products, &self, VOICE_PRODUCTS);
  }
  return frames_clear (&self.frames);
}

/* The curves are its gains on the mid and on the side. */
INLINE Complex
center_at (const Curve curves[2], const UpmixBands *bands, size_t k, Bins x)
{
  Vec gains[2];

  curves_at_bins (gains, curves, 2, bands->band_of_bin + k);
  return complex_mix (x.mid, gains[0], x.side, gains[1]);
}

/* In the order of ambience.py. */
static void
multiply_for_ambience (Context *self, const UpmixDirections *directions)
{
  const UpmixBands *bands = &self->observer.bands;
  const UpmixCandidates *candidates = &directions->candidates;
  Curve curves[2];

  curve_from_row (&curves[0], &candidates->center_from_mid);
  curve_from_row (&curves[1], &candidates->center_from_side);
  for (size_t k = 0; k < self->observer.bins; k += LANES) {
    Bins x = bins_at (self, k);
    MidSide across = across_direction (
        half_unit_at (directions->slow, k), (MidSide){ x.mid, x.side });
    Complex center = center_at (curves, bands, k, x);
    Complex true_center = complex_load (self->frames.spectra[4], k);
    const Vec products[AMBIENCE_PRODUCTS] = {
      complex_power (x.mid),
      complex_power (x.side),
      dot (x.mid, x.side),
      dot (x.mid, across.mid),
      dot (x.side, across.side),
      dot (x.side, across.mid) + dot (x.mid, across.side),
      dot (x.mid, x.true_mid),
      dot (x.side, x.true_side),
      dot (x.side, x.true_mid) + dot (x.mid, x.true_side),
      dot (across.mid, x.true_mid) + dot (across.side, x.true_side),
      complex_power (x.true_mid) + complex_power (x.true_side),
      complex_power (center),
      dot (center, true_center),
      complex_power (true_center),
    };

    store_products (self, k, products, AMBIENCE_PRODUCTS);
  }
}

int
upmix_training_ambience (const Signal *signal, float *features,
    float *candidates, float *products, float *slow_frames)
{
  UpmixAmbienceFeatures state = { 0 };
  UpmixRow rows[AMBIENCE_FEATURES];
  UpmixDirections directions;
  UpmixVoiceFeatures voice_state = { 0 };
  UpmixGuide guide;
  UpmixPace pace;
  Context self;
  UpmixStream *stream = &self.frames.stream;

  context_init (&self, signal);
  upmix_guide_init (&guide, stream->hop_time, &stream->arena);
  pace = upmix_pace_new (AMBIENCE_PACE, stream->hop_time, &stream->arena);
  CALL_KERNEL (stream->cpu, directions_init, &directions, &self.frames.stft,
      &stream->arena);
  for (size_t t = 0; context_load (&self, signal, t); t++) {
    CALL_KERNEL (
        stream->cpu, describe_voice, &voice_state, &self.observer, rows);
    upmix_guide_run (&guide, stream->cpu, &self.observer, rows);
    slow_frames[t] =
        (float) CALL_KERNEL (stream->cpu, pace_step, &pace, &self.observer);
    CALL_KERNEL (stream->cpu, find_directions, &directions, &self.observer);
    CALL_KERNEL (stream->cpu, describe_ambience, &state, &self.observer,
        &directions, guide.gains, rows);
    append (&features, rows, sizeof rows);
    append (&candidates, &directions.candidates, sizeof directions.candidates);
    multiply_for_ambience (&self, &directions);
    append_sums (&products, &self, AMBIENCE_PRODUCTS);
  }
  return frames_clear (&self.frames);
}
