/* The stage that measures the sources, for upmix_read_objects().
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/unmixer/report.h"

#include "chains/unmixer/separate.h"

/* Since the last reading. */
typedef struct {
  uint64_t frames;
  double total, source[UPMIX_SOURCES]; /* energies */
  /* Copies, because the end of a stream clears the scene before it is read. */
  bool present[UPMIX_MAX_OBJECTS];
  double direction[UPMIX_MAX_OBJECTS];
} Sums;

typedef struct {
  UpmixStage stage;
  Sums *sums;
} Report;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  ((Report *) stage)->sums = upmix_arena_alloc (
      &stage->stream->arena, UPMIX_UNTIL_RESET, sizeof (Sums));
}

static float
energy_of (const UpmixStage *stage, UpmixSpectrum spectrum)
{
  return upmix_energy (
      stage->stream->cpu, spectrum.re, 2 * stage->in.stft->bins);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  const UpmixReportSettings *settings = stage->settings;
  const UpmixSources *sources = bus->meta;
  Sums *sums = ((Report *) stage)->sums;

  if (!settings->enabled)
    return;
  sums->frames += stage->stream->valid;
  for (int c = 0; c < stage->in.count; c++)
    sums->total += energy_of (stage, bus->spectrum[c]);
  for (int s = 0; s < UPMIX_SOURCES; s++)
    if (sources->scene->present[s])
      sums->source[s] += energy_of (stage, sources->spectrum[s]);
  for (int s = 0; s < UPMIX_MAX_OBJECTS; s++) {
    sums->present[s] = sources->scene->present[s];
    sums->direction[s] = sources->scene->angles.component[s].mean;
  }
}

uint64_t
upmix_report_frames (const UpmixStage *stage)
{
  return ((const Report *) stage)->sums->frames;
}

void
upmix_report_read (UpmixStage *stage, UpmixObjects *objects)
{
  Sums *sums = ((Report *) stage)->sums;
  double total = sums->total + 1e-30;

  objects->frames = sums->frames;
  objects->common_strength = sums->source[UPMIX_BED] / total;
  for (int s = 0; s < UPMIX_MAX_OBJECTS; s++) {
    objects->present[s] = sums->present[s];
    objects->direction[s] = remainder (sums->direction[s], 360);
    objects->strength[s] = sums->source[s] / total;
  }
  *sums = (Sums){ 0 };
}

const UpmixStageClass upmix_report_stage = {
  .size = sizeof (Report),
  .init = init,
  .run = run,
};
