/* What each frame of a mix and of its voice adds to the features. The equations
 * are those of Ibrahim, Grunberg, Agres, Gupta and Wang, "Intelligibility of
 * Sung Lyrics: A Pilot Study".
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/measures.h"

#include <string.h>

/* In Hz. */
#define HIGH_FROM 4000
#define SUBBAND_FROM 300
#define SUBBAND_TO 900
#define CENTROID_FROM 1200
#define CENTROID_TO 4500
/* The levels of the bands end 50 dB below the loudest of late. So a pause looks
 * the same whether it has dither or not. */
#define FLOOR 1e-5f
#define FLOOR_TIME 5.0
/* Logarithms of the odds: for a frame to have a voice, and to be evidence. */
#define VOICE_ODDS 0.5f
#define EVIDENCE_ODDS 1.0f
/* In seconds. A word lasts on after the last frame in which it was found,
 * because its weak sounds are covered first. */
#define WORD_TIME 0.3
#define EVIDENCE_TIME 3.0

struct UpmixMeasurerState {
  float floor; /* of the bands' powers */
  float evidence;
  double hold; /* how much longer the last word lasts */
  UpmixClarity clarity;
  UpmixRhythm rhythm;
  float cepstra[2][UPMIX_CEPSTRAL_COEFFICIENTS]; /* the latest first */
};

static float
bin_width (const UpmixMeasurer *self)
{
  return (float) self->stream->rate / (float) self->stft->size;
}

/* The nearest bin, or the last. */
static size_t
bin_at (const UpmixMeasurer *self, float hertz)
{
  return upmix_min_size (
      (size_t) lrintf (hertz / bin_width (self)), self->stft->size / 2);
}

void
upmix_measurer_init (
    UpmixMeasurer *self, UpmixStream *stream, const UpmixStft *stft)
{
  UpmixArena *arena = &stream->arena;
  float **rows[] = { &self->bins.mix, &self->bins.voice, &self->bins.rest,
    &self->bins.magnitude };

  *self = (UpmixMeasurer){ stream, stft };
  upmix_mel_init (&self->mel, stft, stream->rate, arena);
  upmix_harmonics_init (
      &self->harmonics, stream, bin_at (self, UPMIX_MEL_HIGH) + 1);
  upmix_rhythm_prior (self->beat_prior, stream->hop_time);
  for (size_t i = 0; i < UPMIX_COUNT (rows); i++)
    *rows[i] = upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, stft->bins);
  self->state = upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof *self->state);
}

void
upmix_measurer_clear (UpmixMeasurer *self)
{
  upmix_harmonics_clear (&self->harmonics);
}

typedef struct {
  double sum, times_hertz, times_squares;
} Moments;

static Moments
moments_of (const UpmixMeasurer *self, const float *row, float from, float to)
{
  size_t last = bin_at (self, to);
  float width = bin_width (self), sum[3] = { 0 };

  for (size_t k = bin_at (self, from); k <= last; k++) {
    float hertz = (float) k * width;

    sum[0] += row[k];
    sum[1] += row[k] * hertz;
    sum[2] += row[k] * hertz * hertz;
  }
  return (Moments){ sum[0], sum[1], sum[2] };
}

/* Values are scaled as if the transform were unitary and its frame lasted one
 * sample, so that those of different rates can be added. */
static void
measure_voice (const UpmixMeasurer *self, double *value)
{
  const UpmixBinPowers *bins = &self->bins;
  double scale = 1 / (double) self->stft->size, squared = scale * scale;
  Moments all = moments_of (self, bins->magnitude, 0, UPMIX_MEL_HIGH);
  Moments formants =
      moments_of (self, bins->magnitude, CENTROID_FROM, CENTROID_TO);
  double subband =
      squared * moments_of (self, bins->voice, SUBBAND_FROM, SUBBAND_TO).sum;
  double centroid = formants.sum > 0 ? formants.times_hertz / formants.sum : 0;

  value[UPMIX_MEASURE_VOICE] = squared * bins->voice_sum;
  value[UPMIX_MEASURE_REST] = squared * bins->rest_sum;
  value[UPMIX_MEASURE_HARMONIC] *= squared;
  value[UPMIX_MEASURE_RESIDUAL] *= squared;
  value[UPMIX_MEASURE_MAGNITUDE] = scale * all.sum;
  value[UPMIX_MEASURE_HIGH_MAGNITUDE] =
      scale * moments_of (self, bins->magnitude, HIGH_FROM, UPMIX_MEL_HIGH).sum;
  value[UPMIX_MEASURE_HIGH_CONTENT] = scale * all.times_squares;
  value[UPMIX_MEASURE_SUBBAND_POWER] = subband;
  value[UPMIX_MEASURE_SUBBAND_POWER_SQUARED] = subband * subband;
  value[UPMIX_MEASURE_HAS_CENTROID] = formants.sum > 0;
  value[UPMIX_MEASURE_CENTROID] = centroid;
  value[UPMIX_MEASURE_CENTROID_SQUARED] = centroid * centroid;
}

static void
follow_voice (UpmixMeasurer *self, const float *bands,
    const UpmixFindings *findings, double *value)
{
  UpmixMeasurerState *state = self->state;
  double hop_time = self->stream->hop_time;
  float mean = 0, odds = findings->odds, evidence;

  for (int b = 0; b < UPMIX_MEL_BANDS; b++)
    mean += bands[b] / UPMIX_MEL_BANDS;
  if (findings->level_fell)
    state->floor = 0;
  state->floor = fmaxf (FLOOR * mean,
      state->floor * (1 - upmix_smoothing (hop_time, FLOOR_TIME)));
  /* The network remembers a voice for a while into silence. */
  if (mean <= state->floor)
    odds = 0;

  value[UPMIX_MEASURE_ODDS] = fmaxf (odds, 0);
  value[UPMIX_MEASURE_EVIDENCE] = fmaxf (odds - EVIDENCE_ODDS, 0);
  evidence = (float) (EVIDENCE_TIME * value[UPMIX_MEASURE_EVIDENCE]);
  state->evidence +=
      upmix_smoothing (hop_time, EVIDENCE_TIME) * (evidence - state->evidence);
  state->hold =
      odds > VOICE_ODDS ? WORD_TIME : fmax (state->hold - hop_time, 0);
}

/* This runs in every frame, since the deltas and the tempo need those before.
 */
static void
measure_mix (UpmixMeasurer *self, const float *bands, double *value)
{
  UpmixMeasurerState *state = self->state;
  double hop_time = self->stream->hop_time;
  float levels[UPMIX_MEL_BANDS], cepstrum[UPMIX_CEPSTRAL_COEFFICIENTS];

  for (int b = 0; b < UPMIX_MEL_BANDS; b++)
    levels[b] = 10 * log10f (bands[b] + state->floor + 1e-30f);
  value[UPMIX_MEASURE_ONSETS] =
      upmix_rhythm_step (&state->rhythm, levels, hop_time) / hop_time;

  upmix_mel_cepstrum (&self->mel, levels, cepstrum);
  for (int i = 0; i < UPMIX_CEPSTRAL_COEFFICIENTS; i++) {
    value[UPMIX_MEASURE_CEPSTRUM + i] = cepstrum[i];
    value[UPMIX_MEASURE_DELTAS + i] =
        fabsf (cepstrum[i] - state->cepstra[1][i]) / 2;
  }
  memcpy (state->cepstra[1], state->cepstra[0], sizeof cepstrum);
  memcpy (state->cepstra[0], cepstrum, sizeof cepstrum);
}

void
upmix_measurer_run (UpmixMeasurer *self, const UpmixSpectrum mix[2],
    const UpmixSpectrum voice[2], const UpmixFindings *findings,
    UpmixMeasures *out)
{
  UpmixMeasurerState *state = self->state;
  double hop_time = self->stream->hop_time;
  UpmixHarmonicPowers harmonics;
  UpmixBandPowers bands;

  CALL_KERNEL (
      self->stream->cpu, bin_powers, &self->bins, mix, voice, self->stft->bins);
  upmix_mel_sum (&self->mel, self->bins.mix, bands.mix);
  upmix_mel_sum (&self->mel, self->bins.voice, bands.voice);
  upmix_mel_sum (&self->mel, self->bins.rest, bands.rest);
  follow_voice (self, bands.mix, findings, out->value);
  out->may_be_voice = state->hold > 0;

  upmix_clarity_glimpses (&state->clarity, &bands, state->floor, hop_time,
      out->value + UPMIX_MEASURE_GLIMPSES);
  out->value[UPMIX_MEASURE_MODULATION] = upmix_clarity_modulation (
      &state->clarity, &bands, state->floor, hop_time);
  measure_mix (self, bands.mix, out->value);
  harmonics = upmix_harmonics_step (
      &self->harmonics, voice, self->bins.mix, out->may_be_voice);
  if (!out->may_be_voice)
    return;

  out->evidence = state->evidence;
  out->tempo = upmix_rhythm_tempo (&state->rhythm, self->beat_prior, hop_time);
  out->value[UPMIX_MEASURE_HARMONIC] = harmonics.harmonic;
  out->value[UPMIX_MEASURE_RESIDUAL] = harmonics.residual;
  measure_voice (self, out->value);
}
