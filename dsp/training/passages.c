/* The features of audiointelligibility, for native.py.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/signal.h"
#include "chains/intelligibility/finder.h"
#include "chains/intelligibility/passage.h"
#include "training/export.h"
#include "training/frames.h"

#include <string.h>

/* A row is the passage's time with a voice, its evidence, and its features. */
#define COLUMNS (2 + UPMIX_FEATURES)

/* The signal has the mix's left and right, and may have those of a voice to
 * take in place of the estimate. It gives the number of columns if `rows` is
 * NULL, and else a row for each passage, of which there is at most one in 2 s,
 * and one more. */
EXPORT int upmix_training_passages (
    const Signal *signal, double *rows, int *count);
/* The finder's states by frame, or their number if `states` is NULL. */
EXPORT int upmix_training_states (
    const Signal *signal, float *states, int *count);

int
upmix_training_states (const Signal *signal, float *states, int *count)
{
  UpmixFinder finder;
  Frames frames;

  *count = UPMIX_FINDER_STATES;
  if (!states)
    return true;
  frames_init (&frames, signal);
  upmix_finder_init (&finder, &frames.stream, &frames.stft);
  for (size_t i = 0; frames_load (&frames, signal, i); i++) {
    upmix_finder_run (&finder, frames.spectra);
    memcpy (
        states + i * UPMIX_FINDER_STATES, finder.states, sizeof finder.states);
  }
  return frames_clear (&frames);
}

/* A voice that is given is certain wherever it sounds. */
static float
odds_of (const Frames *frames, UpmixSpectrum voice)
{
  return upmix_energy (frames->stream.cpu, voice.re, 2 * frames->stft.bins) > 0
      ? 10
      : -10;
}

static void
end_passage (UpmixPassage *passage, double *rows, int *count)
{
  if (upmix_passage_has_voice (passage)) {
    double *row = rows + (size_t) (*count)++ * COLUMNS;

    row[0] = passage->voice_time;
    row[1] = passage->evidence;
    upmix_passage_features (passage, row + 2);
  }
  *passage = (UpmixPassage){ 0 };
}

int
upmix_training_passages (const Signal *signal, double *rows, int *count)
{
  UpmixPassage passage = { 0 };
  UpmixMeasurer measurer;
  UpmixFinder finder;
  Frames frames;

  *count = rows ? 0 : COLUMNS;
  if (!rows)
    return true;
  frames_init (&frames, signal);
  upmix_finder_init (&finder, &frames.stream, &frames.stft);
  upmix_measurer_init (&measurer, &frames.stream, &frames.stft);

  for (size_t i = 0; frames_load (&frames, signal, i); i++) {
    UpmixMeasures measures;

    if (signal->channels == 2) {
      upmix_finder_run (&finder, frames.spectra);
      upmix_measurer_run (&measurer, frames.spectra, finder.split.voice,
          &finder.findings, &measures);
    } else {
      upmix_measurer_run (&measurer, frames.spectra, frames.spectra + 2,
          &(UpmixFindings){ odds_of (&frames, frames.spectra[2]) }, &measures);
    }
    /* The first frame's own hop lies before the signal. */
    if (upmix_passage_add (&passage, &measures, i ? frames.stream.hop_time : 0))
      end_passage (&passage, rows, count);
  }
  end_passage (&passage, rows, count);
  upmix_measurer_clear (&measurer);
  return frames_clear (&frames);
}
