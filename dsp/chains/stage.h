/* The one interface of all stages. A chain is a list of them.
 *
 * A stage knows the stream, its own settings, and what the stage before it
 * gives. It never calls another stage, and includes one's header only for the
 * names of its signals or its `meta`. In each hop, a request travels from the
 * last stage to the first, so that nothing is computed that no one needs. Then
 * the sound travels from the first to the last. Each stage changes the request
 * and the bus in place.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"
#include "base/stream.h"
#include "layout/matrix.h"
#include "layout/speakers.h"

/* The matrix leaves this much room before each signal's hop, and as much after
 * the longest forecast. It is gone once a stage has delayed the signals or
 * replaced them. */
#define UPMIX_BUS_MARGIN 96

/* A set of the spectra or signals before the matrix, with a bit for each. */
typedef uint64_t UpmixSignals;

/* `count` of them in a row. */
static inline UpmixSignals
upmix_signals (int first, int count)
{
  return (((UpmixSignals) 1 << count) - 1) << first;
}

/* What a bus carries. It is settled when the chain is created. */
typedef struct {
  int count; /* of spectra or signals; 0 before the first stage */
  const UpmixChannelMap *input; /* the stream's own speakers */

  /* From the STFT up to the matrix. */
  UpmixStft *stft;
  /* A bit for each channel of the input that a signal comes from, or 0 if it is
   * unlike any of them. At a seam, the signal fades to their mean. */
  unsigned origin[UPMIX_MAX_SIGNALS];

  /* From the matrix on. */
  const UpmixChannelMap *speakers;
  size_t delay; /* frames by which the signals lag the current hop */
} UpmixBusFormat;

/* What the later stages need in this hop. */
typedef struct {
  bool nothing; /* if set, the earlier stages are skipped altogether */
  UpmixSignals wanted; /* by the matrix, and by those that make its signals */
  UpmixSignals unread; /* the spectra of the input that can be left out */
  size_t forecast; /* frames by which the matrix is to go on after the hop */
  const UpmixMatrix *matrix; /* to use in place of the set one, or NULL */
  const void *meta; /* what a stage hands up beside these, as its header says */
} UpmixRequest;

/* The sound of one hop. A stage may work on it in place. */
typedef struct {
  UpmixSpectrum spectrum[UPMIX_MAX_SIGNALS]; /* between the two STFTs */
  float *signal[UPMIX_MAX_SIGNALS]; /* after them */
  const float *const *columns; /* after the matrix: the signals that it mixed */
  void *meta; /* what a stage hands on beside the sound, as its header says */
} UpmixBus;

typedef struct UpmixStageClass UpmixStageClass;

/* The start of each stage's own struct. */
typedef struct UpmixStage {
  const UpmixStageClass *type;
  struct UpmixStage *previous, *next;
  UpmixStream *stream;
  const void *settings; /* of the type that the stage's header names */
  UpmixBusFormat in;
} UpmixStage;

/* Only `size` and `run` are required. */
struct UpmixStageClass {
  size_t size; /* of the stage's struct */
  /* False leaves the stage out, as when there is no speaker for it. */
  bool (*is_needed) (const void *settings, const UpmixBusFormat *in);
  /* Allocates, and changes `out` from a copy of the input's format. Failure
   * shows in the arena. */
  void (*init) (UpmixStage *stage, UpmixBusFormat *out);
  /* Called after `init`, and after each change of the settings. */
  void (*update) (UpmixStage *stage);
  void (*request) (UpmixStage *stage, UpmixRequest *request);
  void (*run) (UpmixStage *stage, UpmixBus *bus);
  /* Frees what is not in the arena. */
  void (*clear) (UpmixStage *stage);
};

/* A forecast is at most a quarter of the hop, rounded up to 32 frames. */
static inline size_t
upmix_bus_longest_forecast (const UpmixStream *stream)
{
  return (stream->hop / 4 + 31) / 32 * 32;
}

/* State that lasts as long as the programme does, even across a new Upmix. */
static inline void *
upmix_stage_new_state (UpmixStage *stage, size_t bytes)
{
  return upmix_arena_alloc (
      &stage->stream->arena, UPMIX_UNTIL_END_INHERITED, bytes);
}

static inline float *
upmix_stage_new_scratch (UpmixStage *stage, size_t floats)
{
  return upmix_arena_floats (
      &stage->stream->arena, UPMIX_UNTIL_DESTROY, floats);
}
