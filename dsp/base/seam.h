/* Seams: places where the stream is drained, though the sound goes on.
 *
 * A frame that straddles a seam holds only half of the sound, so the signals
 * that are synthesized on its two sides do not meet, and would click. The input
 * does meet. So within one hop of a seam, each synthesized signal s fades to g
 * x, where x is the input that it comes from and g = <s, x> / <x, x> is the
 * least-squares fit just before the seam.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stream.h"

/* Whether the current hop needs upmix_seam_join(). */
bool upmix_seam_is_near (const UpmixStream *stream);

/* Fades the current hop of a signal, in place. `index` tells the signals apart,
 * and `input` is x, or NULL for a signal that is to fade to silence. */
void upmix_seam_join (
    UpmixStream *stream, int index, float *signal, const float *input);
