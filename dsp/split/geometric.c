/* Paulus and Torcoli, "Geometrically-Motivated Primary-Ambient Decomposition
 * With Center-Channel Extraction".
 *
 * Their rotation, centre extraction and counter-rotation come to
 * ambience = adj (C) x / major, with the real part of the covariance C.
 *
 * They average C over 5 frames, and the weights over 3 such windows, a frame
 * apart. Looking ahead would cost 3 hops of delay, so here the windows stop
 * at the current frame, and hold 5, 4 and 3. Three whole windows in the past
 * would do worse: two of them would not know the sound that they weigh.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/statistics.h"

#define FRAMES 5
#define WINDOWS 3

/* The real covariance of one frame. */
typedef struct {
  Vec left, right, cross;
} Observation;

typedef struct {
  size_t newest;
  Observation bins[][FRAMES];
} Geometric;

static void *
create (const UpmixSplit *split, UpmixArena *arena)
{
  return upmix_arena_alloc (arena, UPMIX_UNTIL_END,
      sizeof (Geometric)
          + split->stft->bins / LANES * sizeof (Observation[FRAMES]));
}

static void
run (void *state, UpmixSplit *split)
{
  Geometric *self = state;
  size_t slot[FRAMES];

  self->newest = (self->newest + 1) % FRAMES;
  for (size_t age = 0; age < FRAMES; age++)
    slot[age] = (self->newest + FRAMES - age) % FRAMES;

  for (size_t k = 0; k < split->stft->bins; k += LANES) {
    Observation *history = self->bins[k / LANES];
    Stereo x = stereo_load (split->input, k);
    Covariance sum = covariance_of (x);
    Weights left = { 0 }, right = { 0 }, center = { 0 };

    history[slot[0]] = (Observation){ sum.left, sum.right, sum.cross.re };
    sum.cross.im = vec_splat (0);
    FOR_UNROLLED (int age = 1; age < FRAMES; age++) {
      sum.left += history[slot[age]].left;
      sum.right += history[slot[age]].right;
      sum.cross.re += history[slot[age]].cross;
      if (age >= FRAMES - WINDOWS) {
        Geometry g = geometry_of (sum);
        Weights weights = center_weights (g.unit);
        Vec scale = (1.0f / WINDOWS) / g.major;

        left.left += g.unit.right * scale;
        left.right -= g.unit.cross.re * scale;
        right.right += g.unit.left * scale;
        center.left += weights.left * (1.0f / WINDOWS);
        center.right += weights.right * (1.0f / WINDOWS);
      }
    }
    right.left = left.right;

    stereo_store (split->ambience, k,
        (Stereo){ stereo_weigh (x, left), stereo_weigh (x, right) });
    complex_store (split->center, k, stereo_weigh (x, center));
  }
}

const UpmixMethodClass KERNEL (geometric) = {
  .create = create,
  .run = run,
  /* The paper pads its 21 ms frames. Longer ones gain nothing from it. */
  .padded_frame_time = 0.025,
};
