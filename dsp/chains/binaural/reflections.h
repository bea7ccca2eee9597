/* The early reflections of a living room, as a head hears them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/binaural/equalizer.h"

/* In seconds, with the responses of the last ones. */
#define UPMIX_REFLECTIONS_TIME 0.036

/* Writes the reflections of a speaker at the left and the right ear, in the
 * head's own colour or without it. In the middle of their band, they have as
 * much power as `direct`. They use the equalizer's spectra as scratch space. */
void upmix_reflections_render (UpmixEqualizer *equalizer,
    const UpmixSpeaker *speaker, bool equalized, const UpmixResponses *direct,
    const UpmixResponses *out);

/* The gains of a speaker's direct sound and of those reflections. Together they
 * are about as loud for any `room`. */
void upmix_reflections_gains (
    const UpmixSpeaker *speaker, float room, float *direct, float *reflected);
