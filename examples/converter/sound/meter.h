/* An audio track on its way from the decoder to audiointelligibility.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/input.h"

typedef struct _Meter Meter;

/* If the options set anything, the sound is upmixed by them first. */
Meter *meter_new (Input *input, const AVStream *stream,
    const CommonOptions *options, Notes *notes, GError **error);
gboolean meter_push (Meter *meter, const AVStream *stream,
    const AVPacket *packet, GError **error);
/* Returns the element's message for the whole track, or NULL on an error. */
GstStructure *meter_finish (Meter *meter, GError **error);
/* Returns the length of the sound so far, in microseconds. */
gint64 meter_get_length (Meter *meter);
void meter_free (Meter *meter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Meter, meter_free)
