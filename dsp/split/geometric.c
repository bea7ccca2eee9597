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
#include "simd/functions.h"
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

/* The ambience's symmetric matrix, and the centre's weights. */
typedef struct {
  Vec left, right, cross;
  Weights center;
} Filter;

/* Adds a window's share. Any scale that keeps the squares within single
 * precision will do, and a power of two takes no division. Silence looks like
 * a centred source, as in geometry_of(). */
INLINE void
add_window (Filter *filter, Observation sum)
{
  Vec trace = sum.left + sum.right, scale, difference, twice_major;
  Covariance c;
  Weights center;

  vec_octave (trace, &scale);
  c = (Covariance){ sum.left * scale, sum.right * scale,
    { sum.cross * scale } };
  trace *= scale;
  difference = c.left - c.right;
  twice_major =
      trace + vec_sqrt (difference * difference + 4 * c.cross.re * c.cross.re);
  center = center_weights_of (c, trace);

  scale = (2.0f / WINDOWS) / twice_major;
  filter->left += c.right * scale;
  filter->right += c.left * scale;
  filter->cross -= c.cross.re * scale;
  filter->center.left += center.left;
  filter->center.right += center.right;
}

/* Of a vector of bins, whose history is in these slots by age. */
INLINE Filter
filter_of (const Observation *history, const size_t slot[FRAMES])
{
  Vec zero = -vec_splat (0), tiny = vec_splat (TINY_POWER);
  Observation sum = { tiny, tiny, tiny };
  Filter filter = { zero, zero, zero, { zero, zero } };

  FOR_UNROLLED (int age = 0; age < FRAMES; age++) {
    sum.left += history[slot[age]].left;
    sum.right += history[slot[age]].right;
    sum.cross += history[slot[age]].cross;
    if (age >= FRAMES - WINDOWS)
      add_window (&filter, sum);
  }
  filter.center.left *= 1.0f / WINDOWS;
  filter.center.right *= 1.0f / WINDOWS;
  return filter;
}

static void
run (void *state, UpmixSplit *shared)
{
  /* The compiler can keep a copy in registers while the loops store. */
  const UpmixSplit split = *shared;
  const size_t bins = split.stft->bins;
  Geometric *self = state;
  size_t slot[FRAMES];

  self->newest = (self->newest + 1) % FRAMES;
  for (size_t age = 0; age < FRAMES; age++)
    slot[age] = (self->newest + FRAMES - age) % FRAMES;

  for (size_t k = 0; k < bins; k += LANES) {
    Covariance now = covariance_of (stereo_load (split.input, k));

    self->bins[k / LANES][slot[0]] =
        (Observation){ now.left, now.right, now.cross.re };
  }
  for (size_t k = 0; k < bins; k += LANES) {
    Filter f = filter_of (self->bins[k / LANES], slot);
    Stereo x = stereo_load (split.input, k);

    stereo_store (split.ambience, k,
        (Stereo){ stereo_weigh (x, (Weights){ f.left, f.cross }),
            stereo_weigh (x, (Weights){ f.cross, f.right }) });
    complex_store (split.center, k, stereo_weigh (x, f.center));
  }
}

const UpmixMethodClass KERNEL (geometric) = {
  .create = create,
  .run = run,
  /* The paper pads its 21 ms frames. Longer ones gain nothing from it. */
  .padded_frame_time = 0.025,
};
