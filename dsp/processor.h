/* What the stream and a kind of processor know of each other.
 *
 * The stream cuts the input into hops of planar floats, and takes the delay
 * out. A processor turns each hop of input into a hop of output.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "stft.h"

/* The input is kept for three hops: the frame, and one that the look-ahead
 * may still hold back. */
#define UPMIX_RING_HOPS 3

typedef struct {
  size_t size; /* of the processor's struct, which starts with an Upmix */
  /* Fills in channels and speakers, and as latency any delay beyond the
   * STFT's, which is at most a hop. */
  UpmixStatus (*describe) (const UpmixConfig *config, UpmixShape *shape);
  /* Sets up the STFT and all else. Failure shows in the arena. */
  void (*init) (Upmix *upmix);
  /* Optional: called after init, and after each change of settings. */
  void (*update) (Upmix *upmix);
  /* Reads `frame`, and points `output` at the result for its first hop. */
  void (*run) (Upmix *upmix);
} UpmixProcessor;

struct Upmix {
  const UpmixProcessor *processor;
  const UpmixKernels *kernels;
  UpmixConfig config;
  UpmixShape shape;
  UpmixArena arena;
  UpmixStft stft;
  size_t hop, look_ahead;
  double hop_time;

  const float *frame[UPMIX_MAX_INPUTS][2];
  const float *earlier[UPMIX_MAX_INPUTS]; /* the hop before the frame */
  const float *output[UPMIX_MAX_OUTPUTS];
  /* Frames of the first hop that belong to the stream: none while priming,
   * and fewer than a hop at the end. Recursive filters take only these, so
   * that they run on undisturbed after a seam. */
  size_t valid;

  /* The rest is the stream's own. Positions count from the last drain. */
  float *ring[UPMIX_MAX_INPUTS];
  double *exact[UPMIX_MAX_INPUTS]; /* the ring at full precision, or NULL */
  uint64_t consumed, produced, hops;
  uint64_t bad_samples;
  struct {
    bool before, ahead; /* at the start of these frames, and at their end */
    float gain[UPMIX_MAX_OUTPUTS];
    float next_gain[UPMIX_MAX_OUTPUTS];
  } seam;
};

extern const UpmixProcessor upmix_mixer, upmix_scaler, upmix_unmixer;

/* Keeps a synthesized hop from clicking at a seam: see seam.c. Each signal
 * has a slot of its own. `reference` is the hop of input that it resembles,
 * or NULL. */
void upmix_seam_join (
    Upmix *upmix, int slot, float *signal, const float *reference);
bool upmix_seam_is_near (const Upmix *upmix);

/* Whether a report on so many frames is to be given now. */
bool upmix_report_is_due (const Upmix *upmix, uint64_t frames);
/* Copies a struct to a caller who may know a shorter or a longer one. */
void upmix_hand_out (void *to, size_t size, const void *from, size_t own_size);
