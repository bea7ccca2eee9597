/* A modelled head, as a measurement would have it, and streams through it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "dummy_head.h"

#define AZIMUTHS 72

/* `side` is 1 for a sound that faces the ear, and -1 for one opposite. */
static const float *
model_ear (const UpmixMeasurementSet *set, const UpmixMeasurement *place,
    double side, double resonance)
{
  float *response = sound_new (set->length, 1).samples;
  double w = 2 * M_PI / set->rate, radius = exp (-400 * w);
  double shadow = exp (-w * (6000 + 5000 * side));
  double pinna = 1.5e-4 + 5e-5 * cos (place->azimuth * M_PI / 180)
      - 1e-6 * place->elevation;
  size_t start = lround ((1e-3 - 3.3e-4 * side) * set->rate);
  size_t echo = start + 1 + lround (pinna * set->rate);
  double low = 0, bass = 0, ring[2] = { 0 };

  for (size_t i = 0; i < set->length; i++) {
    double rung, x;

    low = shadow * low + (1 - shadow) * ((i == start) + 0.3 * (i == echo));
    rung = low + 2 * radius * cos (w * resonance) * ring[0]
        - radius * radius * ring[1];
    x = low + 2 * (1 - radius) * (rung - ring[1]);
    ring[1] = ring[0];
    ring[0] = rung;
    response[i] = (float) (x - bass);
    bass += (1 - exp (-200 * w)) * (x - bass);
  }
  return response;
}

DummyHead
dummy_head_new (double rate, size_t length, double resonance)
{
  size_t count = 2 * AZIMUTHS;
  UpmixMeasurement *all =
      (void *) sound_new (count, sizeof *all / sizeof (float)).samples;
  DummyHead head = { { all, count, length, rate }, all };

  for (size_t i = 0; i < count; i++) {
    UpmixMeasurement *each = &all[i];
    double right;

    each->azimuth = 5.0 * (double) (i % AZIMUTHS) - 175;
    each->elevation = i < AZIMUTHS ? 0 : 45;
    each->distance = 1;
    right =
        sin (each->azimuth * M_PI / 180) * cos (each->elevation * M_PI / 180);
    each->response[0] = model_ear (&head.set, each, -right, resonance);
    each->response[1] = model_ear (&head.set, each, right, resonance);
  }
  return head;
}

DummyHead
dummy_head (void)
{
  return dummy_head_new (RATE, 300, 3000);
}

UpmixMeasurement *
dummy_head_at (DummyHead head, int azimuth, int elevation)
{
  return &head.measurements[(azimuth + 175) / 5 + (elevation ? AZIMUTHS : 0)];
}

Sound
dummy_head_hears (DummyHead head, int azimuth, int elevation, Sound mono)
{
  const UpmixMeasurement *place = dummy_head_at (head, azimuth, elevation);
  Sound out = sound_new (mono.frames, 2);

  for (int ear = 0; ear < 2; ear++) {
    for (size_t i = 0; i < mono.frames; i++) {
      double sum = 0;

      for (size_t n = 0; n < head.set.length && n <= i; n++)
        sum += (double) place->response[ear][n] * mono.samples[i - n];
      AT (out, i, ear) = (float) sum;
    }
  }
  return out;
}

void
wear (Upmix *upmix, const UpmixConfig *config, DummyHead dummy)
{
  UpmixRenderer *renderer;
  UpmixHead *head;

  EXPECT (upmix_head_create (&dummy.set, &head) == UPMIX_OK);
  EXPECT (upmix_renderer_create (head, config, &renderer) == UPMIX_OK);
  upmix_head_destroy (head);
  EXPECT (upmix_swap_renderer (upmix, &renderer) == UPMIX_OK);
  upmix_renderer_destroy (renderer);
}

Sound
render (UpmixConfig config, DummyHead head, Sound in)
{
  Upmix *upmix;
  Sound out;

  config.speakers = in.speakers ? in.speakers : config.speakers;
  upmix = open_core (&config, in.channels);
  out = room_for (&config, in.frames);
  wear (upmix, &config, head);
  push (upmix, in, &out);
  finish (upmix, UPMIX_EDGE_END, &out);
  EXPECT (out.frames == in.frames && sound_is_finite (out));
  return out;
}
