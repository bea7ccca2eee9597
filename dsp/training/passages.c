/* The features of audiointelligibility, for native.py.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/passage.h"
#include "chains/pair.h"
#include "training/export.h"
#include "training/frames.h"

/* A row is the passage's time with a voice, its evidence, and its features. */
#define COLUMNS (2 + UPMIX_FEATURES)

/* The signal has the mix's left and right, and may have those of a voice to
 * take in place of the estimate. It gives the number of columns if `rows` is
 * NULL, and else a row for each passage, of which there is at most one in 2 s,
 * and one more. */
EXPORT int upmix_training_passages (
    const Signal *signal, double *rows, int *count);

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
  static const UpmixMethodSettings tuning = { 0 };
  UpmixPassage passage = { 0 };
  UpmixMeasurer measurer;
  UpmixPair pair;
  Frames frames;

  *count = rows ? 0 : COLUMNS;
  if (!rows)
    return true;
  frames_init (&frames, signal);
  upmix_pair_init (&pair,
      upmix_method_find (UPMIX_METHOD_NEURAL, frames.stream.cpu), &tuning,
      &frames.stream, &frames.stft, false);
  pair.split.wants_voice = pair.split.only_voice = true;
  upmix_measurer_init (&measurer, &frames.stream, &frames.stft);

  for (size_t i = 0; frames_load (&frames, signal, i); i++) {
    UpmixMeasures measures;

    if (signal->channels == 2)
      upmix_pair_run (&pair, frames.spectra);
    upmix_measurer_run (&measurer, frames.spectra,
        signal->channels == 2 ? pair.split.voice : frames.spectra + 2,
        &measures);
    /* The first frame's own hop lies before the signal. */
    if (upmix_passage_add (&passage, &measures, i ? frames.stream.hop_time : 0))
      end_passage (&passage, rows, count);
  }
  end_passage (&passage, rows, count);
  upmix_measurer_clear (&measurer);
  return frames_clear (&frames);
}
