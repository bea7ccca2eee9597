/* Makes a head from a set of measurements.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/binaural/head.h"

#include <limits.h>

/* In seconds. Sound took longer than this to reach some heads, which would only
 * add to the latency. */
#define LONGEST_LEAD 0.0015
/* The share of a response that fades out, if it has to be cut. */
#define FADING_SHARE 0.1
/* In metres. Of several measurements in one direction, the nearest wins. */
#define DISTANCE 1
/* The cosine of 45 degrees. The fronts need measurements that near. */
#define NEAR_ENOUGH M_SQRT1_2
/* The sine of 10 degrees. A centre that is further off would sound lopsided. */
#define OFF_CENTRE 0.17
/* Of the loudest response's peak. Below this, a response counts as lost. */
#define AUDIBLE 1e-3f
/* In samples, far beyond any real one. */
#define LONGEST_DELAY 1e7

UpmixPoint
upmix_point_towards (double azimuth, double elevation)
{
  double a = azimuth * M_PI / 180, e = elevation * M_PI / 180;

  return (UpmixPoint){ cos (a) * cos (e), sin (a) * cos (e), sin (e) };
}

static double
dot (UpmixPoint a, UpmixPoint b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

UpmixResponses
upmix_head_responses (const UpmixHead *head, UpmixPoint point)
{
  UpmixResponses pair = head->responses;
  int best = 0;

  for (int i = 1; i < head->count; i++)
    if (dot (head->direction[i], point) > dot (head->direction[best], point))
      best = i;
  pair.samples = upmix_responses_at (&pair, (size_t) UPMIX_SIDES * best);
  pair.count = UPMIX_SIDES;
  return pair;
}

static UpmixPoint
direction_of (const UpmixMeasurement *measurement)
{
  return upmix_point_towards (measurement->azimuth, measurement->elevation);
}

/* Returns NULL if no measurement has a finite position. */
static const UpmixMeasurement *
find_nearest (const UpmixMeasurementSet *set, UpmixPoint direction)
{
  const UpmixMeasurement *nearest = NULL;
  double best = -INFINITY;

  for (size_t i = 0; i < set->count; i++) {
    const UpmixMeasurement *each = &set->measurements[i];
    /* A metre counts for as much as a quarter of a degree. */
    double score = dot (direction_of (each), direction)
        - 1e-5 * fabs (each->distance - DISTANCE);

    if (score > best) {
      best = score;
      nearest = each;
    }
  }
  return nearest;
}

/* Where nothing was measured on the midline, each ear takes the measurement on
 * its own side, which keeps the sound in the middle. */
static UpmixMeasurement
choose (const UpmixMeasurementSet *set, UpmixPoint direction)
{
  UpmixMeasurement chosen = *find_nearest (set, direction);
  UpmixPoint found = direction_of (&chosen);

  if (fabs (direction.y) > OFF_CENTRE || fabs (found.y) <= OFF_CENTRE)
    return chosen;
  for (int ear = 0; ear < UPMIX_SIDES; ear++) {
    const UpmixMeasurement *beside;

    found.y = copysign (found.y, ear == UPMIX_LEFT ? -1 : 1);
    beside = find_nearest (set, found);
    chosen.response[ear] = beside->response[ear];
    chosen.delay[ear] = beside->delay[ear];
  }
  return chosen;
}

static bool
covers_the_fronts (const UpmixMeasurementSet *set)
{
  for (int side = 0; side < UPMIX_SIDES; side++) {
    UpmixSpeaker speaker =
        upmix_speaker_of (upmix_pair_speaker (UPMIX_FRONTS, side));
    UpmixPoint wanted = upmix_point_towards (speaker.azimuth, 0);
    const UpmixMeasurement *found = find_nearest (set, wanted);

    if (!found || dot (direction_of (found), wanted) < NEAR_ENOUGH
        || direction_of (found).y / wanted.y < 0.1)
      return false;
  }
  return true;
}

/* Where the responses lie in time, in samples and with their delays. */
typedef struct {
  long earliest, onset, end;
  float peak; /* of the loudest */
} Extent;

/* Returns false for numbers that are not finite, or if neither ear hears it. */
static bool
extend (Extent *extent, const UpmixMeasurement *measurement, size_t length)
{
  float peak = 0;

  for (int ear = 0; ear < UPMIX_SIDES; ear++) {
    if (!(fabs (measurement->delay[ear]) <= LONGEST_DELAY))
      return false;
    for (size_t i = 0; i < length; i++) {
      if (!isfinite (measurement->response[ear][i]))
        return false;
      peak = fmaxf (peak, fabsf (measurement->response[ear][i]));
    }
  }
  for (int ear = 0; ear < UPMIX_SIDES; ear++) {
    long delay = lround (measurement->delay[ear]);

    for (long i = 0; i < (long) length && delay + i < extent->onset; i++)
      if (fabsf (measurement->response[ear][i]) >= UPMIX_HEAD_ONSET * peak)
        extent->onset = delay + i;
    if (delay < extent->earliest)
      extent->earliest = delay;
    if (delay + (long) length > extent->end)
      extent->end = delay + (long) length;
  }
  extent->peak = fmaxf (extent->peak, peak);
  return peak > 0;
}

static void
copy_responses (UpmixHead *head, const UpmixMeasurementSet *set,
    const UpmixMeasurement *chosen, const Extent *extent)
{
  long start = extent->onset - lround (LONGEST_LEAD * set->rate);
  long longest = lround (UPMIX_MAX_RESPONSE_TIME * set->rate), length;
  double fade;

  start = start > extent->earliest ? start : extent->earliest;
  length = extent->end - start < longest ? extent->end - start : longest;
  fade = extent->end - start > longest ? FADING_SHARE * (double) length : 1;
  head->responses = upmix_responses_new (
      &head->arena, set->rate, (size_t) UPMIX_SIDES * head->count, length);

  for (size_t r = 0; r < head->responses.count && !head->arena.failed; r++) {
    const UpmixMeasurement *from = &chosen[r / UPMIX_SIDES];
    long offset = start - lround (from->delay[r % UPMIX_SIDES]);
    float *to = upmix_responses_at (&head->responses, r);

    for (long i = 0; i < length; i++)
      if (offset + i >= 0 && offset + i < (long) set->length)
        to[i] = (float) (fmin ((double) (length - i) / fade, 1)
            * from->response[r % UPMIX_SIDES][offset + i] / extent->peak);
  }
}

static UpmixStatus
fill (UpmixHead *head, const UpmixMeasurementSet *set)
{
  UpmixMeasurement chosen[UPMIX_HEAD_MOST_DIRECTIONS];
  Extent extent = { .onset = LONG_MAX, .end = LONG_MIN };
  UpmixResponses front;

  for (int bit = 0; bit < UPMIX_HEAD_MOST_DIRECTIONS; bit++) {
    UpmixSpeaker speaker = upmix_speaker_of (1 << bit);
    int i = head->count;

    if (speaker.role & (UPMIX_ROLE_LFE | UPMIX_ROLE_UNKNOWN))
      continue;
    head->direction[i] =
        upmix_point_towards (speaker.azimuth, speaker.elevation);
    chosen[i] = choose (set, head->direction[i]);
    if (!extend (&extent, &chosen[i], set->length))
      return UPMIX_ERROR_RESPONSES;
    head->count++;
  }
  copy_responses (head, set, chosen, &extent);
  if (head->arena.failed)
    return UPMIX_ERROR_MEMORY;

  /* The front sets the level. Each ear must hear it, even after the cut. */
  front = upmix_head_responses (head, upmix_point_towards (0, 0));
  for (int ear = 0; ear < UPMIX_SIDES; ear++) {
    UpmixResponses one = front;

    one.samples = upmix_responses_at (&front, ear);
    one.count = 1;
    if (upmix_responses_peak (&one) <= AUDIBLE)
      return UPMIX_ERROR_RESPONSES;
  }
  return UPMIX_OK;
}

UpmixStatus
upmix_head_create (const UpmixMeasurementSet *set, UpmixHead **result)
{
  UpmixArena arena = { 0 };
  UpmixStatus status;
  UpmixHead *head;

  *result = NULL;
  if (!(set->rate >= UPMIX_MIN_RATE && set->rate <= UPMIX_MAX_RATE))
    return UPMIX_ERROR_SETTING;
  if (!covers_the_fronts (set))
    return UPMIX_ERROR_DIRECTIONS;
  head = upmix_arena_alloc (&arena, UPMIX_UNTIL_DESTROY, sizeof *head);
  if (!head)
    return UPMIX_ERROR_MEMORY;
  head->arena = arena;
  head->top = UPMIX_HEAD_TOP * set->rate;
  status = fill (head, set);
  if (status == UPMIX_OK)
    *result = head;
  else
    upmix_head_destroy (head);
  return status;
}

void
upmix_head_destroy (UpmixHead *head)
{
  UpmixArena arena;

  if (!head)
    return;
  arena = head->arena; /* a copy, since it holds the head too */
  upmix_arena_free (&arena);
}
