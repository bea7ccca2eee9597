/* A modelled head, as a measurement would have it, and streams through it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "harness.h"

#define BINAURAL(settings) config_of (UPMIX_KIND_BINAURAL, settings)
#define AS_MEASURED " room=0 equalize=0"

typedef struct {
  UpmixMeasurementSet set;
  UpmixMeasurement *measurements; /* the same, to be changed */
} DummyHead;

/* Every 5 degrees, at elevations of 0 and 45. It has a head's shadow, a pinna's
 * echo, an ear canal's resonance at that frequency, and no bass. Like a Sound,
 * it lasts as long as the test. */
DummyHead dummy_head_new (double rate, size_t length, double resonance);
/* At RATE, with a resonance at 3 kHz. */
DummyHead dummy_head (void);
/* The azimuth is from -175 to 180. */
UpmixMeasurement *dummy_head_at (DummyHead head, int azimuth, int elevation);
/* A mono sound at both ears, by the sum that defines convolution. */
Sound dummy_head_hears (DummyHead head, int azimuth, int elevation, Sound mono);

/* Gives an Upmix with that configuration a new renderer. */
void wear (Upmix *upmix, const UpmixConfig *config, DummyHead head);
/* The whole of a sound, from its own speakers, through a new Upmix. */
Sound render (UpmixConfig config, DummyHead head, Sound in);
