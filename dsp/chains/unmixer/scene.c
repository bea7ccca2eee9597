/* Finds the bed and the objects in the running histograms.
 *
 * Each fit starts from the one before, and an object is one component for as
 * long as it lasts. That is what keeps its index.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/unmixer/scene.h"

#include "base/units.h"

#define FIT_TIME 0.1
#define STEPS 3

/* A bed's peak lies below this ratio, in cells, and has this half width. */
#define BED_RATIO 50
#define BED_PEAK 4
/* Shares of all bins that its peak needs to become a bed, and to stay one. */
#define BED_BIRTH_SHARE 0.00005
#define BED_DEATH_SHARE 0.00001
/* The least share of the power that facing channels have in common. */
#define BED_CORRELATION 0.015

/* In degrees: the half width of a peak, and how near two objects may be. */
#define PEAK 2
#define APART 10
/* Shares of all bins that a peak needs to become an object, and to stay one.
 * If their number is set, a tenth will do. */
#define BIRTH_SHARE 0.0007
#define DEATH_SHARE 0.0001
#define CHANCE_TIME 1.5
/* Below this gain against the strongest, a channel does not carry an object. */
#define LEAST_GAIN 0.04f

static void
scale (float *values, size_t count, float factor)
{
  for (size_t i = 0; i < count; i++)
    values[i] *= factor;
}

static void
forget (UpmixScene *scene, float factor)
{
  scale (scene->ratio_count, UPMIX_RATIO_CELLS, factor);
  scale (scene->angle_count, UPMIX_ANGLE_CELLS, factor);
  for (int i = 0; i < UPMIX_RATIO_CELLS; i++)
    scale (scene->ratio_gains[i], UPMIX_MAX_RING, factor);
  for (int i = 0; i < UPMIX_ANGLE_CELLS; i++)
    scale (scene->angle_gains[i], UPMIX_MAX_RING, factor);
  scale (scene->opposite, UPMIX_MAX_RING / 2, factor);
  scene->total *= factor;
}

static bool
normalize (float *gains)
{
  double power = 0;

  for (int c = 0; c < UPMIX_MAX_RING; c++)
    power += (double) gains[c] * gains[c];
  if (power > 1e-60)
    scale (gains, UPMIX_MAX_RING, (float) (1 / sqrt (power)));
  return power > 1e-60;
}

/* For a place up to one turn outside the histogram. -1 if there is none. */
static int
cell_of (UpmixHistogram histogram, int place)
{
  if (place >= 0 && place < histogram.cells)
    return place;
  if (!histogram.circular)
    return -1;
  return place < 0 ? place + histogram.cells : place - histogram.cells;
}

/* The mean gains of the bins near a peak. */
static void
gains_at (float *gains, UpmixHistogram histogram, float (*sums)[UPMIX_MAX_RING],
    double peak, double width)
{
  for (int c = 0; c < UPMIX_MAX_RING; c++)
    gains[c] = 0;
  for (int i = (int) ceil (peak - width); i <= peak + width; i++) {
    double away = (i - peak) / width;
    int cell = cell_of (histogram, i);

    for (int c = 0; c < UPMIX_MAX_RING && cell >= 0; c++)
      gains[c] += (float) (1 - away * away) * sums[cell][c];
  }
}

/* By how much a peak stands out from its higher flank. Bins that mix two
 * sources spread widely over the histogram, and so make no peak. */
static double
prominence (UpmixHistogram histogram, double peak, int half_width)
{
  int width = 2 * half_width + 1;
  int first = (int) lround (histogram.circular ? peak : fmax (peak, half_width))
      - half_width - width;
  double sum[3] = { 0 };

  for (int part = 0; part < 3; part++) {
    for (int i = 0; i < width; i++) {
      int cell = cell_of (histogram, first + part * width + i);

      sum[part] += cell < 0 ? 0 : histogram.count[cell];
    }
  }
  return sum[1] - 1.25 * fmax (sum[0], sum[2]);
}

/* Objects that overlap can look like a bed in one bin. But over time only a
 * bed correlates each channel with the one that faces it. */
static bool
is_shared_across (const UpmixScene *scene, int ring)
{
  /* The threshold is higher while the mean is short and noisy, and lower for a
   * bed that has been found already. */
  double least = BED_CORRELATION * (1 + FIT_TIME / (scene->age + 0.01))
      / (scene->present[UPMIX_BED] ? 3 : 1);

  for (int c = 0; c < ring / 2; c++)
    if (scene->opposite[c] * ring < least * scene->total)
      return false;
  return true;
}

static void
find_bed (UpmixScene *scene, int ring)
{
  /* The components start near the ratios of an even bed, an uneven bed, a
   * source in two channels and a source in one. */
  static const double starts[] = { 3, 25, 75, 98 };
  UpmixHistogram histogram = { scene->ratio_count, UPMIX_RATIO_CELLS };
  const UpmixComponent *bed = NULL;
  double best = scene->present[UPMIX_BED] ? BED_DEATH_SHARE : BED_BIRTH_SHARE;

  for (size_t j = 0; j < UPMIX_COUNT (starts); j++) {
    UpmixComponent *c = &scene->ratios.component[j];

    if (c->weight < 1e-3 || (c->mean < BED_RATIO) != (starts[j] < BED_RATIO))
      *c = (UpmixComponent){ 0.01, starts[j], 8 };
  }
  for (int step = 0; step < STEPS; step++) {
    upmix_mixture_step (&scene->ratios, histogram);
    /* Keeping the first component narrow makes it settle on the bed's peak, and
     * leaves the spread around that peak to the second. */
    scene->ratios.component[0].deviation =
        fmin (scene->ratios.component[0].deviation, BED_PEAK);
  }

  for (size_t j = 0; j < UPMIX_COUNT (starts); j++) {
    const UpmixComponent *c = &scene->ratios.component[j];
    double share = c->mean < BED_RATIO
        ? prominence (histogram, c->mean, BED_PEAK) / scene->total
        : 0;

    if (share > best) {
      best = share;
      bed = c;
    }
  }
  if (bed)
    gains_at (scene->gains[UPMIX_BED], histogram, scene->ratio_gains, bed->mean,
        BED_PEAK + 1);
  scene->present[UPMIX_BED] = bed && is_shared_across (scene, ring)
      && normalize (scene->gains[UPMIX_BED]);
}

static double
object_share (const UpmixScene *scene, double angle)
{
  return prominence (
             (UpmixHistogram){ scene->angle_count, UPMIX_ANGLE_CELLS, true },
             angle, PEAK)
      / scene->total;
}

/* The first object near that angle, or `count`. */
static int
object_near (const UpmixScene *scene, double angle, int count)
{
  for (int j = 0; j < count; j++) {
    const UpmixComponent *c = &scene->angles.component[j];

    if (c->weight > 0
        && fabs (remainder (c->mean - angle, UPMIX_ANGLE_CELLS)) < APART)
      return j;
  }
  return count;
}

/* Makes an object of the highest peak that has none. It takes the first free
 * index, or else that of an object less than half as strong. */
static void
admit_object (UpmixScene *scene, const double *shares, int count, double least)
{
  UpmixComponent *objects = scene->angles.component;
  double best = least, weakest = INFINITY;
  int angle = -1, index = 0;

  for (int i = 0; i < UPMIX_ANGLE_CELLS; i++) {
    if (shares[i] > best && object_near (scene, i, count) == count) {
      best = shares[i];
      angle = i;
    }
  }
  for (int j = 0; j < count; j++) {
    double share =
        objects[j].weight > 0 ? object_share (scene, objects[j].mean) : -1;

    if (share < weakest) {
      weakest = share;
      index = j;
    }
  }
  if (angle >= 0 && best > 2 * weakest)
    objects[index] = (UpmixComponent){ best, angle, 1 };
}

/* The paper's Algorithm 1 puts an object in the two channels that it lies
 * between, or if it lies on a channel's axis, in that one or in that and both
 * neighbours. Keeping the nearest channel, and each neighbour with enough gain,
 * does the same, and also serves three unequal gains. */
static void
choose_channels (float *gains, double angle, int ring)
{
  int nearest = (int) (angle * ring / UPMIX_ANGLE_CELLS) % ring;
  float least = LEAST_GAIN * gains[nearest];

  for (int c = 0; c < ring; c++)
    if ((c - nearest + ring + 1) % ring > 2 || gains[c] < least)
      gains[c] = 0;
}

static void
find_objects (UpmixScene *scene, const UpmixSceneSettings *settings, int ring)
{
  UpmixHistogram histogram = { scene->angle_count, UPMIX_ANGLE_CELLS, true };
  int count = upmix_scene_objects (settings);
  /* A short histogram has peaks by chance. */
  double strictness = (settings->objects ? 0.1 : 1)
      * (1 + pow (CHANCE_TIME / fmin (scene->age + 0.5, settings->memory), 2));
  double shares[UPMIX_ANGLE_CELLS];

  for (int i = 0; i < UPMIX_ANGLE_CELLS; i++)
    shares[i] = object_share (scene, i);
  for (int step = 0; step < STEPS; step++) {
    admit_object (scene, shares, count, BIRTH_SHARE * strictness);
    upmix_mixture_step (&scene->angles, histogram);
    /* A wider component would drift off its peak, towards the mixed bins. */
    for (int j = 0; j < count; j++)
      scene->angles.component[j].deviation =
          fmin (scene->angles.component[j].deviation, PEAK);
  }
  for (int j = 0; j < count; j++) {
    UpmixComponent *c = &scene->angles.component[j];

    if (object_near (scene, c->mean, j) < j
        || object_share (scene, c->mean) < DEATH_SHARE * strictness)
      c->weight = 0;
    if (c->weight > 0) {
      gains_at (
          scene->gains[j], histogram, scene->angle_gains, c->mean, PEAK + 1);
      choose_channels (scene->gains[j], c->mean, ring);
    }
    scene->present[j] = c->weight > 0 && normalize (scene->gains[j]);
  }
}

void
upmix_scene_update (UpmixScene *scene, const UpmixSceneSettings *settings,
    int ring, double hop_time)
{
  double elapsed;

  scene->unfitted += hop_time;
  if (scene->total < 1e-12f
      || scene->unfitted < fmin (FIT_TIME, scene->age / 4))
    return;
  find_bed (scene, ring);
  find_objects (scene, settings, ring);
  /* After a silence, only the time of the sound since the last fit counts. */
  elapsed = fmin (scene->unfitted, 2 * FIT_TIME + hop_time);
  forget (scene, 1 - upmix_smoothing (elapsed, settings->memory));
  scene->age += scene->unfitted;
  scene->unfitted = 0;
}
